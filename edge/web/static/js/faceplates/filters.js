// The faceplates of a filter train and of one of its cells.

import { valveState } from "../drawings/train.js";
import { valve } from "../drawings/symbols.js";
import { h, svg, when } from "../dom.js";
import { number } from "../format.js";
import { t } from "../language.js";
import { stepKnown, unitSettings, unitStatus, wired } from "../live.js";
import { openFaceplate } from "../open-faceplate.js";
import { button, facts, figure, reading } from "../widgets.js";
import { partName, stepName, valveName, WASH_STEPS } from "../words/names.js";
import { cellSentence, trainSentence } from "../words/sentences.js";
import { machineButtons } from "./machines.js";
import { actions, group, keepHeld, sentence, simple } from "./parts.js";

export function trainFaceplate(name) {
  const status = () => unitStatus(name);
  const measured = [
    ["head_tank_level", t("Head tank level", "調圧槽水位"), 0],
    ["filtrate_ss", t("Filtrate SS", "ろ過水SS"), 0],
    ["wash_flow", t("Wash effluent", "洗浄排水量"), 2],
    ["wash_tank_level", t("Wash tank level", "洗浄排水槽水位"), 0],
    ["raw_sludge_ss", t("Raw sludge", "生汚泥濃度"), 0],
  ].filter(([role]) => wired(`${name}.${role}`));
  return [
    group(
      null,
      sentence(() => trainSentence(name)),
      facts([
        ...measured.map(([role, title, digits]) => [title, reading(`${name}.${role}`, digits)]),
        [t("Washes in 24 h", "24時間の洗浄回数"), figure(() => status().washes_in_24_h, 0, "")],
      ]),
    ),
    group(
      t("Cells", "ろ過槽"),
      actions(Object.keys(status().cells).map((cell) => button(partName(cell), () => openFaceplate(cell)))),
    ),
    group(t("Machines", "機器"), machineButtons(name)),
  ];
}

export function cellFaceplate(name) {
  const cell = () => unitStatus(name).cells[name];
  const washing = () => WASH_STEPS.includes(cell().step);
  const { triggers } = unitSettings(name);
  const unit = name;
  return [
    group(
      null,
      sentence(() => cellSentence(name)),
      h(
        "ol.steps",
        ["filtering", ...WASH_STEPS, "standby"].map((step) =>
          h("li", { "aria-current": () => stepKnown(name) && cell().step === step && "step" }, stepName(step)),
        ),
      ),
      facts([
        [t("Head loss", "ろ過損失水頭"), reading(`${name}.head_loss`, 0)],
        [t("Washed at", "洗浄開始の損失水頭"), figure(() => triggers.head_loss_mm, 0, "mm")],
        [t("Since its last wash", "洗浄後のろ過時間"), figure(() => cell().run_h, 1, "h")],
        [
          t("After recent washes", "洗浄直後の損失水頭"),
          () =>
            cell().clean_head_loss_mm.length
              ? `${cell()
                  .clean_head_loss_mm.map((mm) => number(mm))
                  .join(", ")} mm`
              : "—",
        ],
      ]),
    ),
    group(
      t("Wash", "洗浄"),
      actions(
        simple(
          t("Start a wash", "洗浄開始"),
          { kind: "wash", unit },
          t(
            "The cell joins the queue. Its wash begins once another cell is proven to be filtering.",
            "洗浄待ちに加えます。他の槽のろ過を確認してから洗浄を始めます。",
          ),
          { unless: washing },
        ),
        simple(
          t("Abort the wash", "洗浄中止"),
          { kind: "abort-wash", unit },
          t(
            "The wash valves shut, and the cell is left unwashed.",
            "洗浄用の弁を閉じます。ろ材は未洗浄のままになります。",
          ),
          { unless: () => !washing() && !cell().request },
        ),
      ),
    ),
    group(
      t("Service", "使用・休止"),
      actions(
        when(
          () => cell().in_service,
          (used) =>
            used != null &&
            simple(
              used ? t("Take out of service", "休止にする") : t("Return to service", "使用に戻す"),
              { kind: "set-service", unit, in_service: !used },
              used
                ? t(
                    "Its gates shut once another cell has taken over. This is no isolation: lock it out before any work.",
                    "他の槽に引き継いでからゲートを閉じます。電源は遮断されません。作業前には必ず現場で遮断してください。",
                  )
                : t("Its gates may move at once.", "直ちにゲートが動くことがあります。"),
            ),
        ),
        simple(
          t("Reset", "リセット"),
          { kind: "reset", unit },
          t("Its faults are cleared, and its valves are tried again.", "故障を解除し、弁の動作を再試行します。"),
        ),
      ),
      keepHeld(
        t("Keep it out of service", "休止を続ける"),
        { kind: "set-service", unit, in_service: false },
        () => !cell().in_service,
      ),
    ),
    group(
      t("Gates and valves", "ゲート・弁"),
      facts(
        Object.keys(cell().valves).map((which) => {
          const own = () => cell().valves[which];
          const moving = () =>
            unitStatus(name).failure
              ? "—"
              : own().command === "open"
                ? t("Not yet open", "開 未確認")
                : t("Not yet shut", "閉 未確認");
          const word = () => ({ open: t("Open", "開"), shut: t("Shut", "閉") })[valveState(own())] ?? moving();
          return [
            valveName(which),
            [
              h("span.value", word),
              svg(
                "svg.inline",
                { viewBox: "-11 -8 22 16" },
                valve(0, 0, () => valveState(own())),
              ),
            ],
          ];
        }),
      ),
    ),
  ];
}
