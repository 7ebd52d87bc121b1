"""A finding points at the line that describes its node. In each file, that line has the word HERE."""

import pytest

import crmweave

CRM = "http://www.cidoc-crm.org/cidoc-crm/"
HEAD = f"@prefix crm: <{CRM}> .\nPREFIX : <http://m.test/>\n@base <http://m.test/> .\n"
SHAPE = f"""@prefix crm: <{CRM}> . @prefix sh: <http://www.w3.org/ns/shacl#> .
<urn:Person> a sh:NodeShape ; sh:targetClass crm:E21_Person ; sh:property [ sh:path crm:P3_has_note ; sh:minCount 1 ] .
"""
BOB = ':bob a crm:E21_Person ; crm:P3_has_note "b" ;\n  crm:P152_has_parent :ada .\n'
ADA = ":ada a crm:E21_Person . # HERE\n"
TURTLE = {
    "the next node has the property": ADA + BOB,
    "mentioned before": BOB + ADA,
    "indented": "".join(f"  {line}\n" for line in (BOB + ADA).splitlines()),
    "in a named graph": f":g {{\n  {BOB}  {ADA}}}",
    "tabs": BOB + ADA.replace(" ", "\t"),
    "alone on its line": BOB + ":ada # HERE\n  a crm:E21_Person .\n",
    "an object at the start of a line": BOB.replace(" :ada", "\n:ada") + ADA,
    "named in a comment": "# On :ada.\n#ada\n" + BOB + ADA,
    "named in a long text": ':x crm:P3_has_note """One.\n:ada is here.\n""" .\n' + ADA,
    "a node below it": "<ada/birth> a crm:E67_Birth .\n" + ADA,
    "another IRI ends alike": "<place/ada> a crm:E53_Place .\n<ada> a crm:E21_Person . # HERE\n",
    "its class comes later": ":ada crm:P152_has_parent :cy .\n" + ADA,
    "many statements": "".join(f":ada crm:P2_has_type :t{n} .\n" for n in range(40)) + ADA,
}
JSON = """{"@context": {"crm": "%s"}, "@graph": [
  {"@id": "http://m.test/bob", "@type": "crm:E21_Person",
   "crm:P152_has_parent": {
     "@id": "http://m.test/ada"
   },
   "crm:P3_has_note": "b"},
  {
    "@id": "http://m.test/ada", "crm:P190_has_symbolic_content": "HERE",
    "@type": "crm:E21_Person"
  }
]}"""
XML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:crm="%s">
  <crm:E67_Birth rdf:about="http://m.test/ada/birth">
    <crm:P98_brought_into_life rdf:resource="http://m.test/ada"/></crm:E67_Birth>
  <crm:E21_Person rdf:about="http://m.test/ada"/> <!-- HERE -->
  <crm:E21_Person rdf:about="http://m.test/bob"><crm:P3_has_note>b</crm:P3_has_note></crm:E21_Person>
</rdf:RDF>"""
FILES = {f"{name}.trig": HEAD + text for name, text in TURTLE.items()} | {"a.jsonld": JSON % CRM, "a.rdf": XML % CRM}


def marked(text):
    return text[: text.index("HERE")].count("\n") + 1


@pytest.mark.parametrize("name", FILES)
def test_a_missing_property_is_reported_where_the_node_is_described(tmp_path, name):
    (tmp_path / name).write_text(FILES[name], encoding="utf-8")
    (tmp_path / "shape.ttl").write_text(SHAPE, encoding="utf-8")
    [finding] = crmweave.validate(tmp_path / name, shapes=[tmp_path / "shape.ttl"], shapes_only=True).findings
    assert finding.place.line == marked(FILES[name])


def test_a_wrong_value_is_reported_in_its_own_nodes_description_however_long(tmp_path):
    text = HEAD + ":ada a crm:E21_Person .\n:town a crm:E53_Place .\n:ada crm:P2_has_type\n"
    text += "".join(f"  :t{n},\n" for n in range(40)) + "  :t ;\n  crm:P152_has_parent :town . # HERE\n"
    (tmp_path / "graph.ttl").write_text(text, encoding="utf-8")
    [finding] = crmweave.validate(tmp_path / "graph.ttl").findings
    assert finding.place.line == marked(text)
