// A derivation, and which of its steps are unfolded. A loop nests as deep as it runs, so nothing
// here or in the layout is recursive.

import { Definitions } from "./definitions.js";

/** @import { Condition, DerivationData, Line, State } from "./data.js" */

/**
 * @typedef {object} Step
 * @property {number} end The position after the last step of its derivation.
 * @property {State} state
 * @property {Line} conclusion
 * @property {string} rule
 * @property {string} label What stands at the right of its line.
 * @property {number} start
 * @property {number} stop
 * @property {Condition[]} conditions
 * @property {number} conditionsPlace How many premises stand before the first of them.
 * @property {number | null} cited The step that derives the same judgment, if this one does not.
 * @property {number} parent The step of which it is a premise, or `NONE`.
 * @property {number} depth
 * @property {number} place Its number among the premises of `parent`, from 1.
 * @property {number} premiseCount
 */

export const NONE = -1;
/** A derivation of at most this many steps is unfolded all at once. */
const UNFOLDED_AT_ONCE = 12;

export class Tree {
  /** @param {DerivationData} data */
  constructor(data) {
    this.data = data;
    this.definitions = new Definitions(data.definitions);
    this.rules = new Map(data.rules.map(rule => [rule.name, rule]));
    /** @type {Step[]} */
    this.steps = [];
    /** @type {number[]} */
    this.roots = [];
    /** @type {number[]} */
    this.failures = [];
    this.#readSteps();
    this.unfolded = new Uint8Array(this.steps.length);
    this.selected = 0;
  }

  #readSteps() {
    const steps = this.steps;
    for (const data of this.data.steps) {
      const [end, state, conclusion, rule, start, stop, conditions = [], conditionsPlace = 0, cited = null, reason] =
        data;
      const at = steps.length;
      let parent = at - 1;
      while (parent !== NONE && steps[parent].end <= at) parent = steps[parent].parent;
      const below = parent === NONE ? undefined : steps[parent];
      const span = state === "gap" && below ? below : { start, stop };
      steps.push({
        end,
        state,
        conclusion,
        rule,
        label: (state === "failed" ? "✗ " : "") + (reason ?? rule),
        start: span.start,
        stop: span.stop,
        conditions,
        conditionsPlace,
        cited,
        parent,
        depth: below ? below.depth + 1 : 0,
        place: below ? ++below.premiseCount : this.roots.push(at),
        premiseCount: 0,
      });
      if (state === "failed" && cited === null) this.failures.push(at);
    }
  }

  /**
   * The premises of a step, or for `NONE` the roots.
   * @param {number} at
   */
  premises(at) {
    const end = at === NONE ? this.steps.length : this.steps[at].end;
    const all = [];
    for (let next = at + 1; next < end; next = this.steps[next].end) all.push(next);
    return all;
  }

  /** @param {number} at */
  canFold(at) {
    return this.steps[at].premiseCount > 0;
  }

  /** @param {number} at */
  isFolded(at) {
    return this.canFold(at) && !this.unfolded[at];
  }

  /** The steps that no fold hides, in order. */
  shown() {
    const all = [];
    for (let at = 0; at < this.steps.length; at = this.unfolded[at] ? at + 1 : this.steps[at].end) all.push(at);
    return all;
  }

  /** @param {number} at */
  unfold(at) {
    this.unfolded[at] = 1;
    if (this.steps[at].end - at <= UNFOLDED_AT_ONCE) this.unfoldAll(at);
  }

  /** @param {number} at */
  unfoldAll(at) {
    this.unfolded.fill(1, at, this.steps[at].end);
  }

  /**
   * Unfolds what hides a step, and tells whether anything did.
   * @param {number} at
   */
  reveal(at) {
    let wasHidden = false;
    for (let below = this.steps[at].parent; below !== NONE; below = this.steps[below].parent) {
      wasHidden ||= !this.unfolded[below];
      this.unfolded[below] = 1;
    }
    return wasHidden;
  }

  /**
   * The steps about the same phrase as `at`, such as those of each round of a loop.
   * @param {number} at
   */
  occurrences(at) {
    const { start, stop } = this.steps[at];
    return this.filter(step => step.start === start && step.stop === stop && step.state !== "gap");
  }

  /**
   * The first step about the smallest phrase that holds `offset`, or `NONE`.
   * @param {number} offset
   */
  stepAt(offset) {
    let [best, size] = [NONE, Infinity];
    this.steps.forEach(({ start, stop }, at) => {
      if (start <= offset && offset < stop && stop - start < size) [best, size] = [at, stop - start];
    });
    return best;
  }

  /** @param {(step: Step, at: number) => boolean} test */
  filter(test) {
    /** @type {number[]} */
    const found = [];
    this.steps.forEach((step, at) => test(step, at) && found.push(at));
    return found;
  }
}

/**
 * The member of the ascending list `all` that comes after or before `at`, going round at the ends.
 * @param {number[]} all
 * @param {number} at
 * @param {1 | -1} direction
 */
export function cycle(all, at, direction) {
  if (direction > 0) return all.find(other => other > at) ?? all.at(0);
  return all.findLast(other => other < at) ?? all.at(-1);
}
