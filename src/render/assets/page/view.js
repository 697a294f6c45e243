// One derivation in the frame: selecting, folding and moving about.

import { Camera } from "./camera.js";
import { byId } from "./dom.js";
import { TreeDrawing } from "./drawing.js";
import { Layout, ROW } from "./layout.js";
import { COMFORTABLE_ZOOM, READABLE_ZOOM, unfoldToFit } from "./opening.js";
import { NONE } from "./tree.js";

/** @import { Box } from "./layout.js" */
/** @import { Font } from "./measure.js" */
/** @import { Tree } from "./tree.js" */

/** Space over the tree, so that a step at its top is not shown at the edge of the frame. */
const HEADROOM = 5 * ROW;

export class TreeView {
  pointedAt = NONE;
  /** @type {Set<number>} */
  matches = new Set();
  /**
   * The steps from which the reader jumped elsewhere.
   * @type {number[]}
   */
  #history = [];
  /**
   * For each step, the premise from which the reader came down to it.
   * @type {Map<number, number>}
   */
  #lastPremise = new Map();
  #isOpened = false;
  /** Whether the tree is to go on filling the frame when that changes its size. */
  #isFitted = false;

  /**
   * @param {Tree} tree
   * @param {{text: Font, label: Font}} fonts
   * @param {(tree: Tree, at: number) => void} describe Shows the details of a step.
   */
  constructor(tree, fonts, describe) {
    this.tree = tree;
    this.describe = describe;
    this.layout = new Layout(tree, fonts);
    this.camera = new Camera(byId("tree"));
    this.drawing = new TreeDrawing(byId("canvas"), this.layout);
  }

  /** Puts this derivation in the frame. The first time, it is at its first failure or its root. */
  show() {
    this.drawing.clear();
    if (this.#isOpened) {
      this.frameResized();
      this.#selectionChanged();
    } else {
      this.reset(this.tree.failures.at(0));
    }
    this.#isOpened = true;
  }

  /**
   * Folds the tree until it fits, except for the way to the step `at`.
   * @param {number} [at]
   */
  reset(at = 0) {
    unfoldToFit(this.layout, this.camera);
    this.drawing.clear();
    this.tree.selected = at;
    this.tree.reveal(at);
    this.tree.unfolded[at] = 1;
    this.layout.update();
    this.#fitReadably();
    this.#selectionChanged();
  }

  draw() {
    this.drawing.draw(this.camera, this);
    this.camera.frame.setAttribute("aria-activedescendant", `step-${this.tree.selected}`);
    byId("zoom").textContent = `${Math.round(100 * this.camera.zoom)}%`;
  }

  /** @param {(camera: Camera) => void} change */
  move(change) {
    change(this.camera);
    this.#isFitted = false;
    this.camera.stayNear(this.layout.bounds);
    this.draw();
  }

  /**
   * Shows the whole tree, or if that is too large, what lies around the selected step.
   * @param {number} [least] The least zoom that will do.
   */
  fit(least) {
    this.#isFitted = this.camera.fit(this.layout.bounds, least);
    if (!this.#isFitted) this.#centre(this.tree.selected);
    this.draw();
  }

  /** A tree that cannot be read as a whole need not be small either. */
  #fitReadably() {
    const fits = this.camera.zoomToFit(this.layout.bounds) >= READABLE_ZOOM;
    this.fit(fits ? READABLE_ZOOM : COMFORTABLE_ZOOM);
  }

