"""The served site in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from archives import BASE

PAGES = ["", "browse", "search?q=darwin", "types", "item/charles-darwin", "item/1834.1", "dataset", "sparql?name=roles"]
UNNAMED = re.compile(r"^\s*- (link|button|textbox|searchbox|combobox|navigation|heading)(:| \[|$)", re.MULTILINE)
expect.set_options(timeout=30_000)


def heading(page):
    return page.get_by_role("heading", level=1)


def tab_to(page, target):
    expect(target).to_be_visible()
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("target => target === document.activeElement"):
            assert target.evaluate("target => getComputedStyle(target).outlineStyle") != "none"
            return
    pytest.fail(f"The Tab key never reaches {target}")


@pytest.mark.parametrize(("width", "scripts"), [(1280, True), (390, False)])
def test_from_search_to_item_to_picture_to_sparql_without_leaving_the_site(browser, site, width, scripts):
    with browser.new_context(viewport={"width": width, "height": 900}, java_script_enabled=scripts) as context:
        requests, failures, page = [], [], context.new_page()
        context.on("request", lambda request: requests.append(request.url))
        context.on("response", lambda response: response.status >= 400 and failures.append(response.url))
        page.on("pageerror", lambda error: failures.append(error))
        page.on("console", lambda line: line.type == "error" and failures.append(line.text))

        page.goto(site.url)
        page.get_by_role("searchbox").fill("evolution")
        page.get_by_role("button", name="Search").click()
        page.get_by_role("link", name="Charles Darwin").click()
        expect(heading(page)).to_have_text("Charles Darwin")

        page.get_by_role("link", name="See them as a picture").click()
        expect(page.get_by_role("button", name="Zoom in")).to_have_count(int(scripts))
        page.get_by_role("figure").get_by_role("link", name="Grandparents: Josiah Wedgwood").click()
        expect(heading(page)).to_have_text("Josiah Wedgwood")

        page.get_by_role("link", name="Query it with SPARQL").click()
        expect(page.get_by_role("cell", name="Sarah Wedgwood", exact=True)).to_be_visible()
        page.get_by_role("link", name="descendants").click()
        page.get_by_role("textbox", name="person").fill("george-darwin")
        page.get_by_role("button", name="Run query").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="CSV").click()
        assert "Gwen Raverat" in download.value.path().read_text(encoding="utf-8")
        page.get_by_role("table").get_by_role("link", name="gwen-raverat").click()
        expect(heading(page)).to_have_text("Gwen Raverat")

    assert failures == []
    assert f"{site.url}static/site.css" in requests
    assert [url for url in requests if not url.startswith(site.url)] == []


def test_the_keyboard_alone_goes_from_search_to_sparql(page, site):
    page.goto(site.url)
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("brig\n")
    for link in "HMS Beagle", "Captain: Robert FitzRoy", "Query it with SPARQL":
        tab_to(page, page.get_by_role("link", name=link))
        with page.expect_navigation():
            page.keyboard.press("Enter")
    expect(page.get_by_role("cell", name="HMS Beagle", exact=True)).to_be_visible()


def test_every_page_fits_a_small_phone_and_names_its_controls(page, site):
    page.set_viewport_size({"width": 320, "height": 600})
    for path in PAGES:
        page.goto(site.url + path)
        assert page.evaluate("document.documentElement.scrollWidth") == 320, path
        assert UNNAMED.findall(page.locator("body").aria_snapshot()) == [], path


def test_odd_items_open_from_their_links_and_their_titles_stay_text(page, serve, archive):
    titles = {"..": "<img src=x onerror=alert(1)>", ".": "W" * 300, "a/b é": "</svg><script>alert(1)</script>"}
    links = [["Source", "Relationship", "Target"], ["..", "knows", "."], [".", "knows", "a/b é"]]
    site = serve(archive([["Identifier", "Title"], *titles.items()], links), "--base", BASE)
    page.set_viewport_size({"width": 320, "height": 600})
    page.goto(f"{site.url}browse")
    for title in titles.values():
        page.get_by_role("link", name=title[:100]).last.click()
        expect(heading(page)).to_have_text(title)
        assert page.evaluate("[document.images.length, document.documentElement.scrollWidth]") == [0, 320]


def test_the_picture_opens_the_generations_that_it_leaves_out(page, serve, archive):
    people = [["Identifier", "Title", "Type", "Subject"], *([n, f"Kin {n}", "Reference", "People"] for n in range(9))]
    links = [["Source", "Relationship", "Target"], *([n, "child of", n + 1] for n in range(8))]
    page.goto(serve(archive(people, links), "--base", BASE).url + "item/0")
    hidden = page.get_by_text("Kin 4", exact=True)
    expect(hidden).to_be_hidden()
    page.get_by_role("link", name="4 more generations").click()
    expect(hidden).to_be_in_viewport()
