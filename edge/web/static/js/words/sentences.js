// What each controller is doing, and why, in a sentence.

import { duration, number } from "../format.js";
import { glossary, t } from "../language.js";
import { blowersOf, stepKnown, stepsKnown, unconfirmed, unitSettings, unitStatus } from "../live.js";
import { loadName, partName, reasonName, stepName, stuckText } from "./names.js";

const NOT_IN_CONTROL = glossary({
  shadow: ["Shadow: nothing is sent to the equipment.", "シャドー運転のため、機器には出力していません。"],
  local: ["The local panel runs this unit; dualdo only watches.", "現場盤で運転中です。dualdoは監視のみ行います。"],
  offered: ["Waiting for the PLC to hand over control.", "PLCからの制御の引き渡しを待っています。"],
  unknown: [
    "The PLC's signals are missing, so nothing is sent; the PLC's own fallback applies.",
    "PLCの信号を受信できないため出力を止めています。PLC側のバックアップ運転になります。",
  ],
  displaced: [
    "Another program is commanding this unit, so dualdo sends nothing.",
    "他のプログラムがこの設備を制御しているため、dualdoは出力を止めています。",
  ],
});

const AIR_NOT_OURS = glossary({
  "handed-back": [
    "The blowers are handed back to the PLC's fallback, so dualdo does not set the air.",
    "ブロワはPLC側のバックアップ運転に返しているため、dualdoは送風量を制御していません。",
  ],
  displaced: [
    "Another program commands the blowers, so dualdo does not set the air.",
    "他のプログラムがブロワを制御しているため、dualdoは送風量を制御していません。",
  ],
  local: [
    "The local panel runs the blowers, so dualdo does not set the air.",
    "ブロワは現場盤で運転中のため、dualdoは送風量を制御していません。",
  ],
  offered: [
    "The PLC has not handed over the blowers yet, so dualdo does not set the air.",
    "ブロワの制御がPLCから引き渡されていないため、dualdoは送風量を制御していません。",
  ],
  unknown: [
    "The state of the blowers is unknown, so the air may not be under control.",
    "ブロワの状態が不明のため、送風量を制御できていないおそれがあります。",
  ],
});

export const heldByText = glossary({
  relief: ["It runs on until its relief is running.", "代替機が運転するまで運転を続けます。"],
  "min-run": ["It runs on until its least run time is over.", "最短運転時間が過ぎるまで運転を続けます。"],
});

export const unconfirmedText = () =>
  t(
    "Held because the saved state was lost, until someone confirms it.",
    "運転状態の記録が失われたため、確認されるまで停止を保持しています。",
  );

const joined = (sentences) => sentences.filter(Boolean).join(t(" ", ""));

const unreadable = () =>
  t("Valve positions cannot be read, so the step is unknown.", "弁の位置を受信できないため、工程は不明です。");

/** Empty while the controller works. A blank status does not say whether it does. */
export function failureSentence({ failure, blank }) {
  if (blank)
    return t(
      "dualdo cannot report this unit's state. Check it on site.",
      "この設備の状態を表示できません。現場で確認してください。",
    );
  if (failure)
    return t(
      "The controller has failed; the PLC's own fallback applies.",
      "制御演算に異常があり、PLC側のバックアップ運転になります。",
    );
  return "";
}

export function hindrance(status) {
  const { failure, authority, handed_back } = status;
  if (failure) return failureSentence(status);
  if (authority === "handed-back")
    return t(
      `Handed back to the PLC's own fallback. Cause: ${reasonName(handed_back)}.`,
      `PLC側のバックアップ運転に制御を返しています（原因：${reasonName(handed_back)}）。`,
    );
  return authority === "control" ? "" : NOT_IN_CONTROL(authority);
}

/** Empty unless the reactor's blowers are in other hands. */
export function airHindrance(name) {
  const { authority } = unitStatus(blowersOf(name));
  return ["control", "shadow"].includes(authority) ? "" : AIR_NOT_OURS(authority);
}

