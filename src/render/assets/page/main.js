// Where the page starts. `render/html` joins these modules into one script and drops their imports,
// so an import takes one line and no two modules declare the same name.

import { readData } from "./data.js";
import { byId, element } from "./dom.js";
import { Explorer } from "./explorer.js";
import { showBook } from "./rules.js";

function toggleTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

function main() {
  const data = readData();
  document.title = byId("title").textContent = data.title;
  byId("theme").addEventListener("click", toggleTheme);
  if ("book" in data) {
    showBook(data.book, data.declarations);
  } else if (data.derivations.length) {
    new Explorer(data).start();
  } else {
    document.body.className = "book";
    byId("main").replaceChildren(element("p", "remark", "There is no step to show."));
  }
}

main();
