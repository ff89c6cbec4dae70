import os
import shutil

import pytest

pytestmark = pytest.mark.browser

PHONE, DESKTOP = {"width": 360, "height": 740}, {"width": 1280, "height": 800}
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
SHOWN = "rows => rows.filter(row => row.checkVisibility()).map(row => [row.dataset.verdict, row.innerText])"


@pytest.fixture(scope="module")
def browser():
    # Whoever names a site wants it tested, and must not get a pass for want of a browser.
    give_up = pytest.fail if os.environ.get("REGRETCHECK_SITE") else pytest.skip
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up('playwright is absent; pip install ".[browser]" installs it')
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        give_up("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def complaints():
    return []


@pytest.fixture
def tab(browser, complaints):
    """An offline tab. A test fails if a page logs, throws, opens a dialog or asks for more than a file."""
    with browser.new_context(viewport=DESKTOP, offline=True) as context:
        tab = context.new_page()
        for event in ("console", "pageerror", "requestfailed"):
            tab.on(event, lambda what: complaints.append(what))
        tab.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
        tab.on("request", lambda request: request.url.startswith("file:") or complaints.append(request.url))
        yield tab
    assert complaints == []


def test_every_page_loads_cleanly_and_fits_a_phone(site, tab):
    tab.set_viewport_size(PHONE)
    too_wide = []
    for path in site.pages:
        tab.goto(path.as_uri())
        if tab.evaluate(f"document.querySelectorAll('details').forEach(d => d.open = true), {OVERFLOW}"):
            too_wide.append(path.name)
    assert too_wide == []


def test_a_broken_page_is_noticed(tab, complaints, tmp_path):
    (tmp_path / "bad.html").write_text("<p style='width: 2000px'>x</p><script>missing()</script>")
    tab.goto((tmp_path / "bad.html").as_uri())
    assert tab.evaluate(OVERFLOW) > 0
    assert "missing" in str(complaints.pop())


def test_the_first_screen_answers_a_referee(site, tab):
    tab.goto((site.folder / "index.html").as_uri())
    parts = tab.locator("#verdicts, #trusted, #findings li:nth-child(-n+5)").all()
    assert len(parts) >= 2
    assert all(box["y"] + box["height"] < DESKTOP["height"] for box in (p.bounding_box() for p in parts))


def test_filters_narrow_the_list(site, tab):
    tab.goto((site.folder / "claims.html").as_uri())
    rows = tab.locator("#claims > li")
    everything = rows.evaluate_all(SHOWN)
    assert len(everything) == rows.count()
    for verdict in ("tested", "refuted", "proved"):
        tab.check(f"[value={verdict}]")
        assert rows.evaluate_all(SHOWN) == [row for row in everything if row[0] == verdict]
    proved = rows.evaluate_all(SHOWN)
    id = tab.locator("#claims > li:visible code").last.inner_text()
    tab.fill("[name=text]", id.upper())
    narrowed = rows.evaluate_all(SHOWN)
    assert proved[-1] in narrowed
    assert len(narrowed) < len(proved)
    tab.reload()
    assert rows.evaluate_all(SHOWN) == narrowed
    tab.fill("[name=text]", "no such (words")
    assert tab.inner_text("output") == f"0 of {len(everything)}"


def test_the_filter_reads_notes(sample, tab):
    tab.goto((sample.folder / "claims.html").as_uri() + "#text=zebra")
    assert tab.locator("#claims > li:visible code").all_inner_texts() == ["lem:base"]


def test_the_overview_leads_to_claims(site, tab):
    tab.goto((site.folder / "index.html").as_uri())
    node = tab.locator(".node").first
    name = node.locator("b").inner_text()[2:]
    node.hover()
    assert tab.locator(".edge.picked").count() > 0
    node.click()
    tab.wait_for_url("**/claims/*")
    assert name in tab.inner_text("main")
    tab.go_back()
    tab.click("#verdicts a:has(.refuted)")
    tab.wait_for_url("**/claims.html*")
    assert {verdict for verdict, _ in tab.locator("#claims > li").evaluate_all(SHOWN)} <= {"refuted"}


def test_a_formula_that_cannot_wrap_scrolls_in_its_box(sample, tab):
    tab.set_viewport_size(PHONE)
    tab.goto(next(path for path in sample.pages if path.name.startswith("wide")).as_uri())
    assert (
        tab.locator(".conclusion .formula").evaluate("box => (box.scrollLeft = 100, box.scrollLeft)") == 100
    )


def test_a_phone_gets_a_claims_neighbours_as_a_list(sample, tab):
    tab.goto(next(path for path in sample.pages if path.name.startswith("thm-top")).as_uri())
    graph, listed = tab.locator(".graph:visible"), tab.locator(".narrow-only a:visible")
    assert (graph.count(), listed.count()) == (1, 0)
    tab.set_viewport_size(PHONE)
    assert (graph.count(), listed.count()) == (0, 3)