  frameResized() {
    if (this.#isFitted) this.fit(Math.min(READABLE_ZOOM, this.camera.zoom));
    else this.move(camera => camera.include(this.#conclusionBox(this.tree.selected)));
  }

  /**
   * Zooms around the selected step, if that is in sight.
   * @param {number} factor
   */
  zoomBy(factor) {
    const { camera, layout, tree } = this;
    const [x, y] = [layout.x[tree.selected], layout.y[tree.selected]];
    if (!this.#isInSight(tree.selected)) this.move(() => camera.zoomBy(factor));
    else this.move(() => camera.zoomBy(factor, (x - camera.x) * camera.zoom, (y - camera.y) * camera.zoom));
  }

  /** @param {number} at A step, or `NONE`. */
  pointAt(at) {
    if (at === this.pointedAt) return;
    this.pointedAt = at;
    this.describe(this.tree, at === NONE ? this.tree.selected : at);
    this.draw();
  }

  /**
   * Selects a step that is under the pointer, so nothing moves.
   * @param {number} at
   */
  pick(at) {
    this.tree.selected = at;
    this.#selectionChanged();
  }

  /**
   * Selects a step and brings it into sight.
   * @param {number | undefined} at
   */
  select(at) {
    if (at === undefined || at === NONE) return;
    if (this.tree.reveal(at)) this.#layOutAround(this.tree.selected);
    if (this.#isInSight(at)) this.camera.include(this.#conclusionBox(at));
    else this.#centre(at);
    this.pick(at);
  }

  /**
   * Selects a step that may be far away, shows its inference, and remembers the way back.
   * @param {number | undefined} at
   */
  jumpTo(at) {
    if (at === undefined || at === NONE) return;
    if (at !== this.tree.selected) this.#history.push(this.tree.selected);
    const wasFolded = this.tree.isFolded(at);
    if (wasFolded) this.tree.unfold(at);
    if (this.tree.reveal(at) || wasFolded) this.#layOutAround(this.tree.selected);
    if (this.camera.zoom < READABLE_ZOOM) {
      this.camera.zoom = 1;
      this.#isFitted = false;
      this.#centre(at);
    }
    this.select(at);
  }

  goBack() {
    this.select(this.#history.pop());
  }

  goUp() {
    const at = this.tree.selected;
    if (this.tree.steps[at].cited !== null) this.toggle();
    else if (this.tree.canFold(at)) {
      if (this.tree.isFolded(at)) this.toggle();
      this.select(this.#lastPremise.get(at) ?? at + 1);
    }
  }

  goDown() {
    const { parent } = this.tree.steps[this.tree.selected];
    this.#lastPremise.set(parent, this.tree.selected);
    this.select(parent);
  }

  /**
   * Selects the next step that is as far from the root.
   * @param {1 | -1} direction
   */
  goSideways(direction) {
    const { steps, selected } = this.tree;
    const row = this.layout.shown.filter(at => steps[at].depth === steps[selected].depth);
    this.select(row[row.indexOf(selected) + direction]);
  }

  /** Folds or unfolds the selected step, or follows it if it is a citation. */
  toggle() {
    const { tree } = this;
    const at = tree.selected;
    const { cited } = tree.steps[at];
    if (cited !== null) return this.jumpTo(cited);
    if (tree.isFolded(at)) tree.unfold(at);
    else tree.unfolded[at] = 0;
    this.#foldsChanged();
  }

  /** Unfolds the whole derivation of the selected step. */
  unfoldSelected() {
    this.tree.unfoldAll(this.tree.selected);
    this.#foldsChanged();
  }

  unfoldEverything() {
    this.tree.unfolded.fill(1);
    this.layout.update();
    this.#fitReadably();
  }

  #foldsChanged() {
    const at = this.tree.selected;
    this.#layOutAround(at);
    // The premises come into sight too, as far as the conclusion can stay there.
    const inference = this.layout.box(at);
    inference.top -= ROW;
    if (this.camera.zoomToFit(inference) >= this.camera.zoom) this.camera.include(inference);
    this.select(at);
  }

  /**
   * Lays the tree out again, and keeps one step where it is on the screen.
   * @param {number} at
   */
  #layOutAround(at) {
    const { layout, camera } = this;
    const [x, y] = [layout.x[at], layout.y[at]];
    layout.update();
    camera.x += layout.x[at] - x;
    camera.y += layout.y[at] - y;
    this.#isFitted = false;
  }

  /** @param {number} at */
  #centre(at) {
    this.camera.centre(this.#conclusionBox(at));
    const { bounds } = this.layout;
    this.camera.fillWith({ ...bounds, top: bounds.top - HEADROOM });
  }

  /** @param {number} at */
  #isInSight(at) {
    const [box, sight] = [this.#conclusionBox(at), this.camera.sight];
    return box.right > sight.left && box.left < sight.right && box.bottom > sight.top && box.top < sight.bottom;
  }

  /**
   * A conclusion, with the row over it.
   * @param {number} at
   * @returns {Box}
   */
  #conclusionBox(at) {
    const [x, y, half] = [this.layout.x[at], this.layout.y[at], this.layout.textWidth[at] / 2];
    return { left: x - half, top: y - ROW, right: x + half, bottom: y + ROW };
  }

  #selectionChanged() {
    this.pointedAt = NONE;
    this.describe(this.tree, this.tree.selected);
    this.draw();
  }
}
