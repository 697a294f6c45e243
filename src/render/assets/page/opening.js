// How much of a derivation is unfolded when it is first shown.

/** @import { Camera } from "./camera.js" */
/** @import { Layout } from "./layout.js" */

/** Below this zoom the text is hard to read. */
export const READABLE_ZOOM = 0.6;
/** A tree that has to be folded anyway is folded until it fits at this zoom. */
export const COMFORTABLE_ZOOM = 0.8;
/** No screen holds more steps than this. */
const MOST_STEPS = 300;
/** A list leaves room for the rule's name, and for what stands beside it. */
const LIST_MARGIN = 300;
const LEAST_LIST_WIDTH = 500;
/** So many steps from the root are unfolded in any case, while each has only one premise. */
const TRUNK = 3;

/**
 * Unfolds everything, and tells whether it can be read in the frame. All premises stand side by
 * side if they can. Otherwise the widest inferences are broken into lines.
 * @param {Layout} layout
 * @param {Camera} camera
 */
function fitsUnfolded(layout, camera) {
  layout.tree.unfolded.fill(1);
  /** @param {number} widest */
  const zoomWith = widest => {
    layout.wrap(widest);
    return camera.zoomToFit(layout.bounds);
  };
  if (zoomWith(Infinity) >= READABLE_ZOOM) return true;
  const widths = [0.6, 0.65, 0.7, 0.75, 0.8, 0.9].map(zoom => camera.frame.clientWidth / zoom);
  const zooms = widths.map(zoomWith);
  return zoomWith(widths[zooms.indexOf(Math.max(...zooms))]) >= READABLE_ZOOM;
}

/**
 * Unfolds all of a derivation if that fits the frame, and else as much as fits, from the root up.
 * @param {Layout} layout
 * @param {Camera} camera
 */
export function unfoldToFit(layout, camera) {
  const { tree } = layout;
  layout.listWidth = Math.max(LEAST_LIST_WIDTH, camera.frame.clientWidth / COMFORTABLE_ZOOM - LIST_MARGIN);
  if (tree.steps.length <= MOST_STEPS && fitsUnfolded(layout, camera)) return;
  tree.unfolded.fill(0);
  layout.wrap(Infinity);
  let queue = tree.roots;
  for (let next = 0; next < Math.min(queue.length, MOST_STEPS); next++) {
    const at = queue[next];
    if (!tree.canFold(at)) continue;
    const isTrunk = next === queue.length - 1 && next === tree.steps[at].depth && next < TRUNK;
    if (!isTrunk && tree.steps[at].premiseCount > MOST_STEPS) continue;
    tree.unfolded[at] = 1;
    layout.update();
    if (isTrunk || camera.zoomToFit(layout.bounds) >= COMFORTABLE_ZOOM) queue = queue.concat(tree.premises(at));
    else tree.unfolded[at] = 0;
    if (queue.length > MOST_STEPS) break;
  }
  layout.update();
}
