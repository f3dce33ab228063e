// Lab results: typed in, imported from the lab's sheet, and shown against the limits.

import { address, get, send } from "../api.js";
import { confirm, toast } from "../dialogs.js";
import { h } from "../dom.js";
import { dateOf } from "../format.js";
import { t } from "../language.js";
import { live } from "../live.js";
import { command } from "../session.js";
import { card, choice, empty, field, loaded, select, table } from "../widgets.js";
import { pointName } from "../words/names.js";

// A number, a bound such as <0.5, or ND; in half or full width.
const RESULT = "\\s*([<＜]?\\s*[0-9０-９]+([.．][0-9０-９]+)?|[NnＮ][DdＤ])\\s*";

export function labPage() {
  let point = "effluent";
  let days = 90;
  let book;
  const box = loaded(
    () => get("/api/lab", { first: dateOf(live.time - 86400 * days) }),
    (found) => results((book = found), point, edit),
  );
  const saved = (done) => done && box.reload();
  const edit = (day) => book && enter(book, point, day).then(saved);
  const file = h("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx", hidden: true });
  file.onchange = () =>
    file.files.length &&
    importSheet(file.files[0], book)
      .then(saved)
      .finally(() => (file.value = ""));
  const choose = (change) => (key) => {
    change(key);
    box.reload();
  };
  return [
    h(
      ".toolbar",
      choice(
        ["influent", "filtrate", "reactor", "effluent"].map((key) => [key, pointName(key)]),
        () => point,
        choose((key) => (point = key)),
      ),
      choice(
        [
          [90, t("90 days", "90日")],
          [366, t("A year", "1年")],
        ],
        () => days,
        choose((key) => (days = key)),
      ),
      h(
        ".tools",
        file,
        command(t("Import a sheet", "ファイルから取込"), () => file.click()),
        command(t("Enter results", "試験値を入力"), () => edit(), { class: "primary" }),
      ),
    ),
    card(t("Lab results", "水質試験結果"), null, box),
  ];
}

const shown = (result) =>
  result.exceeds ? h("b.over", { title: t("Above the limit", "基準超過") }, `▲ ${result.text}`) : result.text;

function results({ results: all, points, labels, limits }, point, edit) {
  const byDay = Map.groupBy(all.filter((result) => result.point === point).reverse(), (result) => result.day);
  const heading = (analyte) => [[labels[analyte], h("small", analyte === "ph" ? "\u00a0" : "mg/L")], "number"];
  const once = (own, key) => [...new Set(own.map((result) => result[key]).filter(Boolean))].join("; ");
  const limit = h(
    "tr.limits",
    h("td", t("Limit", "放流基準")),
    points[point].map((analyte) => h("td.number", limits[analyte] ?? "")),
    h("td", { colspan: 3 }),
  );
  const rows = [...byDay].map(([day, own]) => [
    day,
    ...points[point].map((analyte) => own.filter((result) => result.analyte === analyte).map(shown)),
    once(own, "note"),
    once(own, "by"),
    command(t("Edit", "修正"), () => edit(day)),
  ]);
  return [
    table(
      [
        [t("Sampled", "採水日"), "time"],
        ...points[point].map(heading),
        [t("Note", "備考"), "note"],
        [t("By", "入力者"), "short"],
        ["", "number"],
      ],
      point === "effluent" ? [limit, ...rows] : rows,
    ),
    !rows.length &&
      empty(
        t(
          "No results in this period. Enter them, or import the lab's CSV or xlsx file.",
          "この期間の試験値はありません。入力するか、CSV・Excelファイルを取り込んでください。",
        ),
      ),
  ];
}

function parsed(text) {
  const plain = text.normalize("NFKC").trim().toUpperCase();
  return plain === "ND"
    ? { value: 0, below: true }
    : { value: Number(plain.replace("<", "")), below: plain.startsWith("<") };
}

/** With a day, its results are edited, and one that is blanked is removed. */
function enter({ results: all, points, labels }, point, editing) {
  const old = new Map(
    all.filter((result) => result.point === point && result.day === editing).map((result) => [result.analyte, result]),
  );
  const day = h("input", {
    type: "date",
    required: true,
    value: editing ?? dateOf(live.time),
    max: dateOf(live.time),
    disabled: Boolean(editing),
  });
  const oldNote = [...old.values()].find((result) => result.note)?.note ?? "";
  const note = h("input", { maxlength: 500, value: oldNote });
  const inputs = points[point].map((analyte) => [
    analyte,
    h("input", { pattern: RESULT, value: old.get(analyte)?.text ?? "" }),
  ]);
  const act = async () => {
    const typed = inputs.filter(([, input]) => input.value.trim());
    const results = typed.map(([analyte, input]) => ({
      day: day.value,
      point,
      analyte,
      ...parsed(input.value),
      // The form shows one note, but each result has its own, which stays unless the note is edited.
      note: note.value === oldNote ? (old.get(analyte)?.note ?? (oldNote || undefined)) : note.value,
    }));
    if (results.length) await send("POST", "/api/lab", { results });
    for (const analyte of old.keys()) {
      if (!typed.some(([own]) => own === analyte)) await send("DELETE", `/api/lab/${editing}/${point}/${analyte}`);
    }
    if (results.length || old.size) toast(t("Saved.", "保存しました。"));
  };
  return confirm({
    title: t("Lab results", "水質試験値"),
    subject: pointName(point),
    verb: t("Save", "保存"),
    act,
    body: [
      field(t("Sampled on", "採水日"), day),
      h(
        ".analytes",
        inputs.map(([analyte, input]) => field(labels[analyte], input)),
      ),
      h(
        "p.hint",
        t(
          "In mg/L, but for pH. Write <0.5 or ND for a result below the limit of measurement.",
          "pH以外はmg/Lです。定量下限値未満は「<0.5」または「ND」と入力します。",
        ),
      ),
      field(t("Note", "備考"), note),
    ],
  });
}

async function importSheet(file, { points, labels }) {
  const where = select([
    ["", t("As the sheet says", "ファイルの記載どおり")],
    ...Object.keys(points).map((key) => [key, pointName(key)]),
  ]);
  const upload = (trial) =>
    send("POST", address("/api/lab/import", { name: file.name.slice(-200), point: where.value, trial }), file);
  let found;
  const read = await confirm({
    title: t("Import a sheet", "ファイルから取込"),
    subject: file.name,
    verb: t("Read it", "読み込む"),
    body: [
      field(t("Sampling point", "採水箇所"), where),
      h("p.hint", t("Nothing is saved until you have seen what was read.", "読み込んだ内容を確認してから保存します。")),
    ],
    act: async () => (found = await upload(true)),
  });
  return (
    read &&
    confirm({
      title: t(
        `${found.read} results read, ${found.changes.length} new or changed`,
        `${found.read}件を読み込みました（新規・変更 ${found.changes.length}件）`,
      ),
      subject: file.name,
      verb: t("Save", "保存"),
      body: [
        found.ignored.length > 0 &&
          h("p.notice", t("Columns not read: ", "読み込まない列："), found.ignored.join(", ")),
        table(
          [
            [t("Sampled", "採水日"), "time"],
            t("Point", "箇所"),
            "",
            [t("Now", "変更前"), "old"],
            [t("New", "変更後"), "new"],
          ],
          found.changes.map((result) => [
            result.day,
            pointName(result.point),
            labels[result.analyte],
            result.was,
            shown(result),
          ]),
        ),
      ],
      act: () => upload(false).then(() => toast(t("Saved.", "保存しました。"))),
    })
  );
}
