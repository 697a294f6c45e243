"use strict";
// All text reaches the page through text nodes, so none of it is read as markup.

const data = JSON.parse(document.getElementById("data").textContent);
const $ = id => document.getElementById(id);
const ROW = 24;
// Browsers cap the height of an element, so a longer list scrolls faster than it is tall.
const TALLEST = 8e6;
const MOST_PREMISES = 24;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function inference(premises, label, conclusion, state) {
  const parts = [element("div", "premises", ...premises), label, element("div", "conclusion", conclusion)];
  return element("div", `inference ${state}`, ...parts);
}

function figure(rule) {
  const premises = rule.premises.map(premise => element("div", "", premise));
  const picture = inference(premises, element("span", "label", rule.name), rule.conclusion, "");
  return element("figure", "", picture, element("figcaption", "", rule.meaning));
}

/** One derivation, and which of its steps are unfolded. */
class Tree {
  constructor(derivation) {
    Object.assign(this, derivation);
    this.steps = derivation.steps.map(([end, state, text, label, start, stop, isMajor, conditions, cited]) =>
      ({ end, state, text, label, start, stop, isMajor, conditions, cited }));
    this.names = new Map(derivation.definitions.map(([name, value, inFull]) => [name, { value, inFull }]));
    this.open = new Uint8Array(this.steps.length);
    this.flatten();
    this.failure = this.steps.findIndex(step => step.state === "failed");
    this.selected = Math.max(this.failure, 0);
    this.steps.forEach((step, at) => (this.open[at] = step.depth < 4 && at < 400));
    this.open[this.selected] = 1;
    this.reveal(this.selected);
  }

  premises(at) {
    const all = [];
    for (let next = at + 1; next < this.steps[at].end; next = this.steps[next].end) all.push(next);
    return all;
  }

  /** A loop or a sequence nests to the right; its later rounds are listed side by side. */
  flatten() {
    const open = [];
    this.steps.forEach((step, at) => {
      while (open.length && this.steps[open.at(-1)].end <= at) open.pop();
      const below = this.steps[open.at(-1)];
      const isLast = below && below.end === step.end && below.stop === step.stop && at > open.at(-1) + 1;
      step.goesOn = isLast && step.isMajor && below.isMajor;
      step.isBeside = step.goesOn && below.goesOn;
      step.parent = step.isBeside ? below.parent : (open.at(-1) ?? -1);
      step.depth = below ? this.steps[step.parent].depth + 1 : 0;
      if (below) this.steps[step.parent].hasChildren = true;
      open.push(at);
    });
  }

  refresh() {
    const isShown = new Uint8Array(this.steps.length);
    this.rows = [];
    this.steps.forEach(({ parent }, at) => {
      isShown[at] = parent < 0 || (isShown[parent] && this.open[parent]);
      if (isShown[at]) this.rows.push(at);
    });
  }

  reveal(at) {
    for (let above = this.steps[at].parent; above >= 0; above = this.steps[above].parent) this.open[above] = 1;
    this.refresh();
  }

  /** The first step about the smallest phrase at `offset`. */
  stepAt(offset) {
    let [best, size] = [-1, Infinity];
    this.steps.forEach(({ start, stop }, at) => {
      if (start <= offset && offset < stop && stop - start < size) [best, size] = [at, stop - start];
    });
    return best;
  }

  words(text) {
    return text.split(/("(?:[^"\\]|\\.)*"|[\p{L}\p{N}_]+)/u);
  }

  /** `text`, with each name as an element that tells its value. */
  named(text) {
    const part = word => (this.names.has(word) ? element("span", "name", word) : word);
    const made = element("span", "judgment");
    this.words(text).forEach(word => made.append(part(word)));
    return made;
  }

  /** The value of a name; if that is too long, its definition and those that it builds on. */
  explain(name, most = 6) {
    const { value, inFull } = this.names.get(name);
    const earlier = !inFull && most > 1 && this.words(value.slice(0, 40)).find(word => this.names.has(word));
    return `${name} = ${(inFull ?? value).slice(0, 1000)}${earlier ? "\n" + this.explain(earlier, most - 1) : ""}`;
  }
}

let tree;
let pointedAt = null;

function label(step) {
  const text = (step.state === "failed" ? "✗ " : "") + (step.label ?? "") + (step.cited != null ? " (as above)" : "");
  const made = element("button", "label", text);
  made.tabIndex = -1;
  made.onclick = () => showRule(step);
  return made;
}

