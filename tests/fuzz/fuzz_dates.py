"""Mutates date texts and checks what must hold of any reading: fuzz_dates.py SECONDS [SEED]"""

import calendar
import random
import re
import sys
import time
from collections import Counter
from pathlib import Path

from crmweave.dates import column_order, read_date
from crmweave.shipped import shipped_toml

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "dates.md"
EXAMPLES = re.findall(r"^\| `([^`]+)`", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
WORDS = [
    phrase
    for meanings in shipped_toml("mappings/dates.toml")["words"].values()
    for phrases in meanings.values()
    for phrase in phrases[:3]
]
MARKS = [*"-–/.,;:()[]{}?~%'XxuYs \n\0٣½İß\u0301\ud800", "..", "00", "th", "XIX", " - ", " or ", " and "]
PIECES = WORDS + MARKS + EXAMPLES


def check(text, order=None):
    reading = read_date(text, order)
    assert column_order([text]) in (None, "day-first", "month-first")
    assert reading.problem in ("", "unreadable", "ambiguous")
    assert not reading.problem or bool(reading.spans) == (reading.problem == "ambiguous")
    assert not (order and reading.problem == "ambiguous")
    assert len({span.activity for span in reading.spans}) == len(reading.spans)
    for span in reading.spans:
        assert span.text
        assert span.begin or span.end
        assert not (span.begin and span.end) or span.begin <= span.end
        for day, qualifier in ((span.begin, span.begin_qualifier), (span.end, span.end_qualifier)):
            assert set(qualifier.split(", ")) <= {"", "circa", "uncertain", "before", "after"}
            if day:
                year, month, number = day
                assert 1 <= number <= calendar.monthrange(2000 + year % 400, month)[1]  # leap years repeat
            else:
                assert not qualifier
    return reading


def mutated(text, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randint(0, len(text))
        number = str(chance.randrange(chance.choice((13, 32, 100, 2200, 10**12))))
        piece = chance.choice(("", number, chance.choice(MARKS), f" {chance.choice(PIECES)} ", text[at:]))
        text = text[:at] + piece + text[at + chance.choice((0, 0, 1, 2, 5)) :]
    return text


def fuzz(seconds, seed):
    chance, outcomes, texts = random.Random(seed), Counter(), list(EXAMPLES)
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        text = mutated(chance.choice(texts), chance)
        try:
            reading = check(text, chance.choice((None, "day-first", "month-first")))
        except Exception as error:
            error.add_note(f"seed {seed}, text {text!r}")
            raise
        outcomes[reading.problem or "read"] += 1
        if reading.spans and len(text) < 80:  # what still reads leads deeper into the grammar
            texts.append(text)
            if len(texts) > 5000:
                texts = EXAMPLES + texts[-2000:]
    print(f"seed {seed}: {outcomes.total():,} texts, no fault: {dict(outcomes)}")


if __name__ == "__main__":
    fuzz(float(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0)
