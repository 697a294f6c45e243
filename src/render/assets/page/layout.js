// Where each unfolded step stands. Premises are pushed together until their contours meet, as in
// Reingold and Tilford's drawing of trees, which takes linear time.

import { counted } from "./dom.js";

/** @import { Line } from "./data.js" */
/** @import { Font } from "./measure.js" */
/** @import { Tree } from "./tree.js" */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

/** The height of a judgment with its line. The style sheet has the same number. */
export const ROW = 26;
const PREMISE_GAP = 20;
const LABEL_GAP = 5;
const TEXT_PADDING = 6;
const BADGE_PADDING = 20;
/** A wider judgment is clipped in the tree. The details show all of it. */
const WIDEST_TEXT = 1400;

/** The left and right edge of each row of a drawing, from the top row down. */
class Contour {
  /** @type {number[]} */
  left = [];
  /** @type {number[]} */
  right = [];
  /** What is to be added to every edge, so that moving a drawing takes one addition. */
  shift = 0;

  /**
   * @param {number} width
   * @param {number} rows
   */
  static rectangle(width, rows) {
    const contour = new Contour();
    for (let row = 0; row < rows; row++) contour.addRow(-width / 2, width / 2);
    return contour;
  }

  /**
   * @param {number} left
   * @param {number} right
   */
  addRow(left, right) {
    this.left.push(left - this.shift);
    this.right.push(right - this.shift);
  }

  /**
   * Makes the bottom row reach at least this far.
   * @param {number} left
   * @param {number} right
   */
  widen(left, right) {
    const oldLeft = (this.left.pop() ?? Infinity) + this.shift;
    const oldRight = (this.right.pop() ?? -Infinity) + this.shift;
    this.addRow(Math.min(left, oldLeft), Math.max(right, oldRight));
  }

  /**
   * Sets `next` at the right of this drawing, and uses up both.
   * @param {Contour} next
   * @returns {[joined: Contour, distance: number]} The whole, and how far `next` has moved.
   */
  join(next) {
    const [height, nextHeight] = [this.left.length, next.left.length];
    const shared = Math.min(height, nextHeight);
    let distance = -Infinity;
    for (let row = 1; row <= shared; row++) {
      const overlap = this.right[height - row] + this.shift - next.left[nextHeight - row] - next.shift;
      distance = Math.max(distance, overlap + PREMISE_GAP);
    }
    next.shift += distance;
    // The taller one is kept, so that the cost is the height of the lower.
    const isTaller = height >= nextHeight;
    for (let row = 1; row <= shared; row++) {
      if (isTaller) this.right[height - row] = next.right[nextHeight - row] + next.shift - this.shift;
      else next.left[nextHeight - row] = this.left[height - row] + this.shift - next.shift;
    }
    return [isTaller ? this : next, distance];
  }
}

/** @typedef {{contour: Contour, width: number}} Drawing A premise, and the width of its bottom row. */

/**
 * Sets drawings side by side, around 0.
 * @param {Drawing[]} drawings
 */
function sideBySide(drawings) {
  if (!drawings.length) return { contour: new Contour(), centres: [], width: 0 };
  let contour = drawings[0].contour;
  const centres = [0];
  for (let at = 1; at < drawings.length; at++) [contour, centres[at]] = contour.join(drawings[at].contour);
  const last = drawings.length - 1;
  const [left, right] = [-drawings[0].width / 2, centres[last] + drawings[last].width / 2];
  const middle = (left + right) / 2;
  contour.shift -= middle;
  return { contour, centres: centres.map(centre => centre - middle), width: right - left };
}

export class Layout {
  /**
   * @param {Tree} tree
   * @param {{text: Font, label: Font}} fonts
   */
  constructor(tree, fonts) {
    this.tree = tree;
    this.fonts = fonts;
    const numbers = () => new Float64Array(tree.steps.length);
    /** The middle of each conclusion and its line. */
    this.x = numbers();
    this.textWidth = numbers();
    this.barWidth = numbers();
    this.labelWidth = numbers();
    /** The middle of the column of side conditions, from `x`. */
    this.conditionsX = numbers();
    this.conditionsWidth = numbers();
    /** @type {number[]} */
    this.shown = [];
    /** @type {Box} */
    this.bounds = { left: 0, top: 0, right: 0, bottom: 0 };
  }

