// Rules as the rule book has them.

import { byId, element } from "./dom.js";

/** @import { Rule } from "./data.js" */

/** @param {Rule} rule */
export function ruleFigure(rule) {
  const premises = element("div", "premises");
  rule.premises.forEach((premise, at) => premises.append(element("div", rule.quiet?.[at] ? "remark" : "", premise)));
  const schema = element("div", "schema", premises, element("span", "label", rule.name));
  schema.append(element("div", "schema-conclusion", rule.conclusion));
  const note = rule.quiet?.includes(true) ? " The tree leaves out a grey condition where it holds." : "";
  return element("figure", "", schema, element("figcaption", "", rule.meaning, note));
}

/**
 * Makes the page a rule book.
 * @param {Rule[]} rules
 * @param {string | null} declarations The syntax, if a rule file declares it.
 */
export function showBook(rules, declarations) {
  const main = byId("main");
  document.body.className = "book";
  main.replaceChildren();
  if (declarations) main.append(element("h2", "", "syntax"), element("pre", "", declarations));
  rules.forEach((rule, at) => {
    if (rule.kind !== rules[at - 1]?.kind) main.append(element("h2", "", rule.kind));
    main.append(ruleFigure(rule));
  });
}
