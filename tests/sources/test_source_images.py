"""How the images of Omeka and of a finding aid reach the graph."""

import json

import pytest

import crmweave
from archives import BASE, CRM, CW, item


def images(graph, identifier):
    nodes = graph.objects(item(identifier), CRM.P138i_has_representation)
    return [
        str(graph.value(node, CW.address)) for node in sorted(nodes, key=lambda n: int(graph.value(n, CW.order) or 0))
    ]


DUMP = """
CREATE TABLE o_element_sets (id int, name text);
CREATE TABLE o_elements (id int, element_set_id int, name text);
INSERT INTO o_element_sets VALUES (1,'Dublin Core');
INSERT INTO o_elements VALUES (50,1,'Title');
CREATE TABLE o_element_texts (id int, record_id int, record_type text, element_id int, html int, `text` text);
INSERT INTO o_element_texts VALUES (1,1,'Item',50,0,'Wharf');
CREATE TABLE o_options (name text, value text);
CREATE TABLE o_items (id int, item_type_id int, collection_id int, public int);
INSERT INTO o_items VALUES (1,NULL,NULL,1),(2,NULL,NULL,1),(3,NULL,NULL,0),(4,NULL,NULL,1),(5,NULL,NULL,1);
CREATE TABLE o_files (id int, item_id int, `order` int, filename text);
INSERT INTO o_files VALUES (1,1,1,'own.jpg'),(2,2,3,'back.jpg'),(3,2,2,'front.jpg'),(4,2,1,'a.pdf'),(5,3,1,'hid.jpg');
CREATE TABLE o_relationship_images (id int, item_id int, identifier text);
INSERT INTO o_relationship_images VALUES (1,1,'2'),(2,4,'3'),(3,5,'99'),(4,99,'2');
"""
FILES = "https://omeka.test/files/original/"


@pytest.fixture
def dump(tmp_path):
    def build(settings=""):
        (tmp_path / "site.sql").write_text(DUMP)
        (tmp_path / "crmweave.toml").write_text(f'site = "https://omeka.test"\n{settings}')
        return crmweave.build(tmp_path / "site.sql", base=BASE, config=tmp_path / "crmweave.toml").graph

    return build


def test_a_cover_comes_first_unless_its_item_is_private_or_gone(dump):
    graph = dump()
    assert images(graph, "1") == [f"{FILES}front.jpg", f"{FILES}own.jpg"]
    assert images(graph, "2") == [f"{FILES}front.jpg", f"{FILES}back.jpg"]
    assert images(graph, "4") == images(graph, "5") == []
    assert "hid.jpg" not in graph.serialize()


@pytest.mark.parametrize(
    ("rows", "lacking"), [("(1,1,'2')", ""), ("(1,1,'4')", "1 item"), ("(1,1,'4'),(2,5,'99')", "2 items")]
)
def test_a_cover_that_gives_no_image_is_noted(tmp_path, rows, lacking):
    (tmp_path / "site.sql").write_text(DUMP.replace("(1,1,'2'),(2,4,'3'),(3,5,'99'),(4,99,'2')", rows))
    notes = [each.message for each in crmweave.validate(tmp_path / "site.sql").findings if "cover" in each.message]
    assert [note.partition(".")[0] for note in notes] == [f"The graph lacks the cover image of {lacking}"] * bool(
        lacking
    )


@pytest.mark.parametrize(("field", "left"), [("File", []), ("Cover Image", [f"{FILES}own.jpg"])])
def test_a_cover_is_as_private_as_its_field(dump, field, left):
    assert images(dump(f'private_fields = ["{field}"]'), "1") == left


def test_omeka_s_gives_its_thumbnail_then_its_primary_medium_then_the_other_public_ones(tmp_path):
    def resource(kind, id, public=True, **more):
        own = {"@id": f"https://omeka.test/api/{kind}/{id}", "@type": "o:Item" if kind == "items" else "o:Media"}
        return own | {"o:id": id, "o:is_public": public} | {f"o:{name}": value for name, value in more.items()}

    asset = "https://omeka.test/files/asset/cover.png"
    listed = [{"o:id": id} for id in (13, 11, 12, 14)]
    page = [
        resource("items", 1, media=listed, primary_media={"o:id": 12}, thumbnail={"o:id": 1})
        | {"thumbnail_display_urls": {"large": asset}},
        resource("items", 2) | {"thumbnail_display_urls": {"large": "https://omeka.test/files/large/hid.jpg"}},
        *(resource("media", n, n != 14, item={"o:id": 1}, original_url=f"{FILES}{n}.jpg") for n in (11, 12, 13, 14)),
    ]
    (tmp_path / "items.json").write_text(json.dumps(page))
    graph = crmweave.build(tmp_path / "items.json", base=BASE).graph
    assert images(graph, "1") == [asset, *(f"{FILES}{n}.jpg" for n in (12, 13, 11))]
    assert images(graph, "2") == []


def test_a_digital_object_is_an_image_by_its_ending_or_its_role(tmp_path):
    (tmp_path / "aid.xml").write_text("""
        <ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
        <eadheader><eadid>A</eadid></eadheader>
        <archdesc level="fonds"><did><unitid>A</unitid><unittitle>Papers</unittitle>
          <dao xlink:href="scans/1.jpg"/>
          <dao xlink:href="https://a.test/preview/1" xlink:role="image-thumbnail"/>
          <dao xlink:href="https://a.test/viewer/1" xlink:role="image-service"/>
          <dao xlink:href="https://a.test/hid.jpg" audience="internal"/>
        </did></archdesc></ead>""")
    graph = crmweave.build(tmp_path / "aid.xml", base=BASE).graph
    assert images(graph, "A") == ["scans/1.jpg", "https://a.test/preview/1"]
