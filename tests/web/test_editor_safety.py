"""Who may reach the editor, and what the public pages beside it show."""

import pytest

import crmweave
from archives import EXAMPLE, TYPES_HEADER, run
from web.editor_forms import Editor, files_in, harbor

PAGES = ["", "item", "link", "types", "type", "rules", "rule", "findings"]
NEW_RULE = {"description": "Place", "rule": "Subject:^Places"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return harbor(tmp_path_factory.mktemp("harbor"))


@pytest.fixture(scope="module")
def editor(serve_for_module, folder):
    before = files_in(folder)
    yield Editor(serve_for_module(folder, "--edit"))
    assert files_in(folder) == before


def test_the_editor_is_off_by_default(site):
    assert site.client.get("/edit").status_code == 404
    assert site.client.post("/edit/rule", data=NEW_RULE).status_code == 405


def test_another_host_is_refused(folder):
    done = run("serve", folder, "--edit", "--host", "0.0.0.0", "--port", "0", timeout=60)
    assert (done.returncode, done.stdout) == (2, "")
    assert "on this computer only" in done.stderr


def test_only_an_archive_folder_can_be_edited():
    with pytest.raises(crmweave.InputError, match="crmweave init DIR --from SOURCE"):
        crmweave.serve(EXAMPLE / "items.csv", edit=True, port=0)
    with pytest.raises(crmweave.InputError, match="Give the archive folder itself"):
        crmweave.serve(crmweave.load(EXAMPLE), edit=True, port=0)


@pytest.mark.parametrize("token", [None, "", "wrong", "é"])
def test_nothing_is_read_or_edited_without_the_token(editor, token):
    def address(page):
        bare = editor.address(page, id="di").copy_remove_param("token")
        return bare if token is None else bare.copy_set_param("token", token)

    for page in PAGES:
        response = editor.client.get(address(page))
        assert (response.status_code, "Hidden Di" in response.text) == (403, False)
    assert editor.client.post(address("rule").copy_remove_param("id"), data=NEW_RULE).status_code == 403


def test_the_token_is_in_no_cookie_and_on_no_public_page(editor):
    token = editor.start.params["token"]
    assert len(token) >= 32
    assert "set-cookie" not in editor.client.get(editor.start).headers
    for path in ("/", "/item/ann", "/sparql", "/edit", "/nothing"):
        assert token not in editor.public(path, headers={"Accept": "text/html"}).text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.test"},
        {"Host": "localhost.rebound.test:8000"},
        {"Origin": "https://other.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
    ],
)
def test_another_site_is_refused_even_with_the_token(editor, headers):
    assert editor.client.get(editor.start, headers=headers).status_code == 403
    assert editor.client.post(editor.address("rule"), data=NEW_RULE, headers=headers).status_code == 403
    assert editor.public("/item/ann", headers=headers).status_code == 403


def test_a_link_from_another_site_does_not_use_the_kept_token(editor):
    followed = {"Sec-Fetch-Dest": "document"}
    assert "token.js" in editor.public("/edit", headers=followed | {"Sec-Fetch-Site": "same-origin"}).text
    assert "token.js" not in editor.public("/edit", headers=followed | {"Sec-Fetch-Site": "same-site"}).text


def test_no_answer_is_shared_framed_or_stored(editor):
    for response in (editor.client.get(editor.start), *map(editor.public, ("/item/ann", "/sparql?query=ASK{}"))):
        assert response.status_code == 200
        assert "access-control-allow-origin" not in response.headers
        assert "frame-ancestors 'none'" in response.headers["content-security-policy"]
        assert response.headers["cache-control"] == "no-store"


def test_the_editor_sees_private_items_and_the_public_pages_do_not(editor):
    assert "Hidden Di" in editor.open("item", id="ann").text
    assert editor.open("item", id="ann").value("Donor") == "A. Nonymous"
    assert editor.public("/item/di").status_code == 404
    everything = editor.public("/sparql", params={"query": "SELECT * { ?s ?p ?o }"}).text
    assert "Schooner" in everything
    assert "Hidden Di" not in everything
    assert "Nonymous" not in everything


def test_include_private_shows_them_on_the_public_pages(serve, folder):
    assert "Hidden Di" in Editor(serve(folder, "--edit", "--include-private")).public("/item/di").text


@pytest.mark.parametrize(
    "sent",
    [
        {"json": NEW_RULE},
        {"content": b"description=%FF", "headers": {"Content-Type": "application/x-www-form-urlencoded"}},
    ],
)
def test_what_is_no_form_is_refused(editor, sent):
    assert editor.client.post(editor.address("rule"), **sent).status_code == 400


@pytest.mark.parametrize("page", ["item", "link", "types", "type", "rule"])
def test_a_damaged_form_or_address_gets_a_page(editor, page):
    for query in ({}, {"id": "nothing"}, {"id": "ann", "which": "x", "name": "x", "page": "²"}):
        assert editor.open(page, **query).status in (200, 404)
        for data in ({"was": "[", "order": "7"}, {"was": '{"x": 1}', "order": "[[]]", "do": "remove"}):
            assert editor.client.post(editor.address(page, **query), data=data).status_code in (200, 303, 409, 422)


def test_text_stays_text(serve, tmp_path):
    text = '</textarea>"><b>&amp;'
    rows = {
        "items": [["Identifier", "Title", text], [text, text, f"{text}\n{text}"], ["b", text]],
        "relationships": [["Source", "Relationship", "Target", "Begin"], [text, text, "b", text], [text, text, text]],
        "types": [TYPES_HEADER.split(","), [text] * 10],
        "rules": [["id", "description", "rule"], [text, text, "Title:<b>"]],
        "settings": None,
    }
    editor = Editor(serve(harbor(tmp_path, **rows), "--edit"))
    pages = [editor.open(page, id=text, q=text) for page in PAGES]
    pages += [pages[1].follow(f"Change: {text} {text}"), pages[1].press("Save the fields", {"Identifier": "b"})]
    for page in pages:
        assert text in page.text
        assert page.tree.find(".//b") is None
