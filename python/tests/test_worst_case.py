"""`worst_case` beside the command, and its witness under `validate`."""

import json
from fractions import Fraction

import pytest
from command import mosoo_json

import mosoo


def test_worst_case_equals_the_command(tmp_path):
    found = mosoo.worst_case("stated", hmax="t^(1/4)", t=100, K=5, C=1.5)
    printed = mosoo_json(
        "worst-case", "--model=stated", "--hmax=t^(1/4)", "--t=100", "--K=5", "--C=1.5", "--out", tmp_path
    )
    figure = (tmp_path / "worst-case.svg").read_text()
    assert json.loads((found.write(tmp_path) / "worst-case.json").read_text()) == printed
    assert found.svg() == figure
    assert (found.depth, found.witness.t, found.witness.depths.at(100), found.attained_until) == tuple(
        printed[key] for key in ("depth", "witness_t", "witness_depth", "attained_until")
    )
    assert found.loss == Fraction(1, 2 * 5**found.depth)
    assert (found.ruling.verdict, found.ruling.violation.t) == ("refuted", printed["first_violation"])
    assert found.ruling.paper_violation.t == printed["counterexample"]["violation"]["t"]


def test_validate_replays_the_witness_of_a_conjecture():
    found = mosoo.worst_case({"name": "hope", "rule": "formula", "depth": "min(hmax(t) + 1, t / 4)"}, C=2, t=60)
    claim = mosoo.validate(found, samples=0)["witness"].claim("hope", "loss")
    assert (claim.first_violation, claim.at.value) == (found.ruling.violation.t, found.ruling.violation.value)
    assert found.ruling.paper_violation is None


def test_with_no_model_there_is_no_ruling_and_a_count_is_needed():
    assert mosoo.worst_case(C=2, t=10).ruling is None
    with pytest.raises(mosoo.MosooError, match="C="):
        mosoo.worst_case(t=10)
