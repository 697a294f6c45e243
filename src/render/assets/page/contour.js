// The outlines of drawings, by which premises are pushed together until they nearly touch. This is
// Reingold and Tilford's way to draw a tree in linear time.

/** @typedef {{rows: number, left: number, right: number}} Band Rows that have the same edges. */
/** @typedef {{contour: Contour, width: number}} Drawing A premise, and the width of its conclusion. */

export const PREMISE_GAP = 20;

export class Contour {
  /**
   * From the top down.
   * @type {Band[]}
   */
  #bands = [];
  /** What is to be added to the edges of every band, so that moving them takes one addition. */
  #shift = 0;
  rows = 0;
  left = Infinity;
  right = -Infinity;

  /**
   * @param {number} width
   * @param {number} rows
   */
  static rectangle(width, rows) {
    const contour = new Contour();
    contour.push({ rows, left: -width / 2, right: width / 2 });
    return contour;
  }

  /** @param {number} distance */
  move(distance) {
    this.#shift += distance;
    this.left += distance;
    this.right += distance;
  }

  /**
   * Adds rows at the bottom.
   * @param {Band} band
   */
  push({ rows, left, right }) {
    this.#bands.push({ rows, left: left - this.#shift, right: right - this.#shift });
    this.rows += rows;
    this.left = Math.min(this.left, left);
    this.right = Math.max(this.right, right);
  }

  /**
   * Takes rows off the bottom band.
   * @param {number} rows
   */
  #take(rows) {
    const band = this.#bands[this.#bands.length - 1];
    band.rows -= rows;
    this.rows -= rows;
    if (!band.rows) this.#bands.pop();
    return { left: band.left + this.#shift, right: band.right + this.#shift };
  }

  /**
   * Makes the bottom row reach at least this far.
   * @param {number} left
   * @param {number} right
   */
  widen(left, right) {
    const old = this.rows ? this.#take(1) : { left, right };
    this.push({ rows: 1, left: Math.min(left, old.left), right: Math.max(right, old.right) });
  }

  /**
   * Sets `next` at the right of this contour, and uses up both.
   * @param {Contour} next
   * @returns {[joined: Contour, distance: number]} The whole, and how far `next` has moved.
   */
  join(next) {
    /** @type {Band[]} */
    const shared = [];
    let distance = -Infinity;
    while (this.rows && next.rows) {
      const rows = Math.min(this.#bands[this.#bands.length - 1].rows, next.#bands[next.#bands.length - 1].rows);
      const [own, other] = [this.#take(rows), next.#take(rows)];
      distance = Math.max(distance, own.right + PREMISE_GAP - other.left);
      shared.push({ rows, left: own.left, right: other.right });
    }
    next.move(distance);
    // The taller one is kept, so that the cost is the height of the lower.
    const joined = this.rows ? this : next;
    for (const { rows, left, right } of shared.reverse()) joined.push({ rows, left, right: right + distance });
    return [joined, distance];
  }
}

/**
 * Sets drawings side by side, with their conclusions around 0.
 * @param {Drawing[]} drawings
 */
export function sideBySide(drawings) {
  if (!drawings.length) return { contour: new Contour(), centres: [], width: 0 };
  let contour = drawings[0].contour;
  const centres = [0];
  for (let at = 1; at < drawings.length; at++) [contour, centres[at]] = contour.join(drawings[at].contour);
  const last = drawings.length - 1;
  const [left, right] = [-drawings[0].width / 2, centres[last] + drawings[last].width / 2];
  const middle = (left + right) / 2;
  contour.move(-middle);
  return { contour, centres: centres.map(centre => centre - middle), width: right - left };
}

/**
 * Sets lines of drawings one over another, with their left edges at 0.
 * @param {Drawing[][]} lines From the top down.
 * @returns {{centres: number[], rises: number[], width: number, rows: number}} The middle of each
 *   conclusion, how many rows it is above the lowest, and the size of the whole.
 */
export function stacked(lines) {
  const placed = lines.map(sideBySide);
  const rows = placed.reduce((sum, { contour }) => sum + contour.rows, 0);
  let below = rows;
  return {
    centres: placed.flatMap(({ contour, centres }) => centres.map(centre => centre - contour.left)),
    rises: placed.flatMap(({ contour, centres }) => {
      below -= contour.rows;
      return centres.map(() => below);
    }),
    width: placed.reduce((widest, { contour }) => Math.max(widest, contour.right - contour.left), 0),
    rows,
  };
}
