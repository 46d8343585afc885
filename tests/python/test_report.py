import json
import pickle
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


def text_of(browser, name):
    return browser.find_element(By.ID, name).text


def drawn_texts(browser):
    return browser.execute_script(
        """const texts = [];
        CanvasRenderingContext2D.prototype.fillText = (text) => texts.push(text);
        drawGantt();
        return texts;"""
    )


def test_setups_fullness_and_the_deadline_are_drawn(browser, folder):
    long_name = "tests/" + "folder/" * 30 + "test_end"
    result = loadstone.solve(
        loadstone.Instance([[3], [3]], jobs=[long_name, "other"]),
        demand={HOSTILE: [1, 2]},
        capacity={HOSTILE: 4},
        needs=[["<b>db"], ["<b>db"]],
        setup_times=4,
        deadline=20,
    )
    result.write("report.html")
    browser.get((folder / "report.html").as_uri())
    assert text_of(browser, "gauges").startswith(f"{HOSTILE} 75% 75%")
    assert "deadline of 20 is met by 1 machine" in text_of(browser, "deadline")
    assert "<b>db" in text_of(browser, "colours")
    rows = [row.text.split()[-3:] for row in browser.find_elements(By.CSS_SELECTOR, "#rows tr")]
    assert rows == [["4", "7", "3"], ["7", "10", "3"]]

    chart = browser.find_element(By.ID, "gantt")
    webdriver.ActionChains(browser).move_to_element_with_offset(chart, -0.38 * chart.size["width"], 0).perform()
    assert text_of(browser, "tip").startswith("setup <b>db\n0 to 4")
    has_red = """const {data} = arguments[0].getContext("2d").getImageData(0, 60, arguments[0].width, 1);
        return data.join().includes("213,94,0,255");"""
    assert browser.execute_script(has_red, chart)
    texts = drawn_texts(browser)
    assert {"<b>db", "other", "75%"} <= set(texts)
    assert any(text.startswith("…") and text.endswith("/test_end") for text in texts)
    assert not browser.find_elements(By.CSS_SELECTOR, "img, b")
    assert not browser.get_log("browser")


@pytest.mark.parametrize(
    ("name", "text", "makespan"),
    [
        ("t.csv", "job,time\na,1:30:00\nb,5 min\n", "1 h 35 min"),
        ("t.csv", "job,Time (min)\na,90\nb,5.5\n", "1 h 35 min 30 s"),
        ("t.csv", "job,wall_ms\na,90\nb,5\n", "95 ms"),
        ("t.xml", '<testsuite><testcase name="a" time="61.5"/></testsuite>', "1 min 1.5 s"),
        (".ninja_log", "# ninja log v5\n0\t90000\t1\ta.o\t1a\n", "1 min 30 s"),
        ("t.csv", "job,time\na,5400\n", "5,400"),
        ("t.csv", "job,gpu_s,cpu_s\na,5400,6000\n", "5,400"),
    ],
)
def test_times_are_durations_only_where_their_unit_is_known(browser, folder, name, text, makespan):
    (folder / name).write_text(text)
    pickle.loads(pickle.dumps(loadstone.solve(name))).write("report.html")
    browser.get((folder / "report.html").as_uri())
    assert text_of(browser, "makespan") == makespan
    assert not browser.get_log("browser")


def test_a_plan_that_broke_a_rule_is_reported(browser, folder):
    loadstone.replan([6, 2, 2], [0, 1, 1], count=2, apart=["", "r", "r"], output="report.html")
    browser.get((folder / "report.html").as_uri())
    assert "With no moves the plan breaks a rule" in text_of(browser, "prediction-text")
