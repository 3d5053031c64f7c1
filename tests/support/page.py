"""Uses pages from `--emit=html` in headless Chromium as a person would, and prints what they show.

Each line of standard input is a method of Reader and its arguments, quoted as in a shell. Any
message on the browser's console, and any request beyond the page itself, is printed too.

This makes docs/page.png again, with `ipl` on the PATH:

    /usr/bin/python3 tests/support/page.py --picture docs/page.png
"""
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"]
PANES = ["source", "ir", "llvm", "assembly"]
LEAST_CONTRAST = 4.5

ROWS_IN_VIEW = """
const view = document.querySelector(`#${arguments[0]} .lines`).getBoundingClientRect();
return [...document.querySelectorAll(`#${arguments[0]} ${arguments[1]}`)].filter((row) => {
  const {top, bottom} = row.getBoundingClientRect();
  return top >= view.top - 1 && bottom <= view.bottom + 1 && bottom > top;
});"""

# Each colour of code on each background that a row can have, and the colours of the bars.
COLOUR_PAIRS = """
const paint = (value) => {
  const probe = document.body.appendChild(document.createElement("span"));
  if (value.startsWith("band")) probe.className = value;
  if (value.startsWith(".")) probe.className = value.slice(1);
  else probe.style.color = `var(--${value.replace(/-\\d/, "")})`;
  const {color} = getComputedStyle(probe);
  probe.remove();
  return color;
};
const inks = ["ink", "faint", ".comment", ".string", ".keyword", ".type", ".number", ".name"];
const papers = ["paper", "chrome", "lit", "added", "added-part", "removed", "removed-part",
                "band-0", "band-1", "band-2", "band-3", "band-4", "band-5"];
return [...inks.flatMap((ink) => papers.map((paper) => [ink, paper])), ["accent", "paper"],
        ["added-edge", "added"], ["added-edge", "lit"], ["removed-edge", "removed"],
        ["removed-edge", "lit"], ["paper", "removed-edge"]]
  .map(([ink, paper]) => [ink, paper, paint(ink), paint(paper)]);"""

PICTURED_PROGRAM = """\
// Adds up the odd squares.
function square(n : int) : int {
  return n * n
}

function main(limit : int) : int {
  let total = 0
  for n in range(1, limit) {
    if n % 2 == 1 then
      total = total + square(n)
  }
  return total
}
"""


def luminance(colour):
    parts = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
              for part in parts]
    return sum(weight * part for weight, part in zip([0.2126, 0.7152, 0.0722], linear))


def contrast(first, second):
    darker, lighter = sorted([luminance(first), luminance(second)])
    return (lighter + 0.05) / (darker + 0.05)


def program(name):
    return shutil.which(name) or sys.exit(f"{name} is not on the PATH")


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    # Chromium refuses to start as root with its sandbox on.
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(program("chromedriver")), options=options)


