"""Drives the pages in a folder in headless Chromium. A second argument is a folder for screenshots."""

import itertools
import json
import os
import pathlib
import re
import shutil
import sys

from playwright.sync_api import FloatRect, Locator, Page, expect, sync_playwright

FOLDER = pathlib.Path(sys.argv[1])
SELECTED = '.step[aria-selected="true"]'


def visit(page: Page, name: str, tab: str | None = None) -> None:
    page.goto((FOLDER / f"{name}.html").resolve().as_uri())
    if tab:
        page.get_by_role("tab", name=tab).click()


def screenshot(page: Page, name: str) -> None:
    if len(sys.argv) > 2:
        page.screenshot(path=f"{sys.argv[2]}/{name}.png")


def press(page: Page, *keys: str) -> None:
    for key in keys:
        page.keyboard.press(key)


def search(page: Page, query: str) -> None:
    press(page, "/")
    page.keyboard.insert_text(query)
    expect(page.locator("#matches")).to_contain_text(" of ", timeout=30_000)
    press(page, "Escape")


def box(locator: Locator) -> FloatRect:
    found = locator.bounding_box()
    assert found
    return found


def zoom(page: Page) -> int:
    return int((page.locator("#zoom").text_content() or "").rstrip("%"))


def expect_selected(page: Page, rule: str) -> None:
    """The selected step is by `rule`, can be seen, and is what a screen reader takes as focused."""
    expect(page.locator(f"{SELECTED} :is(.label, .badge)")).to_contain_text(rule)
    expect(page.locator(f"{SELECTED} .conclusion")).to_be_in_viewport()
    step = page.locator(SELECTED).get_attribute("id") or ""
    expect(page.get_by_role("tree")).to_have_attribute("aria-activedescendant", step)


DRAWN_STEPS = """() => [...document.querySelectorAll(".step")].map(step => {
    const box = selector => step.querySelector(selector)?.getBoundingClientRect().toJSON();
    const texts = [...step.querySelectorAll(".conclusion, .conditions > *")];
    return {
        level: Number(step.ariaLevel),
        rule: step.querySelector(".label")?.textContent,
        conditions: texts.length - 1,
        conclusion: box(".conclusion"),
        bar: box(".bar"),
        label: box(".label"),
        isWrapped: Boolean(box(".bracket")),
        isClipped: texts.some(text => text.scrollWidth > text.clientWidth),
        boxes: [...texts, step.querySelector(".label, .badge")].map(it => it.getBoundingClientRect().toJSON()),
    };
})"""


def every_inference_has_its_own_premises_over_its_line(page: Page) -> None:
    for name in ["countdown", "forward"]:
        for derivation in json.loads((FOLDER / f"{name}.json").read_text())["derivations"]:
            visit(page, name, derivation["kind"])
            press(page, "a", "0")
            drawn, nodes = page.evaluate(DRAWN_STEPS), derivation["nodes"]
            inferences = [(at, step) for at, step in enumerate(drawn) if step["bar"]]
            for (at, step), node in zip(inferences, nodes, strict=True):
                above = itertools.takewhile(lambda other: other["level"] > step["level"], drawn[at + 1 :])
                premises = [other["conclusion"] for other in above if other["level"] == step["level"] + 1]
                expected = (node["rule"], len(node["premises"]), len(node["conditions"]))
                assert (step["rule"], len(premises), step["conditions"]) == expected, node
                bar = step["bar"]
                assert step["label"]["left"] >= bar["right"] - 1 and not step["isClipped"], node
                for premise in premises:
                    assert bar["left"] - 1 <= premise["left"] and premise["right"] <= bar["right"] + 1, node
                    assert premise["bottom"] <= bar["bottom"] <= step["conclusion"]["top"] + 1, node
                for first, second in itertools.pairwise(premises):
                    is_beside = first["right"] < second["left"] and abs(first["top"] - second["top"]) < 1
                    assert is_beside or step["isWrapped"] and first["bottom"] < second["top"], node
            for a, b in itertools.combinations([it for step in drawn for it in step["boxes"]], 2):
                across = min(a["right"], b["right"]) - max(a["left"], b["left"])
                down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
                assert across < 0.5 or down < 0.5, (name, a, b)


