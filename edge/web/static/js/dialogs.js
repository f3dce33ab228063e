// Asking before anything is changed, and saying how it went.

import { send } from "./api.js";
import { fill, h } from "./dom.js";
import { t } from "./language.js";
import { poll } from "./live.js";
import { button, problem, table } from "./widgets.js";

/**
 * Runs `act` when confirmed, and stays open with the reason if that fails. True if it succeeded.
 * `remedy(error, close)` may offer a way on from there.
 */
export function confirm({ title, subject, body, verb = t("Confirm", "実行"), act, remedy }) {
  const outcome = h("div");
  const proceed = h("button.primary", { type: "submit" }, verb);
  const onsubmit = async (event) => {
    event.preventDefault();
    proceed.disabled = true;
    try {
      await act();
      dialog.close("done");
    } catch (error) {
      fill(outcome, problem(error));
      if (!dialog.open) toast(outcome.textContent, true);
      else outcome.append(remedy?.(error, () => dialog.close()) || "");
    } finally {
      proceed.disabled = false;
    }
  };
  const dialog = h(
    "dialog",
    { "aria-label": title },
    h(
      "form",
      { onsubmit },
      h("header", subject && h("p.subject", subject), h("h2", title)),
      h(".body", body, outcome),
      h(
        "footer",
        button(t("Cancel", "キャンセル"), () => dialog.close()),
        proceed,
      ),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    }),
  );
}

export const changes = (rows) => table(["", [t("Now", "変更前"), "old"], [t("New", "変更後"), "new"]], rows);

export function toast(text, warning = false) {
  document.querySelector(".toast")?.remove();
  const note = h(".toast", { role: "status", class: warning && "warning" }, text);
  document.body.append(note);
  setTimeout(() => note.remove(), warning ? 12000 : 3000);
}

export async function order(body, path = "/api/orders") {
  const { stored } = await send("POST", path, body);
  await poll();
  if (stored) toast(t("Done.", "実行しました。"));
  else
    toast(
      t(
        "Done, but not saved to disk: a power cut would undo it.",
        "実行しましたが保存できませんでした。停電すると元に戻ります。",
      ),
      true,
    );
}
