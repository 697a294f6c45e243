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
  byId("values").replaceChildren(judgment, ...verdict(step), definitionList(tree, at));
  const rule = tree.rules.get(step.rule);
  const remark = step.state === "gap" ? "These steps are not in this file." : "No rule applies.";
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
  /** @type {Map<string, Set<string>>} The bindings of the first environment with each letter. */
  const given = new Map();
  let count = 0;
  for (const name of names) {
    const [value, definition] = [tree.definitions.value(name), tree.definitions.definition(name)];
    let meaning;
    if (value !== undefined) meaning = environment(name, value, given);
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
 * An environment by value. Bindings that differ from the first environment of its kind are marked.
 * @param {string} name
 * @param {string} value
 * @param {Map<string, Set<string>>} given
 */
function environment(name, value, given) {
  const letter = name.replace(/\p{N}+$/u, "");
  const [parts, before] = [splitBindings(value), given.get(letter)];
  if (!before) given.set(letter, new Set(parts));
  const made = element("span", "");
  parts.forEach((part, at) => {
    const isChanged = before && !before.has(part);
    made.append(at % 2 ? element("span", isChanged ? "binding changed" : "binding", part) : part);
  });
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