function showRule(step) {
  const rule = tree.rules.find(rule => rule.name === step.label);
  if (!rule) return;
  $("schema").replaceChildren(figure(rule));
  $("schema").showModal();
}

function row(at, indent) {
  const step = tree.steps[at];
  const twist = element("span", "twist", step.hasChildren ? (tree.open[at] ? "▾" : "▸") : "");
  const isPointedAt = pointedAt && step.start === pointedAt.start && step.stop === pointedAt.stop;
  const made = element("div", `row ${step.state} ${isPointedAt ? "hover" : ""}`, twist, tree.named(step.text), label(step));
  Object.assign(made, { id: `step-${at}`, role: "treeitem", ariaLevel: step.depth + 1, ariaSelected: at === tree.selected });
  if (step.hasChildren) made.ariaExpanded = Boolean(tree.open[at]);
  made.style.paddingLeft = `${indent * 18}px`;
  made.onclick = event => {
    // Drawing again replaces this row, so a double click shows only in the count.
    if (event.target === twist || event.detail === 2) unfold(at, !tree.open[at]);
    select(at);
  };
  made.onmouseenter = () => markSource(step, "hover");
  return made;
}

/** How many pixels of scrolling pass one row. */
function pitch() {
  const hidden = tree.rows.length - $("tree").clientHeight / ROW;
  return hidden > 0 ? (Math.min(tree.rows.length * ROW, TALLEST) - $("tree").clientHeight) / hidden : ROW;
}

function drawRows() {
  const view = $("tree");
  $("extent").style.height = `${Math.min(tree.rows.length * ROW, TALLEST)}px`;
  const position = view.scrollTop / pitch();
  const first = Math.floor(position);
  const rows = tree.rows.slice(first, first + Math.ceil(view.clientHeight / ROW) + 1);
  const depths = rows.map(at => tree.steps[at].depth);
  // Deep in a recursion, indentation counts from the rows in sight.
  const base = Math.max(0, Math.min(...depths) - 4, Math.max(...depths) - 24);
  $("rows").style.top = `${view.scrollTop - (position - first) * ROW}px`;
  $("rows").replaceChildren(...rows.map((at, index) => row(at, Math.max(0, depths[index] - base))));
  view.setAttribute("aria-activedescendant", `step-${tree.selected}`);
}

function drawDetail() {
  const at = tree.steps[tree.selected].cited ?? tree.selected;
  const [step, all] = [tree.steps[at], tree.premises(at)];
  const premises = all.slice(0, MOST_PREMISES).map(premise => {
    const made = element("div", `premise ${tree.steps[premise].state === "failed" ? "false" : ""}`, tree.named(tree.steps[premise].text));
    made.onclick = () => select(premise);
    return made;
  });
  if (all.length > MOST_PREMISES) premises.push(element("div", "remark", `… ${all.length - MOST_PREMISES} more`));
  const conditions = step.conditions.map(([text, fails]) => element("div", fails ? "false" : "", fails ? "✗ " : "", tree.named(text)));
  if (conditions.length) premises.push(element("div", "", ...conditions));
  const texts = [step.text, ...all.slice(0, MOST_PREMISES).map(premise => tree.steps[premise].text), ...step.conditions.map(([text]) => text)];
  const names = new Set(texts.flatMap(text => tree.words(text)).filter(word => tree.names.has(word)));
  const legend = [...names].slice(0, 40).map(name => element("div", "", tree.named(tree.explain(name, 1))));
  if (texts.some(text => text.includes("Σ"))) legend.push(element("div", "", tree.named(`Σ: ${tree.functions.slice(0, 40).join("\n   ")}`)));
  const remarks = tree.remarks.map(remark => element("p", "remark", remark));
  $("detail").replaceChildren(inference(premises, label(step), tree.named(step.text), step.state), element("div", "legend", ...legend), ...remarks);
}

function markSource({ start, stop }, className) {
  const mark = element("mark", className, data.source.slice(start, stop));
  $("source").replaceChildren(data.source.slice(0, start), mark, data.source.slice(stop));
  return mark;
}

function unfold(at, isOpen) {
  tree.open[at] = isOpen;
  tree.refresh();
}

