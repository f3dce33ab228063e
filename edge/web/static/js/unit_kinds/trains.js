// Filter trains on the screens.

import { h } from "../dom.js";
import { trainDrawing } from "../drawings/train.js";
import { cellFaceplate, trainFaceplate } from "../faceplates/filters.js";
import { t } from "../language.js";
import { stepsKnown, tagOf, unitStatus } from "../live.js";
import { partName } from "../words/names.js";
import { trainSentence } from "../words/sentences.js";

/** @param {string} name */
const trainBadge = (name) =>
  h("span.badge.mode", { hidden: () => !unitStatus(name).washing || !stepsKnown(name) }, t("Washing", "洗浄中"));

/** @param {string} name */
const headLosses = (name) =>
  Object.keys(unitStatus(name).cells)
    .slice(0, 8)
    .map((cell, n) => ({ tag: tagOf(`${cell}.head_loss`), label: partName(cell), pen: n }));

/** @type {import("../unit-kinds.js").UnitKind} */
export default {
  stage: 10,
  sentence: trainSentence,
  drawing: trainDrawing,
  badge: trainBadge,
  trend: { title: () => t("Head loss, mm", "ろ過損失水頭 mm"), lines: headLosses },
  faceplate: trainFaceplate,
  partFaceplate: cellFaceplate,
};
