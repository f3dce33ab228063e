// Banks of return pumps on the screens.

import { supplyFaceplate } from "../faceplates/machines.js";
import { t } from "../language.js";
import { unitSettings } from "../live.js";
import { supplySentence } from "../words/sentences.js";

/** @type {import("../unit-kinds.js").UnitKind} */
export default {
  stage: 40,
  sentence: supplySentence,
  faceplate: supplyFaceplate,
  duty: () => t("The return sludge", "汚泥の返送"),
  drives: unitSettings,
};
