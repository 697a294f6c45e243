// What the names of environments and long phrases stand for.

/** @import { DefinitionData, Difference } from "./data.js" */

export class Definitions {
  /** @param {DefinitionData[]} all */
  constructor(all) {
    this.all = all;
    this.positions = new Map(all.map(([name], at) => [name, at]));
  }

  /**
   * The definition of `name`, which may use other names.
   * @param {string} name
   */
  definition(name) {
    const at = this.positions.get(name);
    return at === undefined ? undefined : this.all[at][1];
  }

  /**
   * The environment `name` written out, unless it is too long for the page to hold.
   * @param {string} name
   */
  value(name) {
    const at = this.positions.get(name);
    let stored = at === undefined ? null : this.all[at][2];
    /** @type {Difference[]} */
    const differences = [];
    while (Array.isArray(stored)) {
      differences.push(stored);
      stored = this.all[stored[0]][2];
    }
    if (stored === null) return undefined;
    return differences.reduceRight(
      (base, [, first, middle, last]) => base.slice(0, first) + middle + base.slice(base.length - last),
      stored,
    );
  }
}

/**
 * Splits an environment into its bindings, at the odd positions, and the punctuation between them.
 * @param {string} value
 */
export function splitBindings(value) {
  const parts = [""];
  let depth = 0;
  // The ASCII spellings of arrows hold brackets that close nothing, so only these are counted.
  for (const [token] of value.matchAll(/"(?:[^"\\]|\\.)*"|, |[^]/gu)) {
    if (")]}".includes(token)) depth -= 1;
    const isBinding = depth > 1 || (depth === 1 && token !== ", ");
    if ("([{".includes(token)) depth += 1;
    const wasBinding = parts.length % 2 === 0;
    if (isBinding === wasBinding) parts[parts.length - 1] += token;
    else parts.push(token);
  }
  return parts;
}
