"""Warnings about the images that a site could not show, each with its row."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from crmweave.archive.model import Archive, Field, Item
from crmweave.findings import Finding, Severity
from crmweave.images import MissingImageError, UnusableImageError
from crmweave.images.folder import find_image, is_remote
from crmweave.mapping.layouts import Layouts
from crmweave.values.addresses import addresses, is_image
from crmweave.words import quoted

_MOST_MISSING = 3  # that are named one by one, in an archive that has none of its image files


class ImageUse(NamedTuple):
    name: str
    item: Item
    heading: Field


def image_findings(archive: Archive, layouts: Layouts, reveal: bool) -> list[Finding]:
    """Reads the header of each file. Many archives name files that they keep elsewhere, which is only worth a note."""
    if not archive.folder:
        return []
    uses = list(image_uses(archive, layouts, reveal))
    names, folder = {use.name for use in uses}, Path(archive.folder)
    faults = {name: fault for name in names if (fault := _fault(folder, name))}
    return _findings(uses, faults, "info")


def unshown_images(archive: Archive | None, faults: Mapping[str, UnusableImageError]) -> list[Finding]:
    """For the faults that publishing found, by the image's name. A graph has no archive, and so no rows."""
    uses = list(image_uses(archive, Layouts(archive), False)) if archive else []
    unplaced = sorted(faults.keys() - {use.name for use in uses})
    if len(unplaced) > _MOST_MISSING and all(isinstance(faults[name], MissingImageError) for name in unplaced):
        return [*_findings(uses, faults, "warning"), Finding("image", "warning", _none_found(unplaced))]
    others = (Finding("image", "warning", f"The image {quoted(name, 200)} {faults[name]}") for name in unplaced)
    return [*_findings(uses, faults, "warning"), *others]


def _findings(uses: list[ImageUse], faults: Mapping[str, UnusableImageError], if_none_found: Severity) -> list[Finding]:
    names = list(dict.fromkeys(use.name for use in uses))
    if len(uses) > _MOST_MISSING and all(isinstance(faults.get(name), MissingImageError) for name in names):
        return [Finding("image", if_none_found, _none_found(names), uses[0].item.place)]
    return [
        Finding(
            "image",
            "warning",
            f"The image {quoted(name, 200)} of {item.identifier} {faults[name]}",
            item.place,
            {"item": item.identifier, "field": heading.name},
        )
        for name, item, heading in uses
        if name in faults
    ]


def _none_found(names: list[str]) -> str:
    advice = (
        "set site in crmweave.toml to your Omeka site's address, or put Omeka's folder files/ beside the dump"
        if names[0].startswith(("files/original/", "archive/files/"))
        else "put them in that folder or in its subfolder images/, or give their web addresses"
    )
    return (
        f"The archive's folder has none of the image files that its records name, such as {quoted(names[0], 200)}. "
        f"To show them on the site, {advice}."
    )


def image_uses(archive: Archive, layouts: Layouts, reveal: bool) -> Iterator[ImageUse]:
    """What the patterns `image` and `file` make an image of, but for web addresses."""
    for item in archive.items.values():
        layout = layouts.of(item)
        if not (reveal or item.public) or layout.patterns.isdisjoint(("image", "file")):
            continue
        for heading, choice, *_ in layout.columns:
            if choice.pattern in ("image", "file") and (reveal or not heading.private):
                for text in item.fields[heading]:
                    names = addresses(text) if choice.pattern == "image" else filter(is_image, [str(text)])
                    yield from (ImageUse(name, item, heading) for name in names if not is_remote(name))


def _fault(folder: Path, name: str) -> UnusableImageError | None:
    try:
        path = find_image(folder, name)
        from crmweave.images.reading import check

        check(path)
    except UnusableImageError as error:
        return error.with_traceback(None)
    return None
