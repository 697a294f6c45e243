// Making elements. All text reaches the page through text nodes, so none of it is read as markup.

/** @import { Line } from "./data.js" */

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element #${id}`);
  return found;
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * A line of notation, with its names set apart.
 * @param {Line} line
 * @param {string} className
 */
export function lineElement(line, className) {
  const made = element("span", className);
  line.forEach((part, at) => made.append(at % 2 ? element("span", "name", part) : part));
  return made;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Tells a screen reader what happened.
 * @param {string} message
 */
export function announce(message) {
  byId("announcement").textContent = message;
}
