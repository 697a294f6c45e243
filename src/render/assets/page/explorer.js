// The page of a program: connects its tabs, buttons, keys and pointer to the derivation in the frame.

import { listenForGestures } from "./camera.js";
import { showDetails } from "./details.js";
import { announce, byId, counted, element } from "./dom.js";
import { Font } from "./measure.js";
import { SearchIndex } from "./search.js";
import { SourceListing } from "./source.js";
import { NONE, Tree, cycle } from "./tree.js";
import { TreeView } from "./view.js";

/** @import { ProgramData } from "./data.js" */

const ZOOM_STEP = 1.25;
const PAN_STEP = 120;
/** A search waits this many milliseconds for the next letter. */
const TYPING_PAUSE = 150;

export class Explorer {
  #searchBox = /** @type {HTMLInputElement} */ (byId("search"));
  #help = /** @type {HTMLDialogElement} */ (byId("help"));
  #query = "";
  /** @type {number[]} */
  #found = [];

  /** @param {ProgramData} data With at least one derivation. */
  constructor(data) {
    const fonts = { text: new Font(byId("canvas")), label: new Font(byId("label-sample")) };
    this.listing = new SourceListing(byId("source"), data.source);
    this.index = new SearchIndex(data.spellings);
    /** @type {(tree: Tree, at: number) => void} */
    const describe = (tree, at) => showDetails(this.listing, tree, at);
    this.views = data.derivations.map(derivation => new TreeView(new Tree(derivation), fonts, describe));
    this.tabs = this.views.map((view, at) => this.#createTab(view, at));
    this.view = this.views.find(({ tree }) => tree.failures.length) ?? this.views[0];
  }

  start() {
    byId("tabs").append(...this.tabs);
    this.#show(this.view);
    this.#listenToButtons();
    this.#listenToPointer();
    this.#listenToSearchBox();
    document.addEventListener("keydown", event => this.#onKey(event));
    new ResizeObserver(() => this.view.frameResized()).observe(byId("tree"));
    byId("tree").focus();
  }

  /**
   * @param {TreeView} view
   * @param {number} at
   */
  #createTab(view, at) {
    const tab = element("button", "", view.tree.data.kind);
    if (view.tree.failures.length) tab.append(element("span", "failing", " ✗"));
    tab.id = `tab-${at}`;
    tab.role = "tab";
    tab.setAttribute("aria-controls", "frame");
    tab.addEventListener("click", event => {
      this.#show(view);
      if (event.detail) byId("tree").focus();
    });
    tab.addEventListener("keydown", ({ key }) => {
      if (key === "ArrowRight" || key === "ArrowLeft") this.#showNextTab(key === "ArrowRight" ? 1 : -1).focus();
    });
    return tab;
  }

  /** @param {1 | -1} direction */
  #showNextTab(direction) {
    const next = (this.views.indexOf(this.view) + direction + this.views.length) % this.views.length;
    this.#show(this.views[next]);
    return this.tabs[next];
  }

