"""A job that runs for long: live redraws, Stop, keep going, and what must not disturb it."""

import contextlib
import re

import psutil
from playwright.sync_api import expect

from tests.browser.test_design import cell, start_typing
from tests.browser.test_upload import send

# With repairs this dear, resilient Benders must visit most designs, so it never ends by itself.
ENDLESS = {
    "sites": 25,
    "variant": "resilient",
    "downtime": 365,
    "repair_factor": 1,
    "method": "benders",
    "time_limit": 600,
}


def cost(app):
    return float(app.see(app.page.get_by_test_id("stMetricValue")).inner_text().replace(",", ""))


def seconds(app):
    return float(re.search(r"([\d.]+) s", app.page.locator(".rs-status-line").inner_text())[1])


def workers_of(server):
    children = psutil.Process(server.pid).children()
    alive = (child for child in children if child.status() != psutil.STATUS_ZOMBIE)
    return [child for child in alive if "ringstar.jobs.worker" in child.cmdline()]


def test_stop_keeps_the_design_and_keep_going_resumes_from_it(app):
    app.open(**ENDLESS, settle=False)
    cost(app)
    app.chart("network").get_by_label("Zoom in").click()
    zoomed = app.locate_site("network", "1")
    app.click("Stop")
    app.see("stopped at")
    app.settle()
    kept, stopped_at = cost(app), seconds(app)
    assert app.locate_site("network", "1") == zoomed

    app.go("Compare")
    app.go("Design")
    app.see("stopped at")
    app.click("Keep going")
    app.see(app.page.locator(".rs-active"))
    assert cost(app) <= kept
    assert seconds(app) >= stopped_at - 0.5
    app.click("Stop")
    app.settle()


def test_a_running_job_disturbs_no_typing_and_outlasts_a_change_of_page(app):
    app.open(**ENDLESS, seed=1, settle=False)
    cost(app)
    app.click("Edit sites")
    app.see("Add a site in the last row")
    cell(app, 1, "name")
    editor = start_typing(app, "Half-ty")
    later = seconds(app) + 2
    expect(app.page.locator(".rs-status-line")).to_contain_text(
        re.compile("|".join(rf"\b{later + more:.0f} s" for more in range(120)))
    )
    expect(editor).to_have_value("Half-ty")
    editor.press("Escape")

    app.go("Compare")
    app.go("Design")
    app.see(app.page.locator(".rs-active"))
    assert seconds(app) >= later
    app.click("Stop")
    app.settle()


def test_an_old_drawing_is_marked_and_a_crash_costs_one_job(app, server):
    app.open(**ENDLESS, seed=2, settle=False)
    before = cost(app)
    workers = workers_of(server)
    for worker in workers:
        worker.suspend()
    try:
        app.fill("Days down a year", 200)
        app.see("drawing out of date")
        expect(app.chart("network")).to_have_css("opacity", "0.35")
    finally:
        for worker in workers:
            with contextlib.suppress(psutil.NoSuchProcess):
                worker.resume()
    expect(app.chart("network")).to_have_css("opacity", "1")
    assert cost(app) < before

    for worker in workers_of(server):
        worker.kill()
    app.click("Try again")
    app.click("Stop")
    app.settle()
    assert cost(app) < before


def test_the_end_of_a_job_leaves_a_dialog_open(app):
    app.open(**{**ENDLESS, "time_limit": 5}, settle=False)
    app.click("Upload")
    send(app.page.get_by_role("dialog"), "three.csv", b"name,x,y\nA,0,0\nB,0,1\nC,1,1")
    app.see("three.csv")
    app.settle()
    app.click("Use these sites")
    app.see("3 sites, with the depot at A")
    expect(app.page.get_by_role("dialog")).to_have_count(0)

    app.click("Generate")
    app.field("Number of sites").fill("9")
    app.click("Use these sites")
    app.see("9 sites, with the depot at 1")
    expect(app.page.get_by_role("dialog")).to_have_count(0)
