"""The page, in a real Chromium."""

import re
from datetime import UTC

import numpy as np
import pytest
from helpers import G, on_a_table, stretch
from phones import NOON, Live, Phyphox, android, pushes, with_gravity_apart
from playwright.sync_api import expect

from moa_ossl import Model, simulate
from moa_ossl.io.moments import WallClock
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_page import to_html
from moa_ossl.recognition.report.day_summary import ReportClock, summarise_day
from moa_ossl.recognition.timeline import Spans

NAME = '<img src=x onerror="document.title=1">' + "w" * 20
expect.set_options(timeout=30_000)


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


def test_a_day_goes_on_over_a_restart_a_break_and_another_phone(browser, tmp_path):
    walk = stretch(simulate(users=1, seconds=60).recordings[0], 0)[:3000]
    options = ("--record", tmp_path / "me", "--token", "token")
    page = browser.new_page(viewport={"width": 360, "height": 740})
    with Live(*options) as live:
        page.goto(live.address)
        live.push(pushes(android(walk)))
        for start, name in ((0, "hopping"), (20, "marching")):
            assert (
                live.ask("correct", {"start": start, "end": start + 20, "activity": name})[0] == 200
            )
        later = pushes(android(walk[:1500], NOON + 600), "second")
        live.push(later[:1])
        expect(page.locator("#status")).to_have_text("Data is arriving")
        expect(page.locator("#now")).to_be_hidden()
        live.push(later[1:])
        expect(page.locator("#confidence")).to_contain_text("12:10:2")
        page.locator("#bouts button").first.click()
        while page.locator("#earlier").is_enabled():
            page.locator("#earlier").click()
        expect(page.locator("#picked")).to_contain_text("90 s of signal")
        old_run = live.state()["run"]
        live.stop()
        expect(page.locator("#not-live")).to_be_visible()
        expect(page.locator("#phone")).to_be_empty()
        expect(page.locator("#restored")).to_be_hidden()
    with Live(*options, "--port", live.url.port) as live:
        expect(page.locator("#outcome")).to_contain_text("started again")
        expect(page.locator("#naming")).to_be_hidden()
        assert live.ask("undo", {"number": 1, "run": old_run})[0] == 400
        expect(page.locator("#date")).to_contain_text("June 1, 2024")
        expect(page.locator("#restored")).to_contain_text(re.compile("before 12:10:.*judged again"))
        expect(page.locator("#restored")).to_be_visible()
        expect(page.locator("#phone")).to_have_text("Waiting for the phone phone.")
        live.push(pushes(android(walk[1000:1500], NOON + 700), "third"))
        expect(page.locator("#activity")).to_have_text(re.compile("hopping|marching"))
        said = page.locator("#activity").text_content()
        page.locator("#corrections > div", has_text=said).get_by_role("button").dblclick(delay=150)
        expect(page.locator("#corrections button:enabled")).to_have_count(1)
        expect(page.locator("#activity")).not_to_have_text(said)
        expect(page.locator("#minutes")).not_to_contain_text(said)

        theirs = pushes(android(walk[:500], NOON + 800), device="guest")
        live.push(pushes(android(walk[:600], NOON + 750), "still sending", period=12))
        assert live.ask("push", theirs[0])[0] == 499
        expect(page.locator("#comes-first")).to_be_visible()
        expect(page.locator("#phone")).to_have_text("Following the phone phone.")
        page.get_by_role("button", name="Follow this phone").click()
        expect(page.locator("#guests")).to_contain_text("If your own phone goes on sending")
        expect(page.locator("#phone")).to_contain_text("guest, in place of phone")
        live.push(theirs)
        expect(page.locator("#other")).to_be_hidden()
        expect(page.locator("#notices")).to_be_empty()
        live.push(pushes(android(walk[:500], NOON + 900), "fourth"))
        expect(page.locator("#phone")).to_have_text("Following the phone phone.")
        expect(page.locator("#confidence")).to_contain_text("12:15:10")
        expect(page.locator("#guests")).to_contain_text("once your own phone has been silent")
        page.get_by_role("button", name="Stop following").click()
        expect(page.locator("#guests")).to_be_empty()
        assert "agree" in live.ask("push", theirs[0])[1]
        page.get_by_role("button", name="It replaces my phone").click()
        expect(page.locator("#phone")).to_have_text("Following the phone guest.")

        with page.expect_popup() as opened:
            page.get_by_role("link", name="report").click()
        expect(opened.value.locator("dd").first).to_have_text("2.2 min")


