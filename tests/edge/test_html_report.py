import numpy as np
import plotly.graph_objects as go
import pytest
from playwright.sync_api import sync_playwright

from config.errors import InputError
from edge.common.html_report import HtmlReport
from tests.support import need_program

MARKUP = '</script><a href="x">R&amp;D</a> <b>北'


def test_a_browser_shows_markup_as_text_and_asks_for_nothing_else(tmp_path):
    report = HtmlReport(MARKUP)
    for add in (report.heading, report.paragraph, report.note, report.warning):
        add(MARKUP)
    report.table([MARKUP, "kWh"], [[MARKUP, "1,200"], [None, "-3.5"]])
    for labels in ([MARKUP], np.array([MARKUP])):
        bar = go.Bar(x=labels, y=np.array([1.0]), name=MARKUP, showlegend=True)
        report.figure(go.Figure(bar, {"yaxis_title": MARKUP}), MARKUP)
    path = tmp_path / "report.html"
    report.write(path)

    requests, errors = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=need_program("chromium", "chromium"),
            args=["--disable-background-networking"],
        )
        page = browser.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(path.as_uri(), timeout=120_000)
        for drawn in (".legendtext", ".xtick text", ".ytitle", "figcaption"):
            page.locator(drawn).nth(1).wait_for(state="attached")
            assert page.locator(drawn).all_text_contents() == [MARKUP, MARKUP]
        for written in ("h1", "h2", "p", ".note", "th", "td"):
            assert page.locator(written).first.text_content() == MARKUP
        assert page.locator(".warning").text_content() == f"Warning: {MARKUP}"
        assert page.locator("td.number").all_text_contents() == ["1,200", "-3.5"]
        assert page.locator("a[href], b").count() == 0
        browser.close()
    assert requests == [path.as_uri()]
    assert errors == []


def test_the_chart_library_is_included_once_and_only_with_a_figure():
    report = HtmlReport("Sizes")
    sizes = []
    for _ in range(3):
        sizes.append(len(report.html()))
        report.figure(go.Figure(go.Scatter(y=[1.0, float("nan")])))
    assert sizes[0] < 10_000
    assert sizes[1] > 1_000_000
    assert sizes[2] - sizes[1] < 10_000


def test_an_unwritable_path_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Cannot write the report .*missing"):
        HtmlReport("Empty").write(tmp_path / "missing" / "report.html")