function select(at) {
  if (at === undefined || at < 0) return;
  tree.selected = at;
  if (!tree.rows.includes(at)) tree.reveal(at);
  drawRows();
  const [view, index] = [$("tree"), tree.rows.indexOf(at)];
  view.scrollTop = Math.min(index * pitch(), Math.max(view.scrollTop, (index + 2 - view.clientHeight / ROW) * pitch()));
  drawRows();
  drawDetail();
  markSource(tree.steps[at], "").scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** The step about the phrase under the pointer. */
function stepUnder({ clientX, clientY }) {
  const caret = document.caretPositionFromPoint?.(clientX - 4, clientY);
  const range = caret ? null : document.caretRangeFromPoint(clientX - 4, clientY);
  const [node, offset] = caret ? [caret.offsetNode, caret.offset] : [range?.startContainer, range?.startOffset];
  if (!$("source").contains(node)) return -1;
  const before = new Range();
  before.setStart($("source"), 0);
  before.setEnd(node, offset);
  return tree.stepAt(before.toString().length);
}

function onKey(event) {
  if ($("schema").open || event.ctrlKey || event.metaKey || event.altKey) return;
  const [at, step, index] = [tree.selected, tree.steps[tree.selected], tree.rows.indexOf(tree.selected)];
  const move = by => tree.rows[Math.max(0, Math.min(tree.rows.length - 1, index + by))];
  const [page, isOpen] = [Math.floor($("tree").clientHeight / ROW), step.hasChildren && tree.open[at]];
  const actions = {
    ArrowDown: () => move(1),
    ArrowUp: () => move(-1),
    PageDown: () => move(page),
    PageUp: () => move(-page),
    Home: () => move(-Infinity),
    End: () => move(Infinity),
    ArrowRight: () => step.cited ?? (isOpen ? move(1) : unfold(at, true)),
    ArrowLeft: () => (isOpen ? unfold(at, false) : step.parent),
    Enter: () => unfold(at, !isOpen),
    "*": () => void tree.open.fill(1, at, step.end) || tree.refresh(),
    r: () => showRule(step),
    f: () => tree.failure,
  };
  if (!Object.hasOwn(actions, event.key) || (event.key === "Enter" && event.target.closest("header"))) return;
  event.preventDefault();
  select(actions[event.key]() ?? at);
}

function showTip(event) {
  const tip = $("tip");
  tip.hidden = !event.target.matches(".name");
  if (tip.hidden) return;
  tip.textContent = tree.explain(event.target.textContent);
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(event.clientX, innerWidth - tip.offsetWidth - 8))}px`;
  tip.style.top = `${event.clientY + (event.clientY + tip.offsetHeight + 20 > innerHeight ? -tip.offsetHeight - 12 : 16)}px`;
}

function showDerivations() {
  const trees = data.derivations.map(derivation => new Tree(derivation));
  const tabs = trees.map(({ kind }) => Object.assign(element("button", "", kind), { role: "tab" }));
  const show = index => {
    tree = trees[index];
    tabs.forEach((tab, at) => (tab.ariaSelected = at === index));
    select(tree.selected);
    $("tree").focus();
  };
  tabs.forEach((tab, index) => (tab.onclick = () => show(index)));
  $("tabs").append(...tabs);
  $("numbers").textContent = data.source.replace(/\n$/, "").split("\n").map((_, line) => line + 1).join("\n");
  $("tree").onscroll = window.onresize = drawRows;
  $("source").onclick = event => select(stepUnder(event));
  $("source").onmousemove = event => {
    const step = tree.steps[stepUnder(event)];
    if (step === pointedAt) return;
    pointedAt = step;
    drawRows();
  };
  $("tree").onmouseleave = $("source").onmouseleave = () => {
    pointedAt = null;
    markSource(tree.steps[tree.selected], "");
    document.querySelectorAll(".row.hover").forEach(row => row.classList.remove("hover"));
  };
  $("schema").onclick = () => $("schema").close();
  $("schema").onclose = () => $("tree").focus();
  document.onkeydown = onKey;
  document.onmouseover = showTip;
  show(Math.max(0, trees.findIndex(({ failure }) => failure >= 0)));
}

function showBook() {
  const main = document.querySelector("main");
  main.className = "book";
  main.replaceChildren(...data.book.flatMap((rule, at) =>
    rule.kind === data.book[at - 1]?.kind ? [figure(rule)] : [element("h2", "", rule.kind), figure(rule)]));
  $("keys").textContent = "";
}

document.title = document.querySelector("h1").textContent = data.title;
$("theme").onclick = () => {
  const root = document.documentElement.style;
  const isDark = root.colorScheme ? root.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.colorScheme = isDark ? "light" : "dark";
};
if (data.book) showBook();
else if (data.derivations.length) showDerivations();
