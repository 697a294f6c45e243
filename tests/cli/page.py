"""Drives the pages in a folder in headless Chromium. A second argument is a folder for screenshots."""

import os
import pathlib
import shutil
import sys

from playwright.sync_api import expect, sync_playwright

folder = pathlib.Path(sys.argv[1])
selected = '.row[aria-selected="true"]'


def visit(name):
    page.goto((folder / name).resolve().as_uri())


def screenshot(name):
    if len(sys.argv) > 2:
        page.screenshot(path=f"{sys.argv[2]}/{name}.png")


def folding_and_keys():
    visit("countdown.html")
    page.get_by_role("tab", name="evaluation").click()
    rows = page.locator(".row").count()
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".row")).to_have_count(1)
    page.keyboard.press("ArrowRight")
    expect(page.locator(".row")).to_have_count(rows)
    page.keyboard.press("ArrowDown")
    expect(page.locator(selected)).to_contain_text("Function")
    page.keyboard.press("r")
    expect(page.locator("#schema")).to_contain_text("γ ⊢ r ⇓ o")
    page.keyboard.press("Escape")


def source_and_tree_point_at_each_other():
    point = page.evaluate("""() => {
        const range = new Range(), text = [...$("source").childNodes].map(node => node.firstChild ?? node).find(node => node.data?.includes("+"));
        range.setStart(text, text.data.indexOf("+"));
        range.setEnd(text, text.data.indexOf("+") + 1);
        const box = range.getBoundingClientRect();
        return [box.x + box.width / 2, box.y + box.height / 2];
    }""")
    page.mouse.click(*point)
    expect(page.locator(selected)).to_contain_text("n + n")
    expect(page.locator(".row.hover")).to_contain_text("Plus")
    page.locator(".row", has_text="Greater").first.hover()
    expect(page.locator("#source mark")).to_have_text("n-- > 1")
    page.locator(f"{selected} .name").first.hover()
    expect(page.locator("#tip")).to_contain_text("{n := 1}.{twice := null}")
    screenshot("light")
    page.locator(f"{selected} .label").click()
    expect(page.locator("#schema")).to_contain_text("⟨u + v, γ″⟩")
    page.keyboard.press("Escape")


def a_failure_is_open_and_marked():
    visit("zero.html")
    expect(page.locator(f"{selected}.failed")).to_contain_text("Binary")
    expect(page.locator("#source mark")).to_have_text("10 / n")
    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(background) != light
    screenshot("dark")
    page.click("#theme")
    assert page.evaluate(background) == light


def text_stays_text():
    visit("markup.html")
    page.keyboard.press("*")
    assert page.locator("img").count() == 0 and page.title() == "markup.cc"
    page.keyboard.press("ArrowDown")
    assert page.locator("#source mark").inner_text().startswith("int main")


def only_rows_in_sight_are_drawn():
    visit("large.html")
    page.keyboard.press("*")
    assert page.evaluate("tree.rows.length") > 100_000
    page.keyboard.press("End")
    expect(page.locator(selected)).to_be_in_viewport()
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    screenshot("large")


def the_rule_book():
    visit("rules.html")
    expect(page.locator("figure", has_text="WhileReturn")).to_have_count(1)


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), chromium_sandbox=os.geteuid() != 0)
    page = browser.new_context(viewport={"width": 1200, "height": 700}, offline=True).new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    folding_and_keys()
    source_and_tree_point_at_each_other()
    a_failure_is_open_and_marked()
    text_stays_text()
    only_rows_in_sight_are_drawn()
    the_rule_book()
    assert not faults, faults
