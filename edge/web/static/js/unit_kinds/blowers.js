// Banks of blowers on the screens.

import { supplyFaceplate } from "../faceplates/machines.js";
import { t } from "../language.js";
import { unitSettings } from "../live.js";
import { supplySentence } from "../words/sentences.js";

/** @type {import("../unit-kinds.js").UnitKind} */
export default {
  stage: 30,
  sentence: supplySentence,
  faceplate: supplyFaceplate,
  duty: () => t("The air", "送風"),
  drives: unitSettings,
};