export function reactorSentence(name) {
  const status = unitStatus(name);
  const why = hindrance(status);
  if (why && (status.authority !== "shadow" || status.failure)) return why;
  const holds = Object.entries(status.held_for_s).map(([probe, left]) =>
    t(
      `${partName(probe)} is held for ${duration(left)} more.`,
      `${partName(probe)}はホールド中です（残り${duration(left)}）。`,
    ),
  );
  const awaited = status.awaited_probes.map((probe) =>
    t(
      `The hold of ${partName(probe)} is over, but it is not used until its reading is believable.`,
      `${partName(probe)}のホールドは終了しましたが、計測値が妥当になるまで制御に使いません。`,
    ),
  );
  const vouch =
    awaited.length > 0 &&
    status.do_fault &&
    t("If it is back in the water, press Resume DO control.", "水中に戻してあれば「DO制御に戻す」を押してください。");
  const noAir = airHindrance(name);
  const raised =
    status.air_raised &&
    t(
      "The air is raised above what this mode asks for, because DO2 or ammonium shows a lack of oxygen.",
      "DO2またはアンモニアが酸素不足を示しているため、このモードの要求量より送風量を増やしています。",
    );
  const back =
    status.returns_in_s != null &&
    t(
      `DO control returns in ${duration(status.returns_in_s)}.`,
      `あと${duration(status.returns_in_s)}でDO制御に戻ります。`,
    );
  const testing =
    status.diagnostics?.testing &&
    t("The air is being nudged to test the probes.", "DO計の応答試験のため、送風量を一時的に変えています。");
  return joined([
    why,
    why && t("If it were in control:", "制御した場合："),
    ...(noAir ? [noAir, doingWithoutAir(name, status)] : [doing(name, status), raised, back, testing]),
    ...holds,
    ...awaited,
    vouch,
  ]);
}

function doingWithoutAir(name, status) {
  if (["off", "forced-mixing"].includes(status.mode)) return doing(name, status);
  const speed = number(status.speed_demand_pct);
  return status.mode === "manual"
    ? t(
        `In manual by the operator's order: flow speed ${speed}%.`,
        `運転員の操作により手動運転中です（水流速度${speed}%）。`,
      )
    : t(`It still sets the flow speed, at ${speed}%.`, `水流速度の制御は続けています（${speed}%）。`);
}

function doing(name, status) {
  const awaited = status.awaited_probes.find((probe) => status.reason === `${probe}-lost`);
  const cause = awaited
    ? t(`waiting for ${partName(awaited)}`, `${partName(awaited)}の復帰待ち`)
    : reasonName(status.reason);
  const do1 = number(status.do1_setpoint, 2);
  const do2 = number(status.do2_setpoint, 2);
  const air = number(status.air_demand_m3_min, 1);
  const speed = number(status.speed_demand_pct);
  switch (status.mode) {
    case "two-point":
      return joined([
        t(
          `Holding DO1 at ${do1} mg/L with the air, and DO2 at ${do2} with the flow speed.`,
          `送風量でDO1を${do1}、水流速度でDO2を${do2} mg/Lに制御しています。`,
        ),
        loadSentence(status),
      ]);
    case "single-do":
      return joined([
        t(
          `Holding DO1 at ${do1} mg/L with the air, at a fixed flow speed. Cause: ${cause}.`,
          `${cause}により、水流速度を一定にして送風量でDO1を${do1} mg/Lに制御しています。`,
        ),
        status.intermittent === "rest" && t("The load is low, so the air rests.", "低負荷のため、送風を休止しています。"),
      ]);
    case "air-ratio":
      return t(
        `Blowing ${air} m³/min in ratio to the inflow, at a fixed flow speed. Cause: ${cause}.`,
        `${cause}により、流入水量に比例した${air} m³/minを送風し、水流速度を一定にしています。`,
      );
    case "fixed":
      return t(
        `Blowing a fixed ${air} m³/min, at a fixed flow speed. Cause: ${cause}.`,
        `${cause}により、送風量を${air} m³/min、水流速度を一定にしています。`,
      );
    case "intermittent":
      return status.intermittent === "rest"
        ? t("The load is low, so the air rests until DO1 falls.", "低負荷のため、DO1が下がるまで送風を休止しています。")
        : t(
            "The load is low, so the air runs in spells; it is on now.",
            "低負荷のため間欠曝気中です。現在は送風しています。",
          );
    case "forced-mixing":
      return status.mixing === "returning"
        ? t(
            "Mixing is over; the flow speed is returning for DO control.",
            "強制攪拌を終え、水流速度を元に戻しています。",
          )
        : t(
            "DO control pauses while the flow generators lift settled sludge.",
            "堆積した汚泥を巻き上げるため、DO制御を休止して攪拌しています。",
          );
    case "manual":
      return t(
        `In manual by the operator's order: air ${air} m³/min, flow speed ${speed}%.`,
        `運転員の操作により手動運転中です（送風量${air} m³/min、水流速度${speed}%）。`,
      );
    case "off":
      if (unconfirmed(name)) return unconfirmedText();
      return t(
        "Stopped by the operator's order. Return sludge keeps running.",
        "運転員の操作により停止中です。汚泥の返送は続けています。",
      );
    default:
      return t("Starting.", "起動中です。");
  }
}