def a_small_derivation_opens_whole(page: Page) -> None:
    visit(page, "countdown")
    expect(page.locator(".badge")).to_have_count(0)
    for label in page.locator(".step .label").all():
        expect(label).to_be_in_viewport(ratio=0.99)
    before = zoom(page)
    assert before >= 60
    screenshot(page, "light")
    page.set_viewport_size({"width": 1900, "height": 1000})
    expect(page.locator("#zoom")).not_to_have_text(f"{before}%")


def keys_move_and_fold(page: Page) -> None:
    visit(page, "countdown")
    press(page, "t")
    expect(page.get_by_role("tab", selected=True)).to_have_text("evaluation")
    steps = page.get_by_role("treeitem")
    count = steps.count()
    press(page, "Enter")
    expect(steps).to_have_count(1)
    expect(steps).to_have_attribute("aria-expanded", "false")
    press(page, "Enter")
    expect(steps).to_have_count(count)
    press(page, "ArrowUp")
    expect_selected(page, "Function")
    expect(page.locator("#rule")).to_contain_text("γ ⊢ r ⇓ o")
    search(page, "WhileTrue")
    for key, rule in [("ArrowUp", "Greater"), ("ArrowRight", "Block"), ("ArrowDown", "WhileTrue")]:
        press(page, key)
        expect_selected(page, rule)
    for key, rule in [("ArrowUp", "Block"), ("ArrowDown", "WhileTrue"), ("]", "WhileFalse"), ("Home", "Program")]:
        press(page, key)
        expect_selected(page, rule)
    press(page, "?")
    expect(page.get_by_role("dialog")).to_be_visible()
    press(page, "Escape")
    expect(page.get_by_role("tree")).to_be_focused()


def the_pointer_folds_pans_and_zooms(page: Page) -> None:
    visit(page, "countdown")
    step = page.locator(".step", has=page.locator(":is(.label, .badge)", has_text="While"))
    conclusion = step.locator(".conclusion")
    before = box(conclusion)
    step.locator(".label").click()
    expect(step).to_have_attribute("aria-expanded", "false")
    assert abs(box(conclusion)["x"] - before["x"]) < 1
    step.locator(".badge").click()
    expect(step).to_have_attribute("aria-expanded", "true")

    conclusion.hover()
    before = box(conclusion)
    x, y = before["x"] + before["width"] / 2, before["y"] + before["height"] / 2
    page.mouse.down()
    page.mouse.move(x - 80, y - 30, steps=4)
    page.mouse.up()
    assert abs(box(conclusion)["x"] - (before["x"] - 80)) < 2
    shown = page.locator("#zoom").inner_text()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(page.locator("#zoom")).not_to_have_text(shown)
    after = box(conclusion)
    assert after["width"] > before["width"] and abs(after["x"] + after["width"] / 2 - (x - 80)) < 2
    press(page, "Shift+ArrowLeft")
    assert box(conclusion)["x"] > after["x"] + 100


def source_and_tree_point_at_each_other(page: Page) -> None:
    visit(page, "countdown", "evaluation")
    point = page.evaluate("""() => {
        const text = document.querySelector("#source mark").firstChild, range = new Range();
        range.setStart(text, text.data.indexOf("+"));
        range.setEnd(text, text.data.indexOf("+") + 1);
        const box = range.getBoundingClientRect();
        return [box.x + box.width / 2, box.y + box.height / 2];
    }""")
    page.mouse.click(*point)
    expect_selected(page, "Plus")
    expect(page.locator("#values")).to_contain_text("{n := 1}.{twice := null}")
    expect(page.locator("#rule")).to_contain_text("⟨u + v, γ″⟩")
    press(page, "a", "0")
    page.locator(".step", has_text="Greater").first.locator(".conclusion").hover()
    expect(page.locator("#source mark")).to_have_text("n-- > 1")
    expect(page.locator("#values")).to_contain_text("{n := 2}")
    page.locator("h1").hover()
    expect(page.locator("#source mark")).to_have_text("n + n")


def a_long_environment_is_shown_by_value(page: Page) -> None:
    visit(page, "blocks")
    search(page, "v4 = 2 ==>")
    bindings = [f"v{at} := {value}" for at, value in enumerate([5, 6, 0, 1, 2] + [0] * 95)]
    expect(page.locator("#values")).to_contain_text("{" + ", ".join(bindings) + "}.{t := 1}")
    expect(page.locator("#values .changed")).to_have_text("v4 := 2")
    expect(page.locator("#values p")).to_have_text(re.compile("New in .*: v4 := 2$"))
    expect(page.locator("#rule .remark")).to_have_text("v can replace γ′(x)")
    screenshot(page, "environment")


