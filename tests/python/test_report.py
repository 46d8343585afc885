import json
import shutil

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import loadstone

HOSTILE = "</script><img src=x onerror=\"document.title='owned'\"><!--"


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in (
        "--headless",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--window-size=1100,1000",
    ):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def jobs_listed(browser):
    return [cell.text for cell in browser.find_elements(By.CSS_SELECTOR, "#rows td:first-child")]


def test_a_proof_names_the_pins_and_the_cap_that_it_rests_on(browser, folder):
    def meaning(**options):
        result = loadstone.solve("times.csv", output="report.html", **options)
        browser.get((folder / "report.html").as_uri())
        return browser.find_element(By.ID, "meaning").text, str(result), json.loads(result.to_json())

    page, summary, fields = meaning(pin={"lint": "big"}, prediction=[0, 0, 0], max_moves=0)
    conditions = "schedule that keeps the 1 pin and moves at most 0 jobs"
    assert f"no {conditions} finishes earlier" in page
    assert conditions in summary
    assert (fields["pinned"], fields["max_moves"]) == (1, 0)
    assert "no schedule finishes earlier" in meaning()[0]


def test_search_hover_and_hostile_names(browser, folder):
    instance = loadstone.Instance(
        [[7, 12], [2, 1], [4, 5]], jobs=[HOSTILE, "lint", "test"], machines=["<b>big", "small"]
    )
    loadstone.solve(instance, prediction=[0, 1, 0], output="report.html")
    browser.get((folder / "report.html").as_uri())
    assert browser.find_element(By.ID, "makespan").text == "7"
    assert jobs_listed(browser) == ["test", HOSTILE, "lint"]

    webdriver.ActionChains(browser).move_to_element_with_offset(browser.find_element(By.ID, "gantt"), 0, -25).perform()
    assert HOSTILE in browser.find_element(By.ID, "tip").text
    browser.find_element(By.ID, "search").send_keys("SMALL")
    assert jobs_listed(browser) == ["test", "lint"]
    browser.find_element(By.ID, "only-moved").click()
    assert jobs_listed(browser) == ["test"]

    assert browser.title == "Loadstone schedule"
    assert not browser.find_elements(By.CSS_SELECTOR, "img, b")
    assert not browser.get_log("browser")


@pytest.mark.parametrize("jobs", [0, 100_000])
def test_extreme_sizes_stay_small_and_usable(browser, folder, jobs):
    loadstone.solve(np.random.default_rng(0).integers(1, 1000, (jobs, 20)), gap=0.01, output="report.html")
    assert (folder / "report.html").stat().st_size < 2_000_000
    browser.get((folder / "report.html").as_uri())
    browser.find_element(By.ID, "search").send_keys("J99999")
    assert jobs_listed(browser) == ["J99999"][:jobs]
    assert not browser.get_log("browser")


def test_estimated_jobs_and_groups_are_marked(browser, folder):
    times = [[1, 2], [2, 4], [np.nan, 60]]
    loadstone.solve(times, estimate=True, group_by=["pair", "pair", "lone"], output="report.html")
    browser.get((folder / "report.html").as_uri())
    assert "estimated times" in browser.find_element(By.ID, "estimates").text
    assert "as estimated" in browser.find_element(By.ID, "gap").text
    rows = [row.text.split() for row in browser.find_elements(By.CSS_SELECTOR, "#rows tr")]
    assert [(row[1], row[-1]) for row in rows] == [("pair", "measured"), ("pair", "measured"), ("lone", "estimated")]
    assert browser.get_log("browser") == []
