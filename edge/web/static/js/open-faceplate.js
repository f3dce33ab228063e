// Asks for a faceplate. The drawer answers, so that what it holds need not import it.

/** @param {string} name A unit's, or that of one of its parts. */
export function openFaceplate(name) {
  dispatchEvent(new CustomEvent("open-faceplate", { detail: name }));
}
