// The elements of the steps that are in sight. All other steps are only data.

import { element, lineElement } from "./dom.js";
import { NONE } from "./tree.js";

/** @import { Camera } from "./camera.js" */
/** @import { Layout } from "./layout.js" */

/** Steps are drawn this many pixels beyond the frame. */
const OVERDRAW = 100;
/** The top row of a drawing is mostly empty, so a bracket ends a little below it. */
const BRACKET_INSET = 14;

/** @typedef {{item: HTMLElement, bar: HTMLElement, bracket?: HTMLElement, badge: string | undefined}} DrawnStep */

export class TreeDrawing {
  /** @type {Map<number, DrawnStep>} */
  #drawn = new Map();

  /**
   * @param {HTMLElement} canvas
   * @param {Layout} layout
   */
  constructor(canvas, layout) {
    this.canvas = canvas;
    this.layout = layout;
  }

  /** Empties the canvas, also of any other drawing. */
  clear() {
    this.#drawn.clear();
    this.canvas.replaceChildren();
  }

  /**
   * @param {Camera} camera
   * @param {{pointedAt: number, matches: Set<number>}} marks
   */
  draw(camera, { pointedAt, matches }) {
    const { layout, canvas } = this;
    const { steps, selected } = layout.tree;
    const [sight, spare] = [camera.sight, OVERDRAW / camera.zoom];
    // The selected step has the focus, so it is there for a screen reader even when out of sight.
    const wanted = layout.shown.filter(at => {
      const { left, top, right, bottom } = layout.box(at);
      const isAcross = right > sight.left - spare && left < sight.right + spare;
      return at === selected || (isAcross && bottom > sight.top - spare && top < sight.bottom + spare);
    });
    const kept = new Set(wanted);
    for (const [at, { item, badge }] of this.#drawn) {
      if (kept.has(at) && badge === layout.badge(at)) continue;
      item.remove();
      this.#drawn.delete(at);
    }

    canvas.style.transform = `scale(${camera.zoom})`;
    const current = pointedAt === NONE ? selected : pointedAt;
    let next = canvas.firstElementChild;
    for (const at of wanted) {
      const { item, bar, bracket } = this.#drawn.get(at) ?? this.#create(at);
      if (item === next) next = item.nextElementSibling;
      else canvas.insertBefore(item, next);
      // Browsers lose precision far from the origin, so positions count from the corner of the
      // frame, and a line ends soon after it leaves the frame.
      const [x, half] = [layout.x[at], layout.barWidth[at] / 2];
      const left = Math.max(x - half, sight.left - spare);
      const right = Math.min(x + half, sight.right + spare);
      item.style.top = `${layout.y[at] - sight.top}px`;
      item.style.left = `${x - layout.textWidth[at] / 2 - sight.left}px`;
      item.style.setProperty("--conditions-x", `${layout.conditionsX[at]}px`);
      item.style.setProperty("--conditions-y", `${layout.conditionsY[at]}px`);
      if (bracket) {
        const foot = Math.min(layout.y[at], sight.bottom + spare);
        const top = Math.max(layout.y[at] - layout.bracketHeight[at] + BRACKET_INSET, sight.top - spare);
        bracket.hidden = left > x - half;
        bracket.style.top = `${top - layout.y[at]}px`;
        bracket.style.height = `${Math.max(0, foot - top)}px`;
      }
      bar.style.left = `${left - x + layout.textWidth[at] / 2}px`;
      bar.style.width = `${Math.max(0, right - left)}px`;
      item.ariaSelected = String(at === selected);
      item.classList.toggle("current", at === current);
      item.classList.toggle("premise", steps[at].parent === current);
      item.classList.toggle("match", matches.has(at));
    }
  }

  /** @param {number} at */
  #create(at) {
    const { layout } = this;
    const { tree } = layout;
    const [step, badge] = [tree.steps[at], layout.badge(at)];
    const bar = badge
      ? element("div", "no-bar", element("span", "badge", badge))
      : element("div", "bar", element("span", "label", step.label));
    const item = element("div", `step ${step.state}`, lineElement(step.conclusion, "conclusion"), bar);
    if (!badge && step.conditions.length) {
      const column = element("div", "conditions");
      column.style.width = `${layout.conditionsWidth[at]}px`;
      for (const [line, fails] of step.conditions) column.append(lineElement(line, fails ? "false" : ""));
      item.append(column);
    }
    item.id = `step-${at}`;
    item.dataset.step = String(at);
    item.style.width = `${layout.textWidth[at]}px`;
    item.role = "treeitem";
    item.ariaLevel = String(step.depth + 1);
    item.ariaPosInSet = String(step.place);
    item.ariaSetSize = String(step.parent === NONE ? tree.roots.length : tree.steps[step.parent].premiseCount);
    if (tree.canFold(at)) item.ariaExpanded = String(!badge);
    if (step.cited !== null) item.classList.add("citation");
    const bracket = layout.bracketHeight[at] ? bar.appendChild(element("div", "bracket")) : undefined;
    const drawn = { item, bar, bracket, badge };
    this.#drawn.set(at, drawn);
    return drawn;
  }
}
