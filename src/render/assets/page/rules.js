// Rules as the rule book has them.

import { byId, element } from "./dom.js";

/** @import { Rule } from "./data.js" */

/** @param {Rule} rule */
export function ruleFigure(rule) {
  const premises = element("div", "premises", ...rule.premises.map(premise => element("div", "", premise)));
  const schema = element("div", "schema", premises, element("span", "label", rule.name));
  schema.append(element("div", "schema-conclusion", rule.conclusion));
  return element("figure", "", schema, element("figcaption", "", rule.meaning));
}

/**
 * Makes the page a rule book.
 * @param {Rule[]} rules
 */
export function showBook(rules) {
  const main = byId("main");
  document.body.className = "book";
  main.replaceChildren();
  rules.forEach((rule, at) => {
    if (rule.kind !== rules[at - 1]?.kind) main.append(element("h2", "", rule.kind));
    main.append(ruleFigure(rule));
  });
}