class Reader:
    def __init__(self, browser):
        self.browser = browser
        self.run = browser.execute_script
        self.addresses = {"data:,"}
        self.size(1400, 700)

    def element(self, selector):
        return self.browser.find_element("css selector", selector)

    def rows(self, pane, selector):
        return self.run(ROWS_IN_VIEW, pane, selector)

    def texts(self, pane, selector):
        return self.run("return arguments[0].map((row) => row.textContent)",
                        self.rows(pane, selector))

    def report_trouble(self):
        for entry in self.browser.get_log("browser"):
            print("console:", entry["message"])
        for entry in self.browser.get_log("performance"):
            event = json.loads(entry["message"])["message"]
            if event["method"] == "Network.requestWillBeSent":
                address = event["params"]["request"]["url"]
                is_ours = event["params"]["documentURL"].startswith("file:")
                if is_ours and address not in self.addresses:
                    print("request:", address)

    # What a person does.

    def open(self, path):
        address = Path(path).resolve().as_uri()
        self.addresses.add(address)
        self.point_at(self.element("html"), 0, 0)
        self.browser.get(address)
        WebDriverWait(self.browser, 30, 0.02).until(
            lambda _: "Loading" not in self.element("#status").text)

    def size(self, width, height):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": int(width), "height": int(height), "deviceScaleFactor": 1, "mobile": False})

    def system(self, theme):
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": theme}]})

    def point_at(self, element, across, down, clicks=False):
        left, top = self.run("const {x, y} = arguments[0].getBoundingClientRect(); return [x, y]",
                             element)
        actions = ActionChains(self.browser, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(int(left + across), int(top + down))
        (actions.click() if clicks else actions).perform()

    def point(self, pane, text, clicks=False):
        index = next(i for i, row in enumerate(self.texts(pane, ".row")) if text in row)
        self.point_at(self.rows(pane, ".row")[index], 60, 8, clicks)

    def click(self, pane, text):
        self.point(pane, text, clicks=True)

    def press(self, selector):
        self.element(selector).click()

    def choose(self, pane, text):
        menu = Select(self.element(f"#{pane} select"))
        next(option for option in menu.options if text in option.text).click()

    def keys(self, *keys):
        """A word in capitals, such as ENTER, is a key's name, and any other is typed."""
        typed = [getattr(Keys, key, key) for key in keys]
        ActionChains(self.browser).send_keys(*typed).perform()

    def drag(self, pane, pixels):
        grip = self.element(f"#{pane} .grip")
        ActionChains(self.browser, duration=0).drag_and_drop_by_offset(
            grip, int(pixels), 0).perform()

    def screenshot(self, path):
        self.browser.save_screenshot(path)

    # What a person sees.

    def text(self, selector):
        print(self.run("return arguments[0].textContent", self.element(selector)))

    def code(self, pane):
        print(*self.texts(pane, ".row"), sep="\n")

    def title(self):
        print(self.browser.title)

    def count(self, selector, most=None):
        found = self.run("return document.querySelectorAll(arguments[0]).length", selector)
        print(f"{selector}:", f"at most {most}" if most and found <= int(most) else found)

    def lit(self, pane, pattern=None):
        """With a pattern, just the first match: the rest may depend on LLVM's version."""
        texts = [text.strip() for text in self.texts(pane, ".lit")]
        if pattern:
            texts = re.findall(pattern, "\n".join(texts))[:1]
        print(f"{pane}:", " | ".join(texts) or "nothing")

    def lit_panes(self):
        print("lit in", *[pane for pane in PANES if self.rows(pane, ".lit")])

    def changes(self, pane):
        for row in self.rows(pane, ":is(.added, .removed).row"):
            print(row.get_attribute("data-gutter")[-1], row.get_attribute("textContent").strip())

    def chosen(self, pane, pattern=".*"):
        text = Select(self.element(f"#{pane} select")).first_selected_option.text
        print(f"{pane} shows", *re.findall(pattern, text)[:1])

    def focus(self):
        """As a screen reader would have it, and whether it has a ring."""
        element = self.browser.switch_to.active_element
        words = [element.aria_role, element.accessible_name]
        if row := element.get_attribute("aria-activedescendant"):
            element = self.element(f"#{row}")
            words.append(f"at {element.get_attribute('textContent').strip()!r}")
        has_ring = element.value_of_css_property("outline-style") != "none"
        print("focus:", *words, "with a ring" if has_ring else "with no ring")

    def theme(self):
        pairs = self.run(COLOUR_PAIRS)
        background = self.element(".pane").value_of_css_property("background-color")
        faint = [f"{ink} on {paper}" for ink, paper, *colours in pairs
                 if contrast(*colours) < LEAST_CONTRAST]
        print("dark," if luminance(background) < 0.5 else "light,",
              f"too faint: {', '.join(faint)}" if faint else "all legible")

    def widest(self):
        print("widest:", max(PANES, key=lambda pane: self.element(f"#{pane}").rect["width"]))

    def layout(self):
        boxes = [pane.rect for name in PANES if (pane := self.element(f"#{name}")).is_displayed()]
        fits = self.run("const {scrollWidth, scrollHeight} = document.documentElement;"
                        "return scrollWidth <= innerWidth && scrollHeight <= innerHeight")
        print(len({box["x"] for box in boxes}), "across,", len({box["y"] for box in boxes}),
              "down,", "within the window" if fits else "overflowing")


def take_picture(reader, path):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "squares.ipl").write_text(PICTURED_PROGRAM)
        subprocess.run(["ipl", "build", "--emit=html", "squares.ipl", "-o", "squares.html"],
                       cwd=folder, check=True)
        reader.size(1440, 600)
        reader.open(Path(folder, "squares.html"))
        reader.drag("source", -35)
        reader.drag("ir", -20)
        reader.drag("llvm", -25)
        reader.point("source", "total + square")
        reader.screenshot(path)


def main():
    with start_browser() as browser:
        reader = Reader(browser)
        if sys.argv[1:2] == ["--picture"]:
            take_picture(reader, sys.argv[2])
        else:
            for name, *arguments in filter(None, map(shlex.split, sys.stdin)):
                getattr(reader, name)(*arguments)
        reader.report_trouble()


if __name__ == "__main__":
    main()
