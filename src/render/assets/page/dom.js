// Making elements. All text reaches the page through text nodes, so none of it is read as markup.

/** @import { Line } from "./data.js" */

/** A line is cut off after so many characters, since one may hold a whole program. */
const LONGEST_LINE = 5000;
const NUMBERS = new Intl.NumberFormat("en");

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
  let room = LONGEST_LINE;
  for (const [at, part] of line.entries()) {
    if (part.length > room) {
      made.append(at % 2 ? "" : part.slice(0, room), " …");
      break;
    }
    made.append(at % 2 ? element("span", "name", part) : part);
    room -= part.length;
  }
  return made;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${NUMBERS.format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Tells a screen reader what happened.
 * @param {string} message
 */
export function announce(message) {
  byId("announcement").textContent = message;
}
