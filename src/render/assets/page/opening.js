// How much of a derivation is unfolded when it is first shown.

/** @import { Camera } from "./camera.js" */
/** @import { Layout } from "./layout.js" */

/** Below this zoom the text is hard to read. */
export const READABLE_ZOOM = 0.6;
/** A tree that has to be folded anyway is folded until it fits at this zoom. */
const COMFORTABLE_ZOOM = 0.8;
/** No screen holds more steps than this. */
const MOST_STEPS = 300;

/**
 * Unfolds all of a derivation if that fits the frame, and else as much as fits, from the root up.
 * @param {Layout} layout
 * @param {Camera} camera
 */
export function unfoldToFit(layout, camera) {
  const { tree } = layout;
  /** @param {number} zoom */
  const fitsAt = zoom => {
    layout.update();
    return camera.zoomToFit(layout.bounds) >= zoom;
  };
  if (tree.steps.length <= MOST_STEPS) {
    tree.unfolded.fill(1);
    if (fitsAt(READABLE_ZOOM)) return;
  }
  tree.unfolded.fill(0);
  let queue = tree.roots;
  for (let next = 0; next < Math.min(queue.length, MOST_STEPS); next++) {
    const at = queue[next];
    if (!tree.canFold(at)) continue;
    // Up to the first step with several premises, there is no tree to see.
    const isTrunk = next === queue.length - 1 && next === tree.steps[at].depth && next < 3;
    if (!isTrunk && tree.steps[at].premiseCount > MOST_STEPS) continue;
    tree.unfolded[at] = 1;
    if (isTrunk || fitsAt(COMFORTABLE_ZOOM)) queue = queue.concat(tree.premises(at));
    else tree.unfolded[at] = 0;
    if (queue.length > MOST_STEPS) break;
  }
  layout.update();
}
