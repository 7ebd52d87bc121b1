from html import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crmweave.sources.html_text import plain_text


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<p>One <em>fine</em>\n day</p>\n<p>Two</p>", "One fine day\n\nTwo"),
        ("a<br>b<BR />\nc<br><br><br>d", "a\nb\nc\n\nd"),
        ("Crew:<ul><li>Ann</li><li>Bo</li></ul>", "Crew:\n\nAnn\nBo"),
        ("<table><tr><td>a</td><td>b</td></tr><tr><td>c</td></tr></table>", "a b\nc"),
        ("<pre>a\nb</pre>c\nd", "a\nb\n\nc d"),
        ("caf&eacute;&nbsp;&amp; &#233; &lt;b&gt; &amp;lt;", "café & é <b> &lt;"),
        ("<a href='x' title=\"a > b\">link</a>", "link"),
        ("<style>p {}</style><script>if (a<b) x()</script><!-- <p>note</p> -->kept<o:p></o:p>", "kept"),
        ("1 < 2 > 0, <ann@example.org>, a<b", "1 < 2 > 0, <ann@example.org>, a<b"),
        ("<p>&nbsp;</p>", ""),
        ("&#" + "9" * 5000 + ";", "\ufffd"),
    ],
    ids=lambda text: text[:20],
)
def test_html_gives_the_text_that_a_reader_sees(html, text):
    assert plain_text(html) == text


@given(st.lists(st.text("ab<>&\"';#é", min_size=1), min_size=1))
def test_escaped_paragraphs_come_back_as_typed(paragraphs):
    assert plain_text("".join(f"<p>{escape(text)}</p>" for text in paragraphs)) == "\n\n".join(paragraphs)


@given(st.lists(st.sampled_from(["<", ">", "<p>", "<br>", "<pre>", "<!--", '="', "&#", "a", " ", "\n"])))
def test_broken_html_gives_tidy_text(parts):
    text = plain_text("".join(parts))
    assert text == text.strip()
    assert "\n\n\n" not in text
