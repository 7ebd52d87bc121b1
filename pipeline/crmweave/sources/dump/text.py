"""Brings a dump's values into the form that a Draft holds."""

import unicodedata

from crmweave.sources.html_text import plain_text


class Cleaner:
    def __init__(self) -> None:
        self.guessed_encoding = False

    def __call__(self, text: str, html: bool = False) -> str:
        if not text.isascii():
            try:
                text.encode()
            except UnicodeEncodeError:  # it holds bytes that were not UTF-8
                text = text.encode(errors="surrogateescape").decode("cp1252", "replace")
                self.guessed_encoding = True
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return unicodedata.normalize("NFC", plain_text(text) if html else text).strip()
