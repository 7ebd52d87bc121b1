"""Each recipe of the cookbook gives the answer that stands under it."""

import re

import pytest

import crmweave
from archives import EXAMPLE, ROOT

PAGE = (ROOT / "docs/guides/cookbook.md").read_text(encoding="utf-8")
RECIPES = re.findall(r"^### ([^\n]+)\n.*?^```sparql\n(.*?)^```\n\n```csv\n(.*?)^```", PAGE, re.S | re.M)


@pytest.fixture(scope="module")
def example():
    return crmweave.load(EXAMPLE)


def test_every_query_on_the_page_has_an_answer():
    assert len(RECIPES) == PAGE.count("```sparql") > 0


@pytest.mark.parametrize(("title", "sparql", "answer"), RECIPES, ids=[recipe[0] for recipe in RECIPES])
def test_a_recipe_gives_its_answer(example, title, sparql, answer):
    result = crmweave.query(example, sparql)
    assert result
    assert result.serialize("csv").splitlines() == answer.splitlines()
