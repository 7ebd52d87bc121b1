"""An item's page as a catalogue entry, and its bounds."""

import json
from urllib.parse import unquote

import pytest

import crmweave
from archives import BASE, write_archive
from web.html_pages import all_words, parsed, words

WORKS = """\
Nr,Titel,Aaa,Wer,Rolle,Wann,Woraus,Maße,Dank,Lizenz,Subject,Image
1,Harbour,first,Ann Quill,Engraver,c. 1850,Ink on paper,20 x 30 cm,Gift of Cy,https://creativecommons.org/licenses/by/4.0/,,https://img.example/1.jpg
2,Pier,,Ann Quill and Bob Reed,,1851,,,,,,
3,Copy,,After Ann Quill,,1852,,,,,,
4,Self-portrait,,Attributed to Bob Reed,,1853,,,,,Bob Reed,
"""
SETTINGS = """\
title = "Prints"
identifier_field = "Nr"
[fields]
Titel = "title"
Wer = "maker"
Rolle = { pattern = "role", of = "Wer" }
Wann = "date"
Woraus = "medium"
"Maße" = "dimensions"
Dank = { pattern = "statement", type = "Credit line" }
Lizenz = "rights"
"""
LEADING = ".//dl[@class='fields leading']/div"


@pytest.fixture(scope="module")
def prints(serve_for_module, tmp_path_factory):
    folder = tmp_path_factory.mktemp("prints")
    (folder / "works.csv").write_text(WORKS, encoding="utf-8")
    (folder / "crmweave.toml").write_text(SETTINGS, encoding="utf-8")
    client = serve_for_module(folder / "works.csv", "--base", BASE).client
    return lambda identifier: parsed(client.get(f"/item/{identifier}"))


def test_fields_lead_by_their_meaning_whatever_their_headers(prints):
    page = prints(1)
    assert all_words(page, LEADING) == [
        "Wer Ann Quill (Engraver)",
        "Wann c. 1850",
        "Woraus Ink on paper",
        "Maße 20 x 30 cm",
        "Dank Gift of Cy",
        "Lizenz creativecommons.org/licenses/by/4.0",
    ]
    assert "Aaa first" in all_words(page, ".//dl[@class='fields']/div")
    assert page.find(".//figure[@class='plate']/img").get("src") == "https://img.example/1.jpg"


def test_each_of_several_makers_is_a_link(prints):
    makers = prints(2).find(LEADING)
    assert (words(makers), all_words(makers, ".//a")) == ("Wer Ann Quill and Bob Reed", ["Ann Quill", "Bob Reed"])


@pytest.mark.parametrize(
    ("identifier", "maker", "citation"),
    [
        (1, "Wer Ann Quill (Engraver)", "Ann Quill, c. 1850. Harbour. Prints, 1."),
        (3, "Wer After Ann Quill", "1852. Copy. Prints, 3."),
        (4, "Wer Attributed to Bob Reed", "1853. Self-portrait. Prints, 4."),
    ],
)
def test_a_qualifier_stays_and_only_a_certain_maker_is_cited(prints, identifier, maker, citation):
    page = prints(identifier)
    assert words(page.find(LEADING)) == maker
    assert words(page.find(".//section[@class='data cite']/p")) == f"{citation} {BASE}item/{identifier}"


def test_open_graph_tags_describe_the_item(prints):
    tags = {tag.get("property"): tag.get("content") for tag in prints(1).iterfind(".//meta[@property]")}
    assert [tags[f"og:{name}"] for name in ("title", "description", "url", "image", "site_name")] == [
        "Harbour",
        "Ann Quill, c. 1850",
        f"{BASE}item/1",
        "https://img.example/1.jpg",
        "Prints",
    ]


def test_a_local_image_is_shared_by_its_whole_address(site):
    for path in ("/item/1868.1", "/"):
        image = parsed(site.client.get(path)).find(".//meta[@property='og:image']").get("content")
        assert site.client.get(image.removeprefix(BASE)).headers["content-type"].startswith("image/")
        assert image.startswith(BASE)