export function loadSentence(status) {
  if (status.failure) return failureSentence(status);
  const load = loadName(status.load_mode);
  const ramping = Math.abs(status.do1_target - status.do1_setpoint) > 0.005;
  const left = duration(status.forced_for_s);
  const why =
    {
      operator: t(`${load}, forced for ${left} more.`, `${load}モードに固定中です（残り${left}）。`),
      "time-band": t(`${load}, by the time band.`, `時間帯により${load}モードです。`),
      adaptive: t("The set-points adapt to the effluent.", "目標値は処理水質に応じて自動調整しています。"),
      inflow: t(`${load}, by the inflow.`, `流入水量により${load}モードです。`),
    }[status.load_mode_reason] ?? t(`${load} all day.`, `終日${load}モードです。`);
  const target = number(status.do1_target, 2);
  return joined([why, ramping && t(`DO1 is ramping to ${target}.`, `DO1目標値は${target}へ移行中です。`)]);
}

export function trainSentence(name) {
  const status = unitStatus(name);
  const { triggers } = unitSettings(name);
  const why = hindrance(status);
  if (why && (status.authority !== "shadow" || status.failure)) return why;
  if (!stepsKnown(name)) return joined([why, unreadable()]);
  const next = status.washing ?? status.queue[0];
  if (next) return joined([why, `${partName(next)}${t(": ", "：")}${cellSentence(next)}`]);
  const count = Object.values(status.cells).filter((cell) => cell.step === "filtering").length;
  const run = duration(triggers.max_run_s);
  const times = triggers.at.join(", ");
  return joined([
    why,
    t(`${count} ${count === 1 ? "cell is" : "cells are"} filtering.`, `${count}槽でろ過しています。`),
    t(
      `A wash is due at ${triggers.head_loss_mm} mm of head loss${times && `, at ${times},`} or after ${run}.`,
      `損失水頭${triggers.head_loss_mm} mm${times && `、${times}`}、またはろ過${run}で洗浄します。`,
    ),
  ]);
}

export function cellSentence(name) {
  const train = unitStatus(name);
  const cell = train.cells[name];
  const cause = reasonName(cell.request ?? "panel");
  if (train.failure) return failureSentence(train);
  if (!stepKnown(name)) return unreadable();
  if (cell.stuck)
    return t(
      `${stuckText(cell.stuck)}. Mend it, then reset the cell.`,
      `${stuckText(cell.stuck)}。復旧後にリセットしてください。`,
    );
  if (train.washing === name) {
    const volume = `${number(cell.rinsed_m3, 1)} / ${number(train.rinse_volume_m3, 1)} m³`;
    const progress = cell.step === "rinse" ? volume : duration(cell.step_s);
    return joined([
      t(
        `Being washed (${cause}). ${stepName(cell.step)}: ${progress}.`,
        `${cause}により洗浄中です。${stepName(cell.step)}工程（${progress}）。`,
      ),
      !cell.in_position && t("Valves are moving.", "弁が動作中です。"),
      train.wash_tank_full && t("The rinse waits for room in the wash tank.", "洗浄排水槽の水位低下を待っています。"),
    ]);
  }
  if (!cell.in_service && unconfirmed(name)) return unconfirmedText();
  if (!cell.in_service) return t("Out of service by the operator's order.", "運転員の操作により休止中です。");
  if (cell.given_up) {
    const why = reasonName(cell.given_up);
    return t(
      `Its last wash was given up (${why}) and will be tried again.`,
      `前回の洗浄は中止されました（${why}）。後で再試行します。`,
    );
  }
  if (cell.request) return t(`Waiting for a wash (${cause}).`, `${cause}により洗浄待ちです。`);
  const run = duration(3600 * cell.run_h);
  return cell.step === "filtering"
    ? t(`Filtering; ${run} since its last wash.`, `ろ過中です（洗浄後${run}）。`)
    : t("On standby, ready to take over.", "待機中です。いつでもろ過を始められます。");
}

export function supplySentence(name) {
  const status = unitStatus(name);
  const demand = number(status.demand_m3_min, 1);
  const count = Object.values(status.machines).filter((machine) => machine.running).length;
  return (
    hindrance(status) ||
    t(
      `${count} running, for a demand of ${demand} m³/min.`,
      `要求量${demand} m³/minに対して${count}台を運転しています。`,
    )
  );
}
