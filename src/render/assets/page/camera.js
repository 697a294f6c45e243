// Which part of the drawing is in sight, and the gestures that change it.

/** @import { Box } from "./layout.js" */

const LEAST_ZOOM = 0.1;
const MOST_ZOOM = 4;
/** Fitting a small tree enlarges it no more than this. */
const MOST_FITTED_ZOOM = 1.5;
const MARGIN = 20;
/** A pointer that moves fewer pixels than this is clicking. */
const LEAST_DRAG = 5;
const PIXELS_PER_WHEEL_LINE = 30;

export class Camera {
  zoom = 1;
  /** The point of the drawing that is at the top left corner. */
  x = 0;
  y = 0;

  /** @param {HTMLElement} frame */
  constructor(frame) {
    this.frame = frame;
  }

  /** @returns {Box} */
  get sight() {
    const { x, y, zoom, frame } = this;
    return { left: x, top: y, right: x + frame.clientWidth / zoom, bottom: y + frame.clientHeight / zoom };
  }

  /**
   * Moves the drawing by so many pixels.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.x -= right / this.zoom;
    this.y -= down / this.zoom;
  }

  /**
   * Zooms, and keeps one pixel of the frame where it is.
   * @param {number} factor
   * @param {number} [left]
   * @param {number} [top]
   */
  zoomBy(factor, left = this.frame.clientWidth / 2, top = this.frame.clientHeight / 2) {
    this.pan(-left, -top);
    this.zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, this.zoom * factor));
    this.pan(left, top);
  }

  /**
   * The zoom at which `box` fills the frame.
   * @param {Box} box
   */
  zoomToFit({ left, top, right, bottom }) {
    const across = (this.frame.clientWidth - 2 * MARGIN) / (right - left);
    return Math.min(across, (this.frame.clientHeight - 2 * MARGIN) / (bottom - top));
  }

  /**
   * Centres `box`, as large as it fits, and tells whether it does.
   * @param {Box} box
   * @param {number} [least] The least zoom that will do.
   */
  fit(box, least = LEAST_ZOOM) {
    const zoom = this.zoomToFit(box);
    this.zoom = Math.min(MOST_FITTED_ZOOM, Math.max(least, zoom));
    this.centre(box);
    return zoom >= least;
  }

  /** @param {Box} box */
  centre({ left, top, right, bottom }) {
    this.x = (left + right - this.frame.clientWidth / this.zoom) / 2;
    this.y = (top + bottom - this.frame.clientHeight / this.zoom) / 2;
  }

  /**
   * Moves as little as it takes to have `box` in sight, or else its top left corner.
   * @param {Box} box
   */
  include(box) {
    const [{ right, bottom }, margin] = [this.sight, MARGIN / this.zoom];
    this.x = Math.min(this.x + Math.max(0, box.right + margin - right), box.left - margin);
    this.y = Math.min(this.y + Math.max(0, box.bottom + margin - bottom), box.top - margin);
  }

  /**
   * Shows no more of the space around `bounds` than it must.
   * @param {Box} bounds
   */
  fillWith(bounds) {
    const [sight, margin] = [this.sight, MARGIN / this.zoom];
    /** @type {(at: number, size: number, low: number, high: number) => number} */
    const within = (at, size, low, high) =>
      high - low <= size ? (low + high - size) / 2 : Math.max(low, Math.min(at, high - size));
    this.x = within(this.x, sight.right - sight.left, bounds.left - margin, bounds.right + margin);
    this.y = within(this.y, sight.bottom - sight.top, bounds.top - margin, bounds.bottom + margin);
  }

  /**
   * Stops the drawing from being pushed out of the frame.
   * @param {Box} bounds
   */
  stayNear(bounds) {
    const [sight, margin] = [this.sight, (3 * MARGIN) / this.zoom];
    this.x += Math.max(0, bounds.left + margin - sight.right) - Math.max(0, sight.left + margin - bounds.right);
    this.y += Math.max(0, bounds.top + margin - sight.bottom) - Math.max(0, sight.top + margin - bounds.bottom);
  }
}

/**
 * Dragging and the wheel pan. Pinching, and the wheel with Ctrl, zoom.
 * @param {HTMLElement} frame
 * @param {(change: (camera: Camera) => void) => void} move
 */
export function listenForGestures(frame, move) {
  /** @type {Map<number, PointerEvent>} */
  const pointers = new Map();
  /** @type {(factor: number, at: {x: number, y: number}) => void} */
  const zoomAt = (factor, { x, y }) => {
    const { left, top } = frame.getBoundingClientRect();
    move(camera => camera.zoomBy(factor, x - left, y - top));
  };
  /** @type {(a: PointerEvent, b: PointerEvent) => number} */
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

  frame.addEventListener("pointerdown", event => {
    if (event.button === 0) pointers.set(event.pointerId, event);
  });
  frame.addEventListener("pointermove", event => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    if (!frame.classList.contains("dragging") && distance(before, event) < LEAST_DRAG) return;
    // Once the frame has the pointer, letting go is no click on a step.
    frame.setPointerCapture(event.pointerId);
    frame.classList.add("dragging");
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find(pointer => pointer !== event);
    if (other) zoomAt(distance(event, other) / (distance(before, other) || 1), other);
    else move(camera => camera.pan(event.x - before.x, event.y - before.y));
  });
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    addEventListener(type, event => {
      pointers.delete(event.pointerId);
      if (!pointers.size) frame.classList.remove("dragging");
    });
  }

  /** @param {WheelEvent} event */
  const onWheel = event => {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE;
    const [right, down] = [-event.deltaX * unit, -event.deltaY * unit];
    // A notch of a mouse wheel counts for much more than a pinch on a touchpad.
    if (event.ctrlKey || event.metaKey) zoomAt(Math.exp(Math.max(-25, Math.min(25, down)) / 100), event);
    else if (event.shiftKey) move(camera => camera.pan(right + down, 0));
    else move(camera => camera.pan(right, down));
  };
  frame.addEventListener("wheel", onWheel, { passive: false });
}