def a_cited_premise_leads_to_its_derivation(page: Page) -> None:
    visit(page, "forward", "typing")
    press(page, "a", "0")
    citation = page.locator(".citation").first
    conclusion, step = citation.locator(".conclusion").inner_text(), citation.get_attribute("id") or ""
    citation.locator(".badge").click()
    expect(page.locator(f"{SELECTED}:not(.citation) .conclusion")).to_have_text(conclusion)
    expect_selected(page, "EntryDecl")
    press(page, "Backspace")
    expect(page.locator(SELECTED)).to_have_id(step)
    screenshot(page, "citation")


def failures_are_open_and_marked(page: Page) -> None:
    visit(page, "zero")
    expect_selected(page, "✗ Binary")
    expect(page.locator("#source mark")).to_have_text("10 / n")
    expect(page.locator(f"{SELECTED} .false")).to_be_in_viewport()
    press(page, "Home", "Enter")
    expect(page.locator(".badge")).to_contain_text("✗")
    page.get_by_role("button", name="1 failing step").click()
    expect_selected(page, "✗ Binary")
    visit(page, "several")
    for _ in range(10):
        press(page, "f")
        expect_selected(page, "✗")
        if page.locator("#source mark").inner_text() == "z":
            return
    raise AssertionError("the last error was not reached")


def the_theme_follows_the_system_and_the_button(page: Page) -> None:
    visit(page, "zero")
    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(background) != light
    screenshot(page, "dark")
    page.click("#theme")
    assert page.evaluate(background) == light


def a_narrow_window_holds_everything(page: Page) -> None:
    page.set_viewport_size({"width": 380, "height": 720})
    for name in ["rules", "zero"]:
        visit(page, name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 380, name
    expect_selected(page, "✗ Binary")
    expect(page.locator("#source mark")).to_be_in_viewport()
    screenshot(page, "narrow")


def text_stays_text(page: Page) -> None:
    visit(page, "markup", "evaluation")
    search(page, "<img src=x")
    expect(page.locator("#tree")).to_contain_text("</script><img")
    assert page.locator("img").count() == 0 and page.title() == "markup.cc"
    press(page, "Home", "ArrowUp")
    assert page.locator("#source mark").inner_text().startswith("int main")


def only_steps_in_sight_are_drawn(page: Page) -> None:
    visit(page, "large")
    expect(page.locator("#remarks")).to_contain_text(re.compile(r"1\d\d,\d\d\d steps"))
    search(page, "WhileFalse")
    expect_selected(page, "WhileFalse")
    assert int(page.locator(SELECTED).get_attribute("aria-level") or 0) > 20_000
    expect(page.locator("#values")).to_contain_text("{i := 20000}")
    press(page, "a", "End", "ArrowDown")
    expect_selected(page, "Less")
    assert page.evaluate("document.querySelectorAll('*').length") < 2000
    screenshot(page, "large")


def steps_that_are_left_out_are_counted(page: Page) -> None:
    visit(page, "shallow")
    page.locator(".step.gap .conclusion").first.hover()
    expect(page.locator("#values")).to_contain_text("more steps")


def the_rule_book(page: Page) -> None:
    visit(page, "rules")
    expect(page.locator("figure", has_text="WhileReturn")).to_have_count(1)
    expect(page.get_by_role("button")).to_have_count(1)


TESTS = [
    every_inference_has_its_own_premises_over_its_line,
    a_small_derivation_opens_whole,
    keys_move_and_fold,
    the_pointer_folds_pans_and_zooms,
    source_and_tree_point_at_each_other,
    a_long_environment_is_shown_by_value,
    a_cited_premise_leads_to_its_derivation,
    failures_are_open_and_marked,
    the_theme_follows_the_system_and_the_button,
    a_narrow_window_holds_everything,
    text_stays_text,
    only_steps_in_sight_are_drawn,
    steps_that_are_left_out_are_counted,
    the_rule_book,
]


def main() -> None:
    faults: list[str] = []
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium, chromium_sandbox=os.geteuid() != 0)
        for test in TESTS:
            page = browser.new_page(viewport={"width": 1400, "height": 850}, offline=True)
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("request", lambda request: None if request.url.startswith("file:") else faults.append(request.url))
            try:
                test(page)
            finally:
                assert not faults, (test.__name__, faults)
            page.close()


main()
