// The widths of texts, known without putting them on the page.

/** Glyphs are measured this many times as large, since browsers round at small sizes. */
const MAGNIFICATION = 10;

export class Font {
  /** @type {Map<string, number>} */
  #widths = new Map();
  #context = document.createElement("canvas").getContext("2d");

  /** @param {Element} sample An element that is set in this font. */
  constructor(sample) {
    const { fontSize, fontFamily } = getComputedStyle(sample);
    this.size = parseFloat(fontSize);
    if (this.#context) this.#context.font = `${this.size * MAGNIFICATION}px ${fontFamily}`;
  }

  /**
   * The style sheet turns kerning off, so a text is as wide as its characters together.
   * @param {string} text
   */
  width(text) {
    let sum = 0;
    for (const character of text) sum += this.#widths.get(character) ?? this.#measure(character);
    return sum;
  }

  /** @param {string} character */
  #measure(character) {
    const width = this.#context ? this.#context.measureText(character).width / MAGNIFICATION : this.size;
    this.#widths.set(character, width);
    return width;
  }
}