def test_the_home_page_shows_each_picture_once(site):
    pictures = parsed(site.client.get("/")).findall(".//ul[@class='gallery featured']//img")
    assert len({picture.get("src") for picture in pictures}) == len(pictures) == 6


def test_the_home_page_does_not_count_what_the_archive_lacks(tmp_path, serve):
    (file := tmp_path / "works.csv").write_text("Identifier,Title,Artist\n1,Low tide,Ann Quill\n")
    figures = all_words(parsed(serve(file).client.get("/")), ".//ul[@class='figures']/li")
    assert [figure.split(" ", 1)[1] for figure in figures] == ["item", "triples"]


def test_unclaimed_xml_text_is_folded_away(tmp_path, serve):
    (file := tmp_path / "papers.xml").write_text(
        '<ead><eadheader><eadid>p</eadid></eadheader><archdesc level="collection"><did><unittitle>Papers</unittitle>'
        "<binding>Calf</binding></did></archdesc></ead>"
    )
    page = parsed(serve(file).client.get("/item/p"))
    assert "EAD did.binding Calf" in all_words(page, ".//details[@class='unclaimed']/dl/div")
    assert "Calf" not in words(page.find(".//dl[@class='fields']"))


def hub(folder, size, name):
    kind = ["Image", ""] if name == "depicts" else ["Reference", "People"]
    items = [["Identifier", "Title", "Type", "Subject"], ["hub", "Hub", "Reference", "People"]]
    items += ([f"p{n}", f"View {n:04}", *kind] for n in range(size))
    links = [["Source", "Relationship", "Target"], *([f"p{n}", name, "hub"] for n in range(size))]
    return write_archive(folder, items, links)


def test_a_hub_s_page_does_not_grow_with_its_items(tmp_path, serve):
    small, large = (serve(hub(tmp_path / str(n), n, "depicts")).client.get("/item/hub") for n in (400, 1000))
    assert len(large.content) < len(small.content) + 200 < 20_000
    assert "Hub" in json.dumps(json.loads(parsed(large).findtext(".//script[@type='application/ld+json']")))


def test_a_static_site_pages_a_large_group_once_and_not_for_each_sibling(tmp_path):
    crmweave.publish(hub(tmp_path / "archive", 105, "child of"), site := tmp_path / "site", base=BASE)
    first, second = sorted((site / "related").rglob("index.html"), key=lambda path: len(path.parts))
    assert [page.read_text().count(">View 0") for page in (first, second)] == [100, 5]
    assert f'"../../{first.relative_to(site).as_posix()}"' in unquote((site / "item/hub/index.html").read_text())
    assert 'listed under <a href="../../item/hub/index.html#related"' in (site / "item/p1/index.html").read_text()


def test_a_page_counts_the_same_indirect_items_as_related_lists(tmp_path, serve):
    items = [
        ["Identifier", "Title", "Type", "Subject"],
        *([f"t{n}", f"Town {n}", "Reference", "Places"] for n in range(15)),
    ]
    items += ([f"p{n}", f"View {n:02}", "Image", ""] for n in range(30))
    links = [[f"p{n}", "depicts", f"t{town}"] for n in range(30) for town in range(15) if n % (town + 1) == 0]
    folder = write_archive(tmp_path, items, [["Source", "Relationship", "Target"], *links])
    client, dataset = serve(folder).client, crmweave.load(folder)
    for identifier in ("p0", "p1", "p12", "p24"):
        whole = [g.items for town in crmweave.related(dataset, identifier)[0].groups[0].items for g in town.groups]
        lists = parsed(client.get(f"/item/{identifier}")).findall(".//div[@class='indirect']")
        assert len(lists) == len(whole) > 0
        for shown, others in zip(lists, whole, strict=True):
            titles, more = all_words(shown, "ul/li/div/a"), int(shown.findtext("p/a", "0").split()[0])
            assert (titles, len(titles) + more) == ([other.title for other in others[: len(titles)]], len(others))
