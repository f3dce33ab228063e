// Reactors on the screens.

import { h } from "../dom.js";
import { reactorDrawing } from "../drawings/reactor.js";
import { reactorFaceplate } from "../faceplates/reactor.js";
import { t } from "../language.js";
import { tagOf, unitSettings, unitStatus } from "../live.js";
import { modeName } from "../words/names.js";
import { airHindrance, reactorSentence } from "../words/sentences.js";

/** @param {string} name */
function reactorBadge(name) {
  const status = () => unitStatus(name);
  const odd = () => status().do_fault || status().mode === "fixed" || airHindrance(name);
  const kind = () => (status().operator_mode !== "auto" ? "by-hand" : odd() ? "abnormal" : "");
  return h("span.badge.mode", { class: kind, hidden: () => !["control", "shadow"].includes(status().authority) }, () =>
    modeName(status().mode),
  );
}

/** @param {string} name */
const oxygen = (name) => [
  { tag: tagOf(`${name}.do1`), label: "DO1", pen: 0 },
  { tag: tagOf(`${name}.do2`), label: "DO2", pen: 1 },
  { tag: `${name}.do1_setpoint`, label: t("Set-point", "目標値"), pen: 0, dashed: true },
  { tag: `${name}.do2_setpoint`, pen: 1, dashed: true },
];

/** @type {import("../unit-kinds.js").UnitKind} */
export default {
  stage: 20,
  sentence: reactorSentence,
  drawing: reactorDrawing,
  badge: reactorBadge,
  trend: { title: () => "DO, mg/L", lines: oxygen },
  faceplate: reactorFaceplate,
  duty: () => t("The circulation", "循環"),
  drives: (name) => (name.includes(".generator") ? unitSettings(name).generators : undefined),
};
