// Drain pumps on the screens.

import { machineButtons } from "../faceplates/machines.js";
import { group } from "../faceplates/parts.js";
import { t } from "../language.js";
import { unitStatus } from "../live.js";
import { facts, reading } from "../widgets.js";
import { hindrance } from "../words/sentences.js";

/** @type {import("../unit-kinds.js").UnitKind} */
export default {
  names: { pit: ["Drain pit", "排水ピット"] },
  sentence: (name) =>
    hindrance(unitStatus(name)) ||
    (unitStatus(name).draining ? t("Draining.", "排水中です。") : t("Filling.", "貯留中です。")),
  faceplate: (name) => [
    group(null, facts([[t("Level", "水位"), reading(`${name}.level`, 0)]])),
    group(t("Machines", "機器"), machineButtons(name)),
  ],
};
