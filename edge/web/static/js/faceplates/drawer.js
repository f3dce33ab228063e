// The panel at the side that holds one unit's, cell's or machine's faceplate.

import { fill, h, when } from "../dom.js";
import { language, t } from "../language.js";
import { alarmsOn, kindOf, unitStatus } from "../live.js";
import { button, priorityMark } from "../widgets.js";
import { fullName, partName } from "../words/names.js";
import { machineFaceplate } from "./machines.js";

let opener;

export function openFaceplate(name) {
  const drawer = document.querySelector("aside.faceplate");
  const [unit] = name.split(".");
  const { faceplate: whole, partFaceplate } = kindOf(name);
  const faceplate = name === unit ? whole : name in unitStatus(name).machines ? machineFaceplate : partFaceplate;
  const close = button("✕", closeFaceplate, { class: "close", "aria-label": t("Close", "閉じる") });
  if (drawer.hidden) opener = document.activeElement;
  fill(
    drawer,
    h(
      "header",
      h(
        "div",
        name !== unit && button(fullName(unit), () => openFaceplate(unit), { class: "link" }),
        h("h2", partName(name)),
        h("code", name),
      ),
      close,
    ),
    when(
      () => alarmsOn(name),
      (alarms) =>
        alarms.map((alarm) =>
          h("a.standing", { href: "#/alarms" }, priorityMark(alarm.priority), alarm.title[language]),
        ),
    ),
    faceplate(name),
  );
  drawer.hidden = false;
  drawer.scrollTop = 0;
  close.focus();
}

export function closeFaceplate() {
  const drawer = document.querySelector("aside.faceplate");
  if (!drawer || drawer.hidden) return;
  fill(drawer).hidden = true;
  opener?.focus();
}

addEventListener("open-faceplate", (event) => openFaceplate(event.detail));
addEventListener("keydown", (event) => event.key === "Escape" && !document.querySelector("dialog") && closeFaceplate());