  /**
   * The top of a conclusion, where its line is. Trees grow upwards from 0.
   * @param {number} at
   */
  y(at) {
    return -ROW * this.tree.steps[at].depth;
  }

  /**
   * What stands over a conclusion in place of its inference, if that is folded or drawn elsewhere.
   * @param {number} at
   */
  badge(at) {
    const { cited, end, label, state } = this.tree.steps[at];
    if (cited !== null) return `↗ ${label}, derived elsewhere`;
    if (!this.tree.isFolded(at)) return undefined;
    const mark = state === "unfinished" ? "✗ " : "";
    return `+ ${mark}${label && `${label} · `}${counted(end - at, "step")}`;
  }

  /**
   * A step's conclusion, line, label and side conditions.
   * @param {number} at
   * @returns {Box}
   */
  box(at) {
    const [x, y, half] = [this.x[at], this.y(at), this.barWidth[at] / 2];
    const rows = Math.max(1, this.tree.steps[at].conditions.length);
    return { left: x - half, top: y - rows * ROW, right: x + half + this.labelWidth[at], bottom: y + ROW };
  }

  /** Places every step that is shown. */
  update() {
    const { steps, roots } = this.tree;
    this.shown = this.tree.shown();
    /** @type {Drawing[]} */
    const waiting = [];
    for (let index = this.shown.length - 1; index >= 0; index--) {
      const at = this.shown[index];
      this.textWidth[at] ||= this.#lineWidth(steps[at].conclusion);
      const badge = this.badge(at);
      const contour = badge ? this.#placeBadge(at, badge) : this.#placeInference(at, waiting);
      waiting.push({ contour, width: this.textWidth[at] });
    }
    sideBySide(waiting.reverse()).centres.forEach((centre, index) => (this.x[roots[index]] = centre));

    // So far each step knows only how far it is from the one below it.
    const bounds = { left: Infinity, top: 0, right: -Infinity, bottom: ROW };
    for (const at of this.shown) {
      if (steps[at].depth > 0) this.x[at] += this.x[steps[at].parent];
      const { left, top, right } = this.box(at);
      bounds.left = Math.min(bounds.left, left);
      bounds.top = Math.min(bounds.top, top);
      bounds.right = Math.max(bounds.right, right);
    }
    this.bounds = bounds;
  }

  /** @param {Line} line */
  #lineWidth(line) {
    const width = line.reduce((sum, part) => sum + this.fonts.text.width(part), TEXT_PADDING);
    return Math.min(width, WIDEST_TEXT);
  }

  /**
   * @param {number} at
   * @param {string} badge
   */
  #placeBadge(at, badge) {
    this.barWidth[at] = Math.max(this.textWidth[at], this.fonts.label.width(badge) + BADGE_PADDING);
    this.labelWidth[at] = 0;
    return Contour.rectangle(this.barWidth[at], 2);
  }

  /**
   * @param {number} at
   * @param {Drawing[]} waiting Its premises are the last of these, in reverse.
   */
  #placeInference(at, waiting) {
    const { conditions, conditionsLead, premiseCount, label } = this.tree.steps[at];
    const above = waiting.splice(waiting.length - premiseCount).reverse();
    if (conditions.length) {
      const widths = conditions.map(([line, fails]) => this.#lineWidth(fails ? ["✗ ", ...line] : line));
      const width = (this.conditionsWidth[at] = widths.reduce((a, b) => Math.max(a, b)));
      // A spare row keeps them apart from a tree that hangs over them.
      const column = { contour: Contour.rectangle(width, conditions.length + 1), width };
      above.splice(conditionsLead ? 0 : above.length, 0, column);
    }
    const { contour, centres, width } = sideBySide(above);
    if (conditions.length) this.conditionsX[at] = (conditionsLead ? centres.shift() : centres.pop()) ?? 0;
    this.tree.premises(at).forEach((premise, index) => (this.x[premise] = centres[index]));

    this.barWidth[at] = Math.max(width, this.textWidth[at]);
    this.labelWidth[at] = this.fonts.label.width(label) + LABEL_GAP;
    // The label is level with the line, so it reaches into the rows on both sides.
    const [left, right] = [-this.barWidth[at] / 2, this.barWidth[at] / 2 + this.labelWidth[at]];
    contour.widen(left, right);
    contour.addRow(left, right);
    return contour;
  }
}
