// Where each unfolded step stands.

import { Contour, PREMISE_GAP, sideBySide, stacked } from "./contour.js";
import { counted } from "./dom.js";

/** @import { Drawing } from "./contour.js" */
/** @import { Line } from "./data.js" */
/** @import { Font } from "./measure.js" */
/** @import { Tree } from "./tree.js" */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

/** The height of a judgment with its line. The style sheet has the same number. */
export const ROW = 26;
const BRACKET_GAP = 12;
const LABEL_GAP = 5;
const TEXT_PADDING = 6;
const BADGE_PADDING = 20;
/** A wider judgment is clipped in the tree. The details show all of it. */
const WIDEST_TEXT = 1400;
/** Only a list of statements, declarations or arguments gives this many premises. */
const LONG_LIST = 4;

export class Layout {
  /** A long list of premises takes several lines, in which the conclusions are about this wide. */
  listWidth = Infinity;
  /**
   * How many premises stand in each line, for the inferences that `wrap` has broken.
   * @type {Map<number, number[]>}
   */
  #wrapped = new Map();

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
    /** The top of each conclusion, where its line is. Trees grow upwards from 0. */
    this.y = numbers();
    this.textWidth = numbers();
    this.barWidth = numbers();
    this.labelWidth = numbers();
    /** The height of the bracket beside premises that take several lines, or else 0. */
    this.bracketHeight = numbers();
    /** The middle of the foot of the side conditions, from `x` and `y`. */
    this.conditionsX = numbers();
    this.conditionsY = numbers();
    this.conditionsWidth = numbers();
    /** @type {number[]} */
    this.shown = [];
    /** @type {Box} */
    this.bounds = { left: 0, top: 0, right: 0, bottom: 0 };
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
    const [x, y, half] = [this.x[at], this.y[at], this.barWidth[at] / 2];
    const height = this.bracketHeight[at] || ROW * Math.max(1, this.tree.steps[at].conditions.length);
    return { left: x - half, top: y - height, right: x + half + this.labelWidth[at], bottom: y + ROW };
  }

  /**
   * Lays out the tree, and breaks each inference that is wider than `widest` into lines. The breaks
   * stay until the next call, so that folding does not move a premise to another line.
   * @param {number} widest
   */
  wrap(widest) {
    this.#wrapped.clear();
    this.#place(widest);
  }

  /** Lays out the tree after its folds have changed. */
  update() {
    this.#place(Infinity);
  }

  /** @param {number} widest */
  #place(widest) {
    const { steps, roots } = this.tree;
    this.shown = this.tree.shown();
    /** @type {Drawing[]} */
    const waiting = [];
    for (let index = this.shown.length - 1; index >= 0; index--) {
      const at = this.shown[index];
      this.textWidth[at] ||= this.#lineWidth(steps[at].conclusion);
      const badge = this.badge(at);
      const contour = badge ? this.#placeBadge(at, badge) : this.#placeInference(at, waiting, widest);
      waiting.push({ contour, width: this.textWidth[at] });
    }
    sideBySide(waiting.reverse()).centres.forEach((centre, index) => (this.x[roots[index]] = centre));

    // So far each step knows only how far it is from the one below it.
    const bounds = { left: Infinity, top: 0, right: -Infinity, bottom: ROW };
    for (const at of this.shown) {
      if (steps[at].depth > 0) {
        this.x[at] += this.x[steps[at].parent];
        this.y[at] += this.y[steps[at].parent];
      }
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
    this.labelWidth[at] = this.bracketHeight[at] = 0;
    return Contour.rectangle(this.barWidth[at], 2);
  }

  /**
   * @param {number} at
   * @param {Drawing[]} waiting Its premises are the last of these, in reverse.
   * @param {number} widest
   */
  #placeInference(at, waiting, widest) {
    const { conditions, conditionsPlace, premiseCount, label } = this.tree.steps[at];
    const above = waiting.splice(waiting.length - premiseCount).reverse();
    const place = Math.min(conditionsPlace, premiseCount);
    if (conditions.length) {
      const widths = conditions.map(([line, fails]) => this.#lineWidth(fails ? ["✗ ", ...line] : line));
      const width = (this.conditionsWidth[at] = widths.reduce((a, b) => Math.max(a, b)));
      // A spare row keeps them apart from a tree that hangs over them.
      const column = { contour: Contour.rectangle(width, conditions.length + 1), width };
      above.splice(place, 0, column);
    }
    const { contour, centres, rises } = this.#placePremises(at, above, widest);
    if (conditions.length) {
      this.conditionsX[at] = centres.splice(place, 1)[0];
      this.conditionsY[at] = -ROW * rises.splice(place, 1)[0];
    }
    this.tree.premises(at).forEach((premise, index) => {
      this.x[premise] = centres[index];
      this.y[premise] = -ROW * (1 + rises[index]);
    });

    this.labelWidth[at] = this.fonts.label.width(label) + LABEL_GAP;
    // The label is level with the line, so it reaches into the rows on both sides.
    const [left, right] = [-this.barWidth[at] / 2, this.barWidth[at] / 2 + this.labelWidth[at]];
    contour.widen(left, right);
    contour.push({ rows: 1, left, right });
    return contour;
  }

  /**
   * Sets premises over the line of a step, in several lines beside a bracket if they are too wide.
   * @param {number} at
   * @param {Drawing[]} above
   * @param {number} widest
   */
  #placePremises(at, above, widest) {
    const counts = this.#lineBreaks(at, above, widest);
    if (counts.length <= 1) {
      const { contour, centres, width } = sideBySide(above);
      this.barWidth[at] = Math.max(width, this.textWidth[at]);
      this.bracketHeight[at] = 0;
      return { contour, centres, rises: centres.map(() => 0) };
    }
    let next = 0;
    const { centres, rises, width, rows } = stacked(counts.map(count => above.slice(next, (next += count))));
    const barWidth = (this.barWidth[at] = Math.max(BRACKET_GAP + width, this.textWidth[at]));
    this.bracketHeight[at] = ROW * rows;
    const left = BRACKET_GAP - barWidth / 2;
    return { contour: Contour.rectangle(barWidth, rows), centres: centres.map(centre => left + centre), rises };
  }

  /**
   * How many of the premises stand in each line.
   * @param {number} at
   * @param {Drawing[]} above
   * @param {number} widest
   */
  #lineBreaks(at, above, widest) {
    // Side conditions stay beside an only premise.
    if (widest < Infinity && this.tree.steps[at].premiseCount > 1) {
      const widths = above.map(({ contour }) => contour.right - contour.left);
      this.#wrapped.set(at, fillLines(widths, widest));
    }
    const wrapped = this.#wrapped.get(at);
    if (wrapped || above.length < LONG_LIST) return wrapped ?? [above.length];
    return fillLines(above.map(({ width }) => width), this.listWidth);
  }
}

/**
 * How many of some widths go into each line, if each takes as many as fit.
 * @param {number[]} widths
 * @param {number} widest
 */
function fillLines(widths, widest) {
  const counts = [0];
  let used = 0;
  for (const width of widths) {
    if (used > 0 && used + width > widest) {
      counts.push(0);
      used = 0;
    }
    counts[counts.length - 1] += 1;
    used += width + PREMISE_GAP;
  }
  return counts;
}
