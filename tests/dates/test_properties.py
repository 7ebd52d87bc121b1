from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from crmweave.dates import read_date
from fuzz.fuzz_dates import PIECES, check

days = st.dates(date(1000, 1, 2), date(2099, 12, 31))
orders = st.sampled_from([None, "day-first", "month-first"])


def bounds(text, order=None):
    (span,) = read_date(text, order).spans
    return tuple(day and date(*day) for day in (span.begin, span.end))


@given(st.text(), orders)
def test_any_text_gives_a_sound_reading(text, order):
    check(text, order)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES) | st.integers(0, 2100).map(str), max_size=6), st.sampled_from(["", " "]))
def test_any_jumble_of_date_words_gives_a_sound_reading(pieces, gap):
    check(gap.join(pieces))


@given(days, st.sampled_from(["%Y-%m-%d", "%d %b %Y", "%A, %B %d, %Y", "%Y %B %d", "%Y%m%d", "%d-%b-%Y"]))
def test_a_written_day_is_read_back(day, form):
    assert bounds(day.strftime(form)) == (day, day)


@given(days, st.sampled_from("/.-"))
def test_day_and_month_are_never_guessed(day, mark):
    text = f"{day.day}{mark}{day.month}{mark}{day.year}"
    whole_year = (date(day.year, 1, 1), date(day.year, 12, 31))
    assert bounds(text) == ((day, day) if day.day > 12 or day.day == day.month else whole_year)
    assert bounds(text, "day-first") == (day, day)


@given(days, days, st.sampled_from(["/", " - ", "–", " to "]), st.sampled_from(["%Y-%m-%d", "%B %d, %Y"]))
def test_a_range_is_read_only_forwards(first, last, link, form):
    text = first.strftime(form) + link + last.strftime(form)
    if first <= last:
        assert bounds(text) == (first, last)
    else:
        assert read_date(text).problem == "unreadable"


@given(st.integers(1000, 2060), st.integers(1, 30))
def test_a_shortened_year_is_completed(year, length):
    assert bounds(f"{year}–{(year + length) % 100:02}") == (date(year, 1, 1), date(year + length, 12, 31))


@given(days)
def test_before_and_after_leave_the_day_out(day):
    assert bounds(f"before {day}") == (None, day - timedelta(1))
    assert bounds(f"after {day}") == (day + timedelta(1), None)


@given(st.dates(date(1700, 3, 1), date(1800, 2, 28)))
def test_the_julian_calendar_was_eleven_days_behind_in_the_eighteenth_century(day):
    assert bounds(f"JULIAN {day:%d %b %Y}")[0] == day + timedelta(11)
