"""The page, in a real Chromium."""

import os
import re
import shutil

import numpy as np
import pytest
from helpers import on_a_table, stretch
from phones import Live, pushes, with_gravity_apart
from playwright.sync_api import expect, sync_playwright

from moa_ossl import Model, simulate

NAME = '<img src=x onerror="document.title=1">' + "w" * 20
expect.set_options(timeout=30_000)


@pytest.fixture
def browser():
    if not (path := shutil.which("chromium")):
        verdict = pytest.fail if os.environ.get("MOA_OSSL_REQUIRE_DATA") else pytest.skip
        verdict("there is no chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.mark.parametrize(("width", "touch"), [(360, True), (1200, False)])
def test_the_owner_connects_watches_corrects_and_undoes(browser, tmp_path, width, touch):
    walk = stretch(simulate(users=1, seconds=60).recordings[0], 0)[:3000]
    sensors = with_gravity_apart(np.vstack([on_a_table(30), walk]), -1)
    sent, saved = pushes(sensors), tmp_path / "m.model"
    page = browser.new_page(viewport={"width": width, "height": 740}, has_touch=touch)
    requested, errors = [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda line: errors.append(line.text) if line.type == "error" else None)

    def press(target, **options):
        (target.tap if touch else target.click)(**options)

    def fits():
        return page.evaluate("document.documentElement.scrollWidth") <= width

    with Live("--save", saved) as live:
        page.goto(live.address.rstrip("/"))
        expect(page.locator("#status")).to_have_text("Waiting for the phone")
        expect(page.get_by_label("The push URL")).to_have_value(live.address + "push")
        assert page.get_by_alt_text("QR code").evaluate("image => image.naturalWidth") > 100
        assert fits()

        live.push(sent[:30])
        expect(page.locator("#activity")).to_have_text("Not carried")
        expect(page.locator("#confidence")).to_have_text(re.compile(r"\d+% sure, at 12:00:2"))
        expect(page.get_by_alt_text("QR code")).to_be_hidden()
        expect(page.locator("#apple")).to_have_attribute("aria-pressed", "true")
        press(page.locator("#apple"))
        expect(page.locator("#sign")).to_have_class("note")

        live.push(sent[30:70])
        expect(page.locator("#status")).to_have_text("Data is arriving")
        expect(page.locator("#confidence")).to_contain_text("12:01:")
        strip = page.locator("#whole")
        press(strip, position={"x": 0.8 * strip.bounding_box()["width"], "y": 9})
        page.get_by_label("A new activity").fill(NAME)
        press(page.get_by_role("button", name="Teach"))
        expect(page.locator("#outcome")).to_contain_text("Learned")
        expect(page.locator("#minutes")).to_contain_text(NAME)
        assert Model.load(saved).activities[-1] == NAME
        live.push(sent[70:])
        expect(page.locator("#activity")).to_have_text(NAME)

        press(page.locator("#bouts").get_by_role("button", name="Not carried"))
        assert fits()
        press(page.locator("#known").get_by_role("button", name="Sitting or lying"))
        expect(page.locator("#corrections > div")).to_have_count(2)
        press(page.locator("#corrections > div", has_text=NAME).get_by_role("button"))
        expect(page.locator("#outcome")).to_have_text("Undone.")
        assert [lesson.activity for lesson in Model.load(saved).lessons] == ["SITTING_OR_LYING"]

        assert (errors, page.title()) == ([], "moa-ossl live")
        assert all(url.startswith(live.address[:-1]) for url in requested)
        live.stop()
        expect(page.locator("#status")).to_contain_text("The command has ended")
