"""Gives an item the image of the item that its source names as its cover."""

from crmweave.archive.model import COVER_IMAGE, Field, Item
from crmweave.archive.settings import Settings
from crmweave.findings import Finding
from crmweave.shipped import shipped_toml
from crmweave.words import counted, key


def add_covers(covers: list[tuple[Item, Item | None]], settings: Settings) -> list[Finding]:
    """Call it once privacy is settled: a cover is private if the item or the field that it comes from is."""
    hidden = key(COVER_IMAGE) in map(key, settings.private_fields or ())
    endings = tuple(f".{ending}" for ending in shipped_toml("mappings/terms.toml")["image_files"])
    without = []
    for item, cover in covers:
        files = cover.entries("File") if cover else ()
        found = next(((heading, address) for heading, address in files if address.lower().endswith(endings)), None)
        if cover and found:
            heading = Field(COVER_IMAGE, private=hidden or found[0].private or not cover.public)
            item.fields[heading] = (found[1], *item.fields.get(heading, ()))
        else:
            without.append(item)
    if not without:
        return []
    message = (
        f"The graph lacks the cover image of {counted(len(without), 'item')}. This is the first. The item that it "
        "should come from has no image file, is gone, or shares its identifier. Choose another cover in Omeka."
    )
    return [Finding("not-read", "info", message, without[0].place)]
