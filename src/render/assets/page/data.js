// The data that `render/html` writes into the page.

/** @typedef {string[]} Line Text and names in turn, so that each odd member is a name. */
/** @typedef {[line: Line, fails: boolean]} Condition */
/** @typedef {"" | "failed" | "unfinished" | "gap"} State */

/**
 * Steps are listed conclusion first, and those from a step up to its `end` are its derivation.
 * `start` and `stop` are offsets in the source.
 * @typedef {[end: number, state: State, conclusion: Line, rule: string, start: number, stop: number,
 *   conditions?: Condition[], conditionsPlace?: number, cited?: number | null, reason?: string | null]} StepData
 */

/**
 * The value of an earlier definition, with what lies between its first and last units replaced.
 * @typedef {[base: number, first: number, middle: string, last: number]} Difference
 */

/**
 * An environment has a value unless it is very long. Any other name has a definition.
 * @typedef {[name: string, definition: Line, value: string | Difference | null]} DefinitionData
 */

/**
 * @typedef {object} Rule
 * @property {string} name
 * @property {string} kind
 * @property {string[]} premises
 * @property {boolean[]} [quiet] For each premise, whether derivations leave it out where it holds.
 * @property {string} conclusion
 * @property {string} meaning
 */

/**
 * @typedef {object} DerivationData
 * @property {string} kind
 * @property {StepData[]} steps
 * @property {DefinitionData[]} definitions
 * @property {Rule[]} rules
 * @property {string | null} functionTable The name of the table that `functions` lists.
 * @property {Line[]} functions
 * @property {string[]} remarks
 */

/**
 * @typedef {object} ProgramData
 * @property {string} title
 * @property {string} source
 * @property {DerivationData[]} derivations
 * @property {Record<string, string>} spellings The ASCII spelling of each symbol.
 */

/** @typedef {{title: string, declarations: string | null, book: Rule[]}} BookData */

/** @returns {ProgramData | BookData} */
export function readData() {
  return JSON.parse(document.getElementById("data")?.textContent ?? "");
}

/** @param {Line} line */
export function namesIn(line) {
  return line.filter((_, at) => at % 2 === 1);
}
