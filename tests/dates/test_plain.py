"""The shortcut for plain dates must give what the grammar gives."""

import random

from crmweave.dates.clauses import read_clauses
from crmweave.dates.model import Reading
from crmweave.dates.plain import plain_span


def test_the_shortcut_agrees_with_the_grammar():
    chance = random.Random(1)

    def point(year, with_day):
        return f"{year}-{chance.randrange(14):02}-{chance.randrange(33):02}" if with_day else str(year)

    texts = ["1900-01-01", "1899-12-30", "1970-01-01", "1900", "1900-1900", "1000/2099", "1900-02-29"]
    for _ in range(1500):
        year, with_day = chance.randrange(990, 2110), chance.random() < 0.5
        second = chance.choice("-–/") + point(year + chance.choice((-1, 0, 1, 9, 300)), with_day)
        texts.append(point(year, with_day) + chance.choice(("", second, second)))
        short = chance.choice("-–") + str(chance.randrange(100))[: chance.choice((1, 2))]
        texts.append(f"{chance.choice(('', 'c.', 'c. '))}{year}{chance.choice(('', short, short))}")
    read = {text: span for text in texts if (span := plain_span(text))}
    assert 1500 < len(read) < len(texts)
    for text, span in read.items():
        assert read_clauses(text, chance.choice((None, "day-first", "month-first"))) == Reading((span,))
