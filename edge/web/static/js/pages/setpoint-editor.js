// A reactor's DO pairs and time bands: edited as a draft, then confirmed as one change.

import { get, quietly } from "../api.js";
import { changes, confirm, order } from "../dialogs.js";
import { dayStrip } from "../drawings/day-strip.js";
import { every, h, refresh, when } from "../dom.js";
import { actions } from "../faceplates/parts.js";
import { clockAt, dateOf, minuteOf } from "../format.js";
import { t } from "../language.js";
import { live, unitSettings, unitStatus } from "../live.js";
import { command, may, session } from "../session.js";
import { button, card, select, table } from "../widgets.js";
import { setpointChanges } from "../words/events.js";
import { fullName, LOAD_MODES, loadName } from "../words/names.js";

/** By reactor, so that a look at the alarm list does not lose an edit. */
const drafts = new Map();

const editable = () => !session.user || may("operator");
const sorted = (setpoints) => ({
  ...setpoints,
  bands: setpoints.bands.toSorted((a, b) => a.start.localeCompare(b.start)),
});
const differences = ({ base, setpoints }) => setpointChanges(base, sorted(setpoints));

function discard(name) {
  const { setpoints, setpoints_revision: revision } = unitStatus(name);
  drafts.set(name, { base: setpoints, setpoints: structuredClone(setpoints), revision, serial: performance.now() });
}

/** A new plant file can change the set-points and leave their revision as it was. */
function outdated(name, { base, revision }) {
  const { setpoints, setpoints_revision } = unitStatus(name);
  return revision !== setpoints_revision || JSON.stringify(base) !== JSON.stringify(setpoints);
}

/** An untouched draft follows what others change. */
function draftOf(name) {
  const draft = drafts.get(name);
  if (!draft || (outdated(name, draft) && !differences(draft).length)) discard(name);
  return drafts.get(name);
}

export function editor(name) {
  const draft = () => draftOf(name);
  const settings = unitSettings(name);
  let usual = null;
  const fetchUsual = async () => {
    usual = (await get("/api/usual-inflow")).inflow_m3_h;
    refresh();
  };
  const unused =
    settings.strategy !== "load-modes"
      ? t(
          `The bands are not in use, as the plant file's strategy is ${settings.strategy}.`,
          `設定ファイルの制御方式が ${settings.strategy} のため、時間帯は使われません。`,
        )
      : settings.load_selection.by === "inflow" &&
        t(
          "The inflow picks the mode. The bands apply only while its meter is lost.",
          "モードは流入水量で決まります。時間帯は流量計の異常時のみ使われます。",
        );
  const strip = card(
    t("The day's bands, over the usual inflow", "時間帯と平常時の流入水量"),
    h("span.hint", t("Mean of the last 14 days", "過去14日間の平均")),
    unused && h("p.notice", unused),
    dayStrip(
      () => draft().setpoints.bands,
      () => usual,
      editable,
    ),
  );
  return [
    every(
      strip,
      () => Math.max(600 / live.speed, 3),
      () => fetchUsual().catch(quietly),
    ),
    h(
      ".halves",
      card(
        t("DO set-points, mg/L", "DO目標値 mg/L"),
        null,
        when(
          () => draft().serial,
          () => pairs(name, draft().setpoints),
        ),
      ),
      card(
        t("Time bands", "時間帯"),
        null,
        when(
          () => [draft().serial, draft().setpoints.bands.length],
          () => bandRows(draft().setpoints.bands),
        ),
      ),
    ),
    applyBar(name),
  ];
}

function pairs(name, setpoints) {
  const { limits } = unitSettings(name);
  const month = () => Number(dateOf(live.time).slice(5, 7));
  const inUse = () =>
    Object.values(setpoints.seasons).find((season) => season.months.includes(month())) ?? setpoints.table;
  const input = (pair, probe, title) =>
    h("input", {
      type: "number",
      step: "any",
      value: pair[probe]?.toFixed(2),
      "aria-label": `${title} ${probe.toUpperCase()}`,
      disabled: () => !editable(),
      "aria-invalid": () => String(!within(pair, probe, limits)),
      oninput: (event) => {
        pair[probe] = Number.isNaN(event.target.valueAsNumber) ? null : event.target.valueAsNumber;
        refresh();
      },
    });
  const one = (own, season) =>
    table(
      [season ? `${season} (${own.months.join(", ")})` : "", "DO1", "DO2", ""],
      LOAD_MODES.map((mode) => {
        const title = `${season} ${loadName(mode)}`.trim();
        const active = () => own === inUse() && unitStatus(name).load_mode === mode;
        return [
          [h(`i.swatch.${mode}`), loadName(mode)],
          input(own[mode], "do1", title),
          input(own[mode], "do2", title),
          h("span.badge.mode", { hidden: () => !active() }, t("In use", "使用中")),
        ];
      }),
    );
  return [
    one(setpoints.table, ""),
    Object.entries(setpoints.seasons).map(([season, own]) => one(own, season)),
    h(
      "p.hint",
      t(
        `The engineer's limits: DO1 ${limits.do1_min}–${limits.do1_max}, DO2 ${limits.do2_min}–${limits.do2_max}, and DO1 at least ${limits.gap_min} above DO2.`,
        `設定範囲：DO1 ${limits.do1_min}〜${limits.do1_max}、DO2 ${limits.do2_min}〜${limits.do2_max}。DO1はDO2より${limits.gap_min}以上高くします。`,
      ),
    ),
  ];
}

