"""The editor as a browser without scripts uses it: follow a link, fill in a form, press a button."""

import httpx

from archives import write_archive
from web.html_pages import all_words, parsed, words

ITEMS = """
    Identifier,Title,Type,Subject,Public,Donor
    ann,Ann,Reference,People,yes,A. Nonymous
    bob,Bob,Reference,People,yes
    cy,Cy,Reference,People,yes
    di,Hidden Di,Reference,People,no
    boat,Schooner Élise,Reference,"Vessels, Schooner",yes
    town,The Town,Reference,Places,yes
    photo,A Photo,Image,,yes
"""
RULES = """
    1,Reference with subject People,Type:^Reference;Subject:^People
    2,a Vessel,Type:^Reference;Subject:^Vessels
    3,Image,Type:^Image
"""
TYPES = """
    1,1,married to,married to,1,1
    2,2,child of,parent of,1,1,,,,Siblings; Parents; Children
    3,3,captain of,captained by,1,2
    4,4,depicts,depicted by,3,0
"""
ROWS = """
    ann,married to,bob,1900,,Wife,Husband
    bob,parent of,cy
    ann,captain of,boat
    di,child of,ann
"""


def harbor(folder, **tables):
    settings = "title = 'Harbor'\nprivate_fields = ['Donor']\n"
    usual = {"items": ITEMS, "relationships": ROWS, "types": TYPES, "rules": RULES, "settings": settings}
    return write_archive(folder, **usual | tables)


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class Editor:
    def __init__(self, site):
        self.start, self.client = httpx.URL(site.url), site.client

    def address(self, page="", /, **query):
        return self.start.copy_with(path=f"/edit/{page}".rstrip("/")).copy_merge_params(query)

    def open(self, page="", /, **query):
        return Page(self.client, self.client.get(self.address(page, **query)))

    def public(self, path, **options):
        return self.client.get(self.start.join(path), **options)


class Page:
    def __init__(self, client, response):
        self._client, self.url, self.status = client, response.url, response.status_code
        self.tree = parsed(response, self.status)
        self.text = words(self.tree.find(".//main"))

    def all(self, path):
        return all_words(self.tree, path)

    def follow(self, text):
        link = next(link for link in self.tree.iter("a") if words(link) == text)
        return Page(self._client, self._client.get(self.url.join(link.get("href"))))

    def control(self, label):
        found = next(each for each in self.tree.iter("label") if words(each).removesuffix(" private") == label)
        return self.tree.find(f".//*[@id='{found.get('for')}']") if found.get("for") else found.find("input")

    def value(self, label):
        return _value(self.control(label))

    def error(self, label):
        """What a screen reader would tell of a field that is marked as wrong."""
        control = self.control(label)
        assert control.get("aria-invalid") == "true", self.text
        return words(self.tree.find(f".//*[@id='{control.get('aria-describedby').split()[-1]}']"))

    def offered(self):
        return [radio.get("value") for radio in self.tree.iterfind(".//input[@type='radio']")]

    def press(self, button, typed=None):
        """`typed` is by label. A radio button or a box is ticked by giving it True."""
        form, pressed = next(
            (form, each)
            for form in self.tree.iter("form")
            for each in form.iter("button")
            if button in (words(each), each.get("aria-label"))
        )
        data = {
            control.get("name"): _value(control)
            for control in form.iter()
            if control.tag in ("input", "select", "textarea") or (control is pressed and control.get("name"))
            if control.get("type") not in ("radio", "checkbox") or control.get("checked") is not None
        }
        for label, text in (typed or {}).items():
            control = self.control(label)
            data[control.get("name")] = control.get("value") if text is True else text
        url = self.url.join(form.get("action")) if form.get("action") else self.url
        if form.get("method") != "post":
            return Page(self._client, self._client.get(url, params=data))
        origin = {"Origin": f"http://{url.netloc.decode()}"}
        return Page(self._client, self._client.post(url, data=data, headers=origin, follow_redirects=True))


def _value(control):
    if control.tag == "select":
        chosen = control.find("option[@selected]")
        return (control.find("option") if chosen is None else chosen).get("value")
    if control.tag == "textarea":
        return (control.text or "").replace("\n", "\r\n")
    return control.get("value", "")
