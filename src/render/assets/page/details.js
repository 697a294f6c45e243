// The panes that tell about one step: its phrase, its environments and its rule.

import { namesIn } from "./data.js";
import { splitBindings } from "./definitions.js";
import { byId, counted, element, lineElement } from "./dom.js";
import { ruleFigure } from "./rules.js";

/** @import { SourceListing } from "./source.js" */
/** @import { Step, Tree } from "./tree.js" */

/** A definition may lead to thousands of others, so only so many are listed. */
const MOST_DEFINITIONS = 24;
const MOST_FUNCTIONS = 40;
/** In an environment of more characters than this, a change is hard to find. */
const LONG_VALUE = 200;
const MOST_CHANGES = 6;

/**
 * @param {SourceListing} listing
 * @param {Tree} tree
 * @param {number} at
 */
export function showDetails(listing, tree, at) {
  const step = tree.steps[at];
  listing.mark(step);
  byId("place").textContent = listing.lines(step);

  const judgment = lineElement(step.conclusion, "judgment");
  const list = definitionList(tree, at);
  byId("values").replaceChildren(judgment, ...verdict(step), ...changes(tree, step), list);
  const rule = tree.rules.get(step.rule);
  const remark = step.state === "gap" ? "These steps are not in this file." : "This step has no rule.";
  byId("rule").replaceChildren(rule ? ruleFigure(rule) : element("p", "remark", remark));
}

/**
 * Why a step does not hold.
 * @param {Step} step
 */
function verdict({ state, conditions, label, rule }) {
  if (state === "unfinished") return [element("p", "remark", "This step is unfinished, because one above it fails.")];
  if (state !== "failed") return [];
  const [condition] = conditions.find(([, fails]) => fails) ?? [];
  if (!condition) return [element("p", "verdict", label)];
  return [element("p", "verdict", `✗ ${rule} fails, because this is false: `, lineElement(condition, "binding"))];
}

/**
 * What a step changes in a long environment, which is said first so that nobody has to scroll to it.
 * @param {Tree} tree
 * @param {Step} step
 */
function changes({ definitions }, { conclusion }) {
  /** @type {Map<string, Set<string>>} */
  const given = new Map();
  return namesIn(conclusion).flatMap(name => {
    const value = definitions.value(name) ?? "";
    const changed = value ? compare(name, value, given).filter(({ isChanged }) => isChanged) : [];
    if (value.length <= LONG_VALUE || !changed.length || changed.length > MOST_CHANGES) return [];
    const bindings = changed.map(({ part }) => part).join(", ");
    return [element("p", "", "New in ", element("span", "name", name), ": ", bindings)];
  });
}

/**
 * The names of an inference with their values, and then the names that those use.
 * @param {Tree} tree
 * @param {number} at
 */
function definitionList(tree, at) {
  const { conclusion, conditions } = tree.steps[at];
  const premises = tree.premises(at).slice(0, MOST_DEFINITIONS);
  const lines = [
    conclusion,
    ...conditions.slice(0, MOST_DEFINITIONS).map(([line]) => line),
    ...premises.map(premise => tree.steps[premise].conclusion),
  ];
  const used = [...new Set(lines.flatMap(namesIn))];
  const environments = used.filter(name => tree.definitions.value(name) !== undefined);
  // Environments come first. A set's iterator also visits the names that are added on the way.
  const names = new Set([...environments, ...used]);
  const list = element("dl", "");
  /** @type {Map<string, Set<string>>} */
  const given = new Map();
  let count = 0;
  for (const name of names) {
    const [value, definition] = [tree.definitions.value(name), tree.definitions.definition(name)];
    let meaning;
    if (value !== undefined) meaning = environment(compare(name, value, given));
    else if (definition) meaning = lineElement(definition, "");
    else if (name === tree.data.functionTable) meaning = functionList(tree);
    if (!meaning) continue;
    if (++count > MOST_DEFINITIONS) {
      list.append(element("dt", "remark", "⋮"), element("dd", "remark", "Other steps show the other names."));
      break;
    }
    if (value === undefined) namesIn(definition ?? []).forEach(other => names.add(other));
    list.append(element("dt", "", element("span", "name", name), " ="), element("dd", "", meaning));
  }
  return list;
}

/**
 * The parts of an environment, and which bindings differ from the first environment with its letter.
 * @param {string} name
 * @param {string} value
 * @param {Map<string, Set<string>>} given The parts of the first environment with each letter so far.
 */
function compare(name, value, given) {
  const letter = name.replace(/\p{N}+$/u, "");
  const parts = splitBindings(value);
  const before = given.get(letter) ?? new Set(parts);
  given.set(letter, before);
  return parts.map((part, at) => ({ part, isBinding: at % 2 === 1, isChanged: at % 2 === 1 && !before.has(part) }));
}

/** @param {ReturnType<typeof compare>} parts */
function environment(parts) {
  const made = element("span", "");
  for (const { part, isBinding, isChanged } of parts) {
    made.append(isBinding ? element("span", isChanged ? "binding changed" : "binding", part) : part);
  }
  return made;
}

/** @param {Tree} tree */
function functionList({ data: { functions } }) {
  if (!functions.length) return undefined;
  const lines = functions.slice(0, MOST_FUNCTIONS).map(line => element("div", "", lineElement(line, "")));
  const rest = functions.length - lines.length;
  if (rest) lines.push(element("div", "remark", `and ${counted(rest, "other")}`));
  return element("div", "", ...lines);
}