def test_the_page_says_only_what_holds_loses_no_request_and_follows_the_keyboard(browser):
    walk = stretch(simulate(users=1, seconds=20).recordings[0], 0)[:1000]
    samples, held = np.vstack([walk, on_a_table(50)]), []
    table = np.column_stack([np.arange(len(samples)) / 50, samples[:, :3] * G])
    page = browser.new_page(viewport={"width": 360, "height": 740})
    with Phyphox() as phone:
        phone.open({"accelerometer": table}, [("START", 0, NOON), ("PAUSE", 70, NOON + 70)])
        with Live("--phyphox", phone.address) as live:
            page.goto(live.address)
            expect(page.locator("#phone")).to_contain_text("Waiting for phyphox")
            phone.measure_until(40)
            expect(page.locator("#phone")).to_contain_text("Following phyphox")
            phone.measure_until(71)
            expect(page.locator("#notices")).to_contain_text("phyphox is paused")
            assert page.locator("#status").text_content().startswith("No data for")

            page.locator("#bouts").get_by_role("button", name="Not carried").press("Enter")
            expect(page.locator("#called")).to_have_text("It is now called: Not carried.")
            page.keyboard.press("Escape")
            expect(page.locator("#bouts :focus")).to_contain_text("Not carried")
            page.keyboard.press("Enter")
            page.locator("#known").get_by_role("button", name="Not carried").press("Enter")
            expect(page.locator("#outcome")).to_contain_text("Confirmed")
            expect(page.locator("#bouts :focus")).to_contain_text("Not carried")

            page.route("**/undo", lambda route: held.append(route))
            page.get_by_role("button", name="Undo").click()
            expect(page.locator("#busy")).to_be_visible()
            page.locator("#bouts button").last.press("Enter")
            page.get_by_label("A new activity").fill("marching")
            page.keyboard.press("Enter")
            expect(page.locator("#bouts :focus")).to_contain_text("marching")
            held[0].continue_()
            expect(page.locator("#outcome")).to_have_text(re.compile("Learned.*Undone"))
            expect(page.locator("#busy")).to_be_hidden()
            assert [one["label"] for one in live.state()["corrections"]] == ["marching"]


@pytest.mark.parametrize("width", [360, 1280])
def test_every_table_of_the_report_fits_the_window(browser, everyday, width):
    names = [*everyday.activities, "w" * 60, "a long name of many words for one thing"]
    edges, day = np.arange(3001) * 200.0, Day(keep_runs=True)
    day.extend(Spans(edges[:-1], edges[1:], np.arange(3000) % 11, np.full(3000, 0.6)), names)
    clock, page = (
        ReportClock(WallClock(NOON, UTC)),
        browser.new_page(viewport={"width": width, "height": 740}),
    )
    about = {"recording": "r", "model": "m", "adapting": False, "recognised": "", "moa_ossl": "0"}
    summary = about | {"base": everyday.base} | summarise_day(day, clock)
    page.set_content(to_html(day, clock, everyday, summary).replace("<details", "<details open"))
    rights = page.eval_on_selector_all(
        "td, th", "all => all.map(e => e.getBoundingClientRect().right)"
    )
    assert max(*rights, page.evaluate("document.documentElement.scrollWidth")) <= width
    assert "SITTING_OR_LYING" not in page.content()