  /** @param {TreeView} view */
  #show(view) {
    this.view = view;
    const { failures, steps, data } = view.tree;
    const shown = this.views.indexOf(view);
    this.tabs.forEach((tab, at) => {
      tab.ariaSelected = String(at === shown);
      tab.tabIndex = at === shown ? 0 : -1;
    });
    byId("frame").setAttribute("aria-labelledby", this.tabs[shown].id);
    byId("tree").ariaLabel = `The ${data.kind} derivation`;
    byId("failure").hidden = !failures.length;
    byId("failure").textContent = `✗ ${counted(failures.length, "failing step")}`;
    byId("remarks").textContent = data.remarks.join(" ") || counted(steps.length, "step");
    view.show();
    this.#search();
  }

  /** Marks the steps that match the search box. */
  #search() {
    this.#query = this.#searchBox.value;
    this.#found = this.index.find(this.view.tree, this.#query);
    this.view.matches = new Set(this.#found);
    this.view.draw();
    this.#countMatches();
  }

  #countMatches() {
    const [place, count] = [this.#found.indexOf(this.view.tree.selected) + 1, this.#found.length];
    const total = count.toLocaleString("en");
    const summary = place ? `${place.toLocaleString("en")} of ${total}` : `${count ? total : "none"} found`;
    byId("matches").textContent = this.#query.trim() && summary;
  }

  /**
   * Goes to the next match. For a new query, that may be the selected step itself.
   * @param {1 | -1} direction
   */
  #goToMatch(direction) {
    const isNew = this.#query !== this.#searchBox.value;
    if (isNew) this.#search();
    this.view.jumpTo(cycle(this.#found, this.view.tree.selected - (isNew ? direction : 0), direction));
    this.#countMatches();
  }

  /** @param {1 | -1} direction */
  #goToFailure(direction) {
    const { failures, selected } = this.view.tree;
    if (!failures.length) announce("No step fails.");
    this.view.jumpTo(cycle(failures, selected, direction));
  }

  /** @param {1 | -1} direction */
  #goToOccurrence(direction) {
    const { tree } = this.view;
    this.view.jumpTo(cycle(tree.occurrences(tree.selected), tree.selected, direction));
  }

  #toggleDetails() {
    byId("details").hidden = !byId("details").hidden;
    byId("toggle-details").ariaPressed = String(!byId("details").hidden);
  }

  #listenToButtons() {
    const actions = {
      "previous-match": () => this.#goToMatch(-1),
      "next-match": () => this.#goToMatch(1),
      failure: () => this.#goToFailure(1),
      "unfold-all": () => this.view.unfoldEverything(),
      overview: () => this.view.reset(),
      "zoom-out": () => this.view.zoomBy(1 / ZOOM_STEP),
      "zoom-in": () => this.view.zoomBy(ZOOM_STEP),
      fit: () => this.view.fit(),
      "toggle-details": () => this.#toggleDetails(),
      "show-help": () => this.#help.showModal(),
    };
    for (const [id, action] of Object.entries(actions)) {
      byId(id).addEventListener("click", event => {
        // After a click with the pointer, the arrow keys go on working.
        if (event.detail) byId("tree").focus();
        action();
      });
    }
  }

  #listenToSearchBox() {
    let timer = 0;
    this.#searchBox.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.#query !== this.#searchBox.value && this.#goToMatch(1), TYPING_PAUSE);
    });
    this.#searchBox.addEventListener("keydown", event => {
      if (event.key === "Enter") this.#goToMatch(event.shiftKey ? -1 : 1);
      else if (event.key === "Escape") byId("tree").focus();
      else return;
      event.preventDefault();
    });
  }

  #listenToPointer() {
    const frame = byId("tree");
    /** @type {(event: Event, selector: string) => HTMLElement | null} */
    const closest = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);
    /** @param {Event} event */
    const stepOf = event => Number(closest(event, ".step")?.dataset.step ?? NONE);

    listenForGestures(frame, change => this.view.move(change));
    // A step that slides under a resting pointer is not pointed at, so this is no `pointerover`.
    frame.addEventListener("pointermove", event => event.buttons || this.view.pointAt(stepOf(event)));
    frame.addEventListener("pointerleave", () => this.view.pointAt(NONE));
    frame.addEventListener("click", event => {
      if (stepOf(event) === NONE) return;
      this.view.pick(stepOf(event));
      if (event.detail === (closest(event, ".label, .badge") ? 1 : 2)) this.view.toggle();
    });
    byId("source").addEventListener("click", event => {
      const { tree } = this.view;
      const first = tree.stepAt(this.listing.offsetAt(event) ?? NONE);
      if (first === NONE || !getSelection()?.isCollapsed) return;
      const all = tree.occurrences(first);
      this.view.jumpTo(all.includes(tree.selected) ? cycle(all, tree.selected, 1) : first);
      frame.focus();
    });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const isTyping = event.target === this.#searchBox;
    // AltGr, which some keyboards need for brackets, counts as Ctrl and Alt.
    const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    if (isTyping || isShortcut || this.#help.open) return;
    const key = event.shiftKey && event.key.startsWith("Arrow") ? `Shift+${event.key}` : event.key;
    const isInTree = event.target === byId("tree") || event.target === document.body;
    const action = this.#pageKeys()[key] ?? (isInTree ? this.#treeKeys()[key] : undefined);
    if (!action) return;
    event.preventDefault();
    action();
  }

  /** @returns {Partial<Record<string, () => void>>} */
  #pageKeys() {
    const { view } = this;
    return {
      "/": () => {
        this.#searchBox.focus();
        this.#searchBox.select();
      },
      n: () => this.#goToMatch(1),
      N: () => this.#goToMatch(-1),
      f: () => this.#goToFailure(1),
      F: () => this.#goToFailure(-1),
      "]": () => this.#goToOccurrence(1),
      "[": () => this.#goToOccurrence(-1),
      "*": () => view.unfoldSelected(),
      a: () => view.unfoldEverything(),
      o: () => view.reset(),
      "+": () => view.zoomBy(ZOOM_STEP),
      "=": () => view.zoomBy(ZOOM_STEP),
      "-": () => view.zoomBy(1 / ZOOM_STEP),
      0: () => view.fit(),
      1: () => view.zoomBy(1 / view.camera.zoom),
      t: () => this.#showNextTab(1),
      d: () => this.#toggleDetails(),
      "?": () => this.#help.showModal(),
    };
  }

  /**
   * The keys that mean something else on a button or in a pane that scrolls.
   * @returns {Partial<Record<string, () => void>>}
   */
  #treeKeys() {
    const { view } = this;
    const { steps, selected } = view.tree;
    return {
      ArrowUp: () => view.goUp(),
      ArrowDown: () => view.goDown(),
      ArrowLeft: () => view.goSideways(-1),
      ArrowRight: () => view.goSideways(1),
      "Shift+ArrowUp": () => view.move(camera => camera.pan(0, PAN_STEP)),
      "Shift+ArrowDown": () => view.move(camera => camera.pan(0, -PAN_STEP)),
      "Shift+ArrowLeft": () => view.move(camera => camera.pan(PAN_STEP, 0)),
      "Shift+ArrowRight": () => view.move(camera => camera.pan(-PAN_STEP, 0)),
      PageDown: () => view.select(Math.min(selected + 1, steps.length - 1)),
      PageUp: () => view.select(Math.max(selected - 1, 0)),
      Home: () => view.select(0),
      End: () => view.select(steps.length - 1),
      Enter: () => view.toggle(),
      " ": () => view.toggle(),
      Backspace: () => view.goBack(),
    };
  }
}
