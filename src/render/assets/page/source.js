// The program's text, with the phrase of one step marked.

import { element } from "./dom.js";

/** The text is set in blocks of so many lines, and the browser lays out only those in sight. */
const BLOCK_LINES = 100;

/** @typedef {{code: HTMLElement, start: number, text: string, from: number, to: number}} SourceBlock */

export class SourceListing {
  /** @type {SourceBlock[]} */
  #blocks = [];
  /** @type {number[]} */
  #lineStarts = [];

  /**
   * @param {HTMLElement} pane
   * @param {string} source
   */
  constructor(pane, source) {
    this.pane = pane;
    const lines = source.replace(/\n$/, "").split("\n");
    let offset = 0;
    for (const line of lines) {
      this.#lineStarts.push(offset);
      offset += line.length + 1;
    }
    pane.style.setProperty("--digits", String(String(lines.length).length));
    for (let first = 0; first < lines.length; first += BLOCK_LINES) {
      const own = lines.slice(first, first + BLOCK_LINES);
      const numbers = element("pre", "numbers", own.map((_, at) => first + at + 1).join("\n"));
      numbers.ariaHidden = "true";
      const text = own.join("\n");
      const code = element("pre", "code", text);
      const block = element("div", "block", numbers, code);
      block.style.setProperty("--lines", String(own.length));
      pane.append(block);
      this.#blocks.push({ code, start: this.#lineStarts[first], text, from: 0, to: 0 });
    }
  }

  /**
   * Such as "line 3" or "lines 3–7".
   * @param {{start: number, stop: number}} span
   */
  lines({ start, stop }) {
    /** @param {number} offset */
    const line = offset => this.#lineStarts.findLastIndex(lineStart => lineStart <= offset) + 1;
    const [first, last] = [line(start), line(Math.max(start, stop - 1))];
    return first === last ? `line ${first}` : `lines ${first}–${last}`;
  }

  /**
   * Marks a span, and scrolls to its start.
   * @param {{start: number, stop: number}} span
   */
  mark({ start, stop }) {
    for (const block of this.#blocks) {
      const { code, text } = block;
      const [from, to] = [start, stop].map(offset => Math.max(0, Math.min(text.length, offset - block.start)));
      if ((from === block.from && to === block.to) || (from === to && block.from === block.to)) continue;
      Object.assign(block, { from, to });
      if (from === to) code.replaceChildren(text);
      else code.replaceChildren(text.slice(0, from), element("mark", "", text.slice(from, to)), text.slice(to));
    }
    const first = this.pane.querySelector("mark")?.getClientRects()[0];
    if (!first) return;
    const frame = this.pane.getBoundingClientRect();
    if (first.top < frame.top || first.bottom > frame.bottom - first.height) {
      this.pane.scrollTop += first.top - frame.top - frame.height / 3;
    }
    if (first.left < frame.left + frame.width / 10 || first.left > frame.right - frame.width / 5) {
      this.pane.scrollLeft += first.left - frame.left - frame.width / 2;
    }
  }

  /**
   * The offset of the character under the pointer.
   * @param {MouseEvent} event
   */
  offsetAt({ clientX, clientY }) {
    // A caret goes to the nearest gap, which for the right half of a character is after it.
    const x = clientX - parseFloat(getComputedStyle(this.pane).fontSize) * 0.3;
    const caret = document.caretPositionFromPoint?.(x, clientY);
    const range = caret ? null : document.caretRangeFromPoint(x, clientY);
    const node = caret?.offsetNode ?? range?.startContainer;
    const block = node && this.#blocks.find(({ code }) => code.contains(node));
    if (!block) return undefined;
    const before = new Range();
    before.setStart(block.code, 0);
    before.setEnd(node, caret?.offset ?? range?.startOffset ?? 0);
    return block.start + before.toString().length;
  }
}
