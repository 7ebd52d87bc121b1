"""The editor in a real browser."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

import crmweave
from web.editor_forms import Editor, files_in, harbor

expect.set_options(timeout=30_000)


@pytest.fixture
def folder(tmp_path):
    return harbor(tmp_path / "harbor")


@pytest.fixture
def editor(serve, folder):
    return Editor(serve(folder, "--edit"))


def follow(page, *names):
    for name in names:
        page.get_by_role("main").get_by_role("link", name=name, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name).click()


def field(page, label):
    page.wait_for_load_state()
    return page.get_by_label(label, exact=True)


def test_a_rule_a_type_and_a_relationship_are_added_and_a_schooner_is_not_married(page, editor, folder):
    page.goto(str(editor.start))
    follow(page, "Rules", "Add a rule")
    field(page, "Description").fill("Place")
    field(page, "Rule").fill("Subject:^Places")
    expect(page.locator("#accepted a")).to_have_text(["The Town"])
    press(page, "Add the rule")

    follow(page, "Types", "Add a type")
    field(page, "Name").fill("mayor of")
    field(page, "Inverse name").fill("governed by")
    expect(page.get_by_text("can join any two items")).to_be_visible()
    field(page, "Rule for the source").select_option(label="Reference with subject People")
    field(page, "Rule for the target").select_option(label="Place")
    field(page, "Directives").fill("4")
    expect(page.locator("#preview strong")).to_have_text(["Mayor of", "Governed by", "Depicted by"])
    expect(page.get_by_text("can join any two items")).to_have_count(0)
    press(page, "Add the type")

    follow(page, "Items", "Cy")
    field(page, "Relationship to add").select_option("married to")
    press(page, "Add a relationship")
    expect(page.locator("#picker bdi")).to_have_text(["Ann", "Bob", "Hidden Di"])
    field(page, "Other item").fill("Schooner Élise")
    field(page, "Begin").fill("1921")
    expect(page.get_by_role("radio")).to_have_count(0)
    before = files_in(folder)
    press(page, "Add the relationship")
    expect(page.get_by_role("alert")).to_be_focused()
    expect(page.locator(".wrong")).to_contain_text('but its Subject is "Vessels, Schooner"')
    assert files_in(folder) == before

    field(page, "Other item").fill("")
    field(page, "Relationship").select_option("mayor of")
    page.get_by_role("radio", name="The Town").check()
    press(page, "Add the relationship")
    expect(page.get_by_role("status")).to_have_text("Added: cy mayor of town.")

    follow(page, "See its public page")
    group = page.locator(".group", has_text="Mayor of")
    expect(group).to_contain_text("The Town")
    expect(group).to_contain_text("1921")
    expect(page.get_by_role("main")).not_to_contain_text("Schooner")

    # The public page's link has no token, and the browser supplies it.
    page.locator("main a[href^='/edit/item']").click()
    expect(page.get_by_label("Title", exact=True)).to_have_value("Cy")


def test_types_are_reordered_by_dragging_and_by_keyboard(page, editor, folder):
    def handle(name):
        return page.get_by_role("button", name=f"Reorder {name}")

    def saved(name, position):
        expect(page.locator("#moved")).to_have_text(f"Saved: {name} is now {position} of 4.")
        return [type_.name for type_ in crmweave.types.list(folder)]

    page.goto(str(editor.address("types")))
    handle("depicts").drag_to(page.locator(".ordered li").first, target_position={"x": 20, "y": 5})
    assert saved("depicts", 1) == ["depicts", "married to", "child of", "captain of"]

    handle("married to").focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    assert saved("married to", 4) == ["depicts", "child of", "captain of", "married to"]
    expect(handle("married to")).to_be_focused()

    page.get_by_role("button", name="Move captain of up").press("Enter")
    assert saved("captain of", 2) == ["depicts", "captain of", "child of", "married to"]

    crmweave.types.order(folder, "child of")
    handle("depicts").press("ArrowDown")
    expect(page.get_by_role("alert")).to_contain_text("Someone else has changed the types")
    assert crmweave.types.list(folder)[0].name == "child of"


def test_every_page_fits_a_phone_and_names_its_controls(page, editor):
    unnamed = """() => [...document.querySelectorAll('input:not([type=hidden]), select, textarea, button')]
      .filter((control) => !(control.labels.length || control.ariaLabel || control.matches('button:not(:empty)')))"""
    page.set_viewport_size({"width": 320, "height": 640})
    pages = {"": "", "item": "ann", "link": "ann", "types": "", "type": "2", "rules": "", "rule": "1", "findings": ""}
    for name, identifier in pages.items():
        assert page.goto(str(editor.address(name, id=identifier))).ok
        assert (page.evaluate("document.documentElement.scrollWidth"), page.evaluate(unnamed)) == (320, []), name


def test_a_site_on_another_port_can_neither_read_nor_edit(browser, editor, folder, tmp_path):
    """It is even given the token, so that the other guards are what stops it."""
    attempts = """async ([form, ...addresses]) => {
      const body = new URLSearchParams({ description: "Any", rule: "Type:." });
      await fetch(form, { method: "POST", mode: "no-cors", body }).catch(() => {});
      const read = await Promise.all(addresses.map((address) => fetch(address).then(() => true, () => false)));
      return [read, document.cookie, localStorage.length];
    }"""
    before, handler = files_in(folder), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as other, browser.new_context() as context:
        Thread(target=other.serve_forever, daemon=True).start()
        try:
            page, own = context.new_page(), f"http://127.0.0.1:{other.server_port}/"
            page.goto(str(editor.start))
            page.goto(own)
            addresses = [editor.address("rule"), own, editor.start, editor.start.join("/item/ann")]
            assert page.evaluate(attempts, list(map(str, addresses))) == [[True, False, False], "", 0]
        finally:
            other.shutdown()
    assert files_in(folder) == before
