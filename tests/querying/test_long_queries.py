"""A long chain overflows the stack of the engine, so these run the command as a process of its own."""

import pytest

from archives import EXAMPLE, run


def query(tmp_path, sparql):
    (tmp_path / "long.rq").write_text(sparql)
    return run("query", EXAMPLE, "--file", tmp_path / "long.rq", "--format", "csv")


@pytest.mark.parametrize(
    "pattern",
    [f"FILTER ({'+'.join('1' * 50_000)})", "VALUES ?a { 1 } " + " UNION ".join(["{}"] * 10_000)],
    ids=["sum", "union"],
)
def test_a_very_long_chain_is_refused(tmp_path, pattern):
    done = query(tmp_path, f"ASK {{ {pattern} }}")
    assert done.returncode == 2
    assert "The query has more than 4,000 terms and operators. Put a long list in VALUES" in done.stderr


def test_values_and_text_may_have_any_length(tmp_path):
    numbers = " ".join(map(str, range(10_000)))
    done = query(tmp_path, f"SELECT (COUNT(*) AS ?n) {{ VALUES ?a {{ {numbers} }} FILTER ('{numbers}' != '') }}")
    assert done.stdout.split() == ["n", "10000"]