const within = (pair, probe, limits) =>
  pair[probe] != null &&
  pair[probe] >= limits[`${probe}_min`] &&
  pair[probe] <= limits[`${probe}_max`] &&
  pair.do1 - pair.do2 >= limits.gap_min - 1e-9;

function bandRows(bands) {
  const edit = (change) => (event) => {
    change(event.target.value);
    refresh();
  };
  const locked = () => !editable();
  const split = () => {
    const starts = bands.map((band) => minuteOf(band.start)).sort((a, b) => a - b);
    const gaps = starts.map((start, n) => (starts[n + 1] ?? starts[0] + 1440) - start);
    const widest = gaps.indexOf(Math.max(...gaps));
    bands.push({ start: clockAt(starts[widest] + 15 * Math.round(gaps[widest] / 30)), mode: "normal" });
    bands.sort((a, b) => a.start.localeCompare(b.start));
  };
  const rows = bands.map((band, n) => [
    select(
      startTimes(band.start).map((start) => [start, start]),
      {
        value: () => band.start,
        disabled: locked,
        "aria-label": t("From", "開始"),
        onchange: edit((start) => (band.start = start)),
      },
    ),
    select(
      LOAD_MODES.map((mode) => [mode, loadName(mode)]),
      {
        value: band.mode,
        disabled: locked,
        "aria-label": t("Mode", "モード"),
        onchange: edit((mode) => (band.mode = mode)),
      },
    ),
    button(
      t("Remove", "削除"),
      edit(() => bands.splice(n, 1)),
      { disabled: () => locked() || bands.length < 2 },
    ),
  ]);
  return [
    table([t("From", "開始"), t("Mode", "モード"), ["", "number"]], rows),
    actions(button(t("Add a band", "時間帯を追加"), edit(split), { disabled: () => locked() || bands.length >= 48 })),
  ];
}

const startTimes = (own) => [...new Set([own, ...Array.from({ length: 96 }, (_, n) => clockAt(15 * n))])].sort();

function fault(name) {
  const { setpoints } = draftOf(name);
  const { limits } = unitSettings(name);
  const starts = setpoints.bands.map((band) => band.start);
  const all = [setpoints.table, ...Object.values(setpoints.seasons)].flatMap((own) =>
    LOAD_MODES.map((mode) => own[mode]),
  );
  if (!all.every((pair) => within(pair, "do1", limits) && within(pair, "do2", limits))) {
    return t("A marked set-point is outside the engineer's limits.", "赤枠の目標値が設定範囲を外れています。");
  }
  return (
    new Set(starts).size < starts.length && t("Two bands start at the same time.", "開始時刻が同じ時間帯があります。")
  );
}

function applyBar(name) {
  const draft = () => draftOf(name);
  const count = () => differences(draft()).length;
  const overtaken = () =>
    outdated(name, draft()) &&
    t(
      "Someone else has changed the set-points. Discard your edits to see theirs.",
      "他の人が設定を変更しました。編集を破棄すると最新の設定を表示します。",
    );
  const trouble = () => overtaken() || fault(name);
  const state = () =>
    trouble() ||
    (count()
      ? t(`Not yet applied: ${count()} changed.`, `未適用の変更が${count()}件あります。`)
      : t("This is what is in force.", "現在の設定を表示しています。"));
  const drop = () => {
    discard(name);
    refresh();
  };
  return h(
    ".card.apply",
    { class: () => (trouble() ? "trouble" : count() && "edited") },
    h("p", { role: "status" }, state),
    button(t("Discard", "編集を破棄"), drop, { disabled: () => !count() }),
    command(
      t("Review and apply", "確認して適用"),
      () => apply(name, draft(), t("Change set-points", "DO目標値の変更")),
      { class: "primary", unless: () => !count() || trouble() },
    ),
  );
}

export function apply(name, draft, title) {
  const setpoints = structuredClone(sorted(draft.setpoints));
  return confirm({
    title,
    subject: fullName(name),
    verb: t("Apply", "適用"),
    body: [
      changes(differences(draft)),
      h(
        "p.hint",
        t(
          "The set-points ramp to their new values. The change can be undone.",
          "目標値は徐々に新しい値へ移行します。この変更は元に戻せます。",
        ),
      ),
    ],
    act: async () => {
      await order({ kind: "set-setpoints", unit: name, setpoints, revision: draft.revision });
      discard(name);
      refresh();
    },
  });
}
