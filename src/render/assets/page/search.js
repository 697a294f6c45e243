// Finding steps by their text, folded or not.

import { namesIn } from "./data.js";

/** @import { Line } from "./data.js" */
/** @import { Tree } from "./tree.js" */

export class SearchIndex {
  /** @type {Map<Tree, string[]>} */
  #texts = new Map();
  /** @type {Map<string, string>} */
  #spellings;

  /** @param {Record<string, string>} spellings */
  constructor(spellings) {
    this.#spellings = new Map(Object.entries(spellings));
  }

  /**
   * Few keyboards have `γ₁ ⊢`, so texts are compared in ASCII, and without case or spaces.
   * @param {string} text
   */
  #normalise(text) {
    const spelt = text.replace(/[^!-~]/gu, symbol => this.#spellings.get(symbol) ?? symbol.normalize("NFKC"));
    return spelt.replaceAll(" ", "").toLowerCase();
  }

  /**
   * The steps whose conclusion, rule or side conditions hold `query`. If there are none, those
   * that mention an environment that holds it.
   * @param {Tree} tree
   * @param {string} query
   */
  find(tree, query) {
    const wanted = this.#normalise(query);
    if (!wanted) return [];
    const texts = this.#textsOf(tree);
    const found = tree.filter((_, at) => texts[at].includes(wanted));
    if (found.length) return found;
    /** @type {(name: string, definition: Line) => boolean} */
    const holdsIt = (name, definition) => {
      const value = tree.definitions.value(name);
      return this.#normalise(value ?? definition.join("")).includes(wanted);
    };
    const names = new Set(tree.definitions.all.filter(([name, line]) => holdsIt(name, line)).map(([name]) => name));
    return tree.filter(({ conclusion }) => namesIn(conclusion).some(name => names.has(name)));
  }

  /** @param {Tree} tree */
  #textsOf(tree) {
    const texts =
      this.#texts.get(tree) ??
      tree.steps.map(({ conclusion, label, conditions }) => {
        const lines = [conclusion, [label], ...conditions.map(([line]) => line)];
        return this.#normalise(lines.map(line => line.join("")).join("\n"));
      });
    this.#texts.set(tree, texts);
    return texts;
  }
}
