"""The command's digits, and the table for the intervals of doubles, against Arb (python-flint)."""

import json
import random
from fractions import Fraction
from math import isqrt
from pathlib import Path

import pytest
from arb_table import table
from command import mosoo_json
from flint import arb, ctx

ctx.prec = 1500


def ball(value):
    value = Fraction(value)
    return arb(value.numerator) / value.denominator


def printed(text):
    """A printed number, whose exponent may be huge, and the unit of its last digit."""
    mantissa, _, exponent = text.partition("e")
    unit = arb(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    return int(mantissa.replace(".", "")) * unit, unit


def assert_rounded_up(text, truth):
    value, unit = printed(text)
    assert value >= truth, text
    assert value - truth < unit, text


@pytest.mark.parametrize("power", [30, 100])
@pytest.mark.parametrize(("instance", "n"), [("d", 1), ("h", 2)])
def test_the_stated_bound_at_a_huge_t(instance, n, power):
    t = 10**power + 12345
    (row,) = mosoo_json("bound", "--instance", instance, "--model", "stated", "--t", t, "--digits", 50)["rows"]
    depth = -(-t // (2 * isqrt(t))) - 1
    assert (row["hmax"], row["depth"]) == (str(isqrt(t)), str(depth))
    deltas = [(2 * arb(3) ** (depth // n)) ** -ball(alpha) for alpha in ("1.2", "0.9")]
    for text, truth in zip([*row["loss"], row["epsilon"]], [*deltas, 5 * deltas[1]], strict=True):
        assert_rounded_up(text, truth)


def test_the_corrected_rules_at_a_huge_t():
    t, width = 10**30, 10**15 + 1
    rows = mosoo_json("bound", "--instance", "d", "--model", "proved,coverage", "--t", t, "--digits", 50)["rows"]
    # On d one cell per depth is near-optimal, and hmax first allows depth h at t = h^2.
    for row, total in zip(rows, [lambda h: h + 1, lambda h: (3 ** (h + 1) - 1) // 2], strict=True):
        depth = int(row["depth"])
        assert (depth - 1) ** 2 - 1 + width * total(depth - 1) <= t < depth**2 - 1 + width * total(depth)
        assert_rounded_up(row["epsilon"], (2 * arb(3) ** depth) ** -ball("0.9"))


def test_a_sum_with_no_closed_form():
    flags = ["--delta", "1/(h+1)^2", "--d", "0.3", "--t", 10**12, "--digits", 40]
    (row,) = mosoo_json("bound", "--instance", "d", "--model", "stated", *flags)["rows"]
    depth, total = -1, arb(0)
    while not 10**6 * total >= 10**12:
        depth += 1
        total += 2 * arb(depth + 1) ** ball("0.6")
    assert row["depth"] == str(depth)
    value, unit = printed(row["working"]["sums"][1])
    assert abs(value - total) < unit


FUNCTIONS = {
    "exp({x})": lambda x, y: x.exp(),
    "exp(-{x} * 1e25)": lambda x, y: (-x * 10**25).exp(),
    "ln({x})": lambda x, y: x.log(),
    "ln(1 + {x} * 1e-40)": lambda x, y: (1 + x / 10**40).log(),
    "log10({x})": lambda x, y: x.log() / arb(10).log(),
    "{x}^{y}": lambda x, y: x**y,
    "({x} + pi)^(-e * {y})": lambda x, y: (x + arb.pi()) ** (-arb(1).exp() * y),
    "sqrt({x}) - {y}^(1/3)": lambda x, y: x.sqrt() - y.root(3),
    "sin({x} * 1e9)": lambda x, y: (x * 10**9).sin(),
    "cos({x})": lambda x, y: x.cos(),
    "tan({x} * pi)": lambda x, y: (x * arb.pi()).tan(),
    "atan({x})": lambda x, y: x.atan(),
    "acos({x} / 100)": lambda x, y: (x / 100).acos(),
    "tanh({y}) - sinh({x})": lambda x, y: y.tanh() - x.sinh(),
}


@pytest.mark.parametrize("digits", [3, 17, 60, 300])
def test_every_function_prints_right_digits(digits, tmp_path):
    rng = random.Random(digits)
    cases = [(text, *(f"{rng.uniform(0.001, 99):.7f}" for _ in "xy")) for text in FUNCTIONS for _ in range(14)]
    study = "[algorithm]\nbudget = 1\n"
    for index, (text, x, y) in enumerate(cases):
        objective = json.dumps(text.format(x=x, y=y))
        study += f"[[instance]]\nname = 'i{index}'\ndomain = [[0, 1]]\nobjectives = [{objective}]\n"
    (tmp_path / "s.toml").write_text(study)
    found = mosoo_json("run", tmp_path / "s.toml", "--digits", digits, "--out", tmp_path)["instances"]
    for (text, x, y), instance in zip(cases, found, strict=True):
        value, unit = printed(instance["front"][0]["f"][0])
        truth = FUNCTIONS[text](ball(x), ball(y))
        assert abs(value - truth) < unit, (text, x, y)
        assert unit < abs(truth) * arb(10) ** (1 - digits) * 1.01, (text, x, y)


def test_the_table_for_intervals_is_what_arb_gives():
    assert (Path(__file__).parents[2] / "tests" / "data" / "arb.txt").read_text() == table()
