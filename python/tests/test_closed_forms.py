"""The closed forms and rates of `mosoo bound`, against SymPy and against the numeric bound."""

import shutil
import subprocess

import pytest
import sympy
from command import mosoo_json, mosoo_text
from sympy import Rational

T = sympy.Symbol("t", positive=True)

# c, gamma, block, C, d, a, p for delta = c * gamma^floor(h / block) and hmax = a * t^p.
CASES = [
    ("1/2", "1/3", 1, "2", "0", "1", "1/2"),
    ("1", "1/2", 2, "3", "0", "2", "1/3"),
    ("1", "1/2", 1, "3/2", "0", "1/2", "3/4"),
    ("1/2", "1/3", 1, "2", "1", "1", "1/2"),
    ("3/4", "2/5", 1, "1", "1/2", "3", "1/4"),
    ("1/2", "1/3", 3, "2", "2/3", "1", "2/5"),
]


def flags(case, model="stated"):
    c, gamma, block, constant, d, a, p = case
    delta = f"{c} * ({gamma})^floor(h / {block})"
    choice = ["--delta", delta, "--C", constant, "--d", d, "--hmax", f"{a} * t^({p})"]
    return ["bound", "--instance", "d", "--model", model, *choice]


def right_side(equation, sign, **known):
    text = equation["text"].split(f" {sign} ")[1].replace("^", "**")
    return sympy.sympify(text, locals={"t": T, "ceil": sympy.ceiling, "ln": sympy.log, **known})


@pytest.mark.parametrize("case", CASES)
def test_the_closed_form_is_the_least_depth(case):
    c, gamma, block, constant, d, a, p = map(Rational, case)
    times = [7, 100, 101, 5000, 10**6 + 3, 10**15 + 37]
    found = mosoo_json(*flags(case), "--t", ",".join(map(str, times)))
    q, blocks = sympy.symbols("q blocks", integer=True, nonnegative=True)
    term = constant * (c * gamma**q) ** -d
    whole_blocks = sympy.summation(sympy.powsimp(sympy.expand_power_base(term)), (q, 0, blocks - 1))

    def total(h):
        full, rest = divmod(h + 1, block)
        return block * whole_blocks.subs(blocks, full) + rest * term.subs(q, full)

    for t, row in zip(times, found["rows"], strict=True):
        known = {"t": sympy.Integer(t)}
        for equation in found["rates"][0]["closed_form"]:
            known[equation["text"].split(" = ")[0]] = right_side(equation, "=", **known)
        h, factor = known["h(t)"], sympy.floor(a * t**p)
        assert str(h) == row["working"]["h"]
        assert factor * total(h - 1) < t <= factor * total(h)


@pytest.mark.parametrize("model", ["stated", "proved", "coverage", "front"])
@pytest.mark.parametrize("case", CASES)
def test_the_rates_are_what_the_numeric_bound_tends_to(case, model):
    found = mosoo_json(*flags(case, model), "--t", "1e400")
    (row,), (rates,) = found["rows"], found["rates"]
    mantissa, _, exponent = row["loss"][0].partition("e")
    ln_loss = sympy.log(Rational(mantissa)) + int(exponent) * sympy.log(10)
    for equation, numeric in [(rates["depth"], int(row["depth"])), (rates["loss"][0], ln_loss)]:
        assert abs((right_side(equation, "~").subs(T, 10**400) / numeric).evalf(30) - 1) < 0.02


@pytest.mark.parametrize("case", CASES)
def test_the_rate_and_the_best_p_follow_from_the_theorem(case):
    _, gamma, block, constant, d, a, p = map(Rational, case)
    (rates,) = mosoo_json(*flags(case))["rates"]
    ln_loss = right_side(rates["loss"][0], "~")
    if d == 0:
        depth = sympy.Min(T ** (1 - p) / (a * constant), a * T**p).subs(T, 10**120)
        assert sympy.simplify(ln_loss.subs(T, 10**120) / (depth * sympy.log(gamma) / block)) == 1
    else:
        assert sympy.simplify(ln_loss / sympy.log(T) + (1 - p) / d) == 0

    def depth_at(power):
        (row,) = mosoo_json(*flags((*case[:6], power)), "--t", "1e200")["rows"]
        return int(row["depth"])

    best = max(["1/10", "2/5", "1/2", "3/5", "9/10"], key=depth_at)
    assert rates["best_p"] == {"1/2": "1/2", "1/10": "0"}[best]


@pytest.mark.parametrize(
    ("instance", "hmax"), [("d", "sqrt(t)"), ("d", "2 * t^(1/3)"), ("b", "t^(1/3)"), ("b", "sqrt(t)"), ("g", "t^(1/4)")]
)
def test_the_rates_in_evaluations_are_what_a_budget_tends_to_buy(instance, hmax):
    choice = ["--instance", instance, "--model", "front", "--hmax", hmax]
    found = mosoo_json("bound", *choice, "--evaluations", "1e900")
    (row,), rates = found["rows"], found["rates"][0]["in_evaluations"]
    mantissa, _, exponent = row["epsilon"].partition("e")
    ln_epsilon = sympy.log(Rational(mantissa)) + int(exponent) * sympy.log(10)
    for equation, numeric in [(rates["depth"], int(row["depth"])), (rates["epsilon"], ln_epsilon)]:
        assert abs((right_side(equation, "~", v=sympy.Integer(10) ** 900) / numeric).evalf(30) - 1) < 0.03


def test_growing_exact_counts_have_the_rate_of_their_dimension():
    found = mosoo_json("bound", "--instance", "d", "--model", "proved", "--delta", "rho^(alpha / 2)", "--t", "1e200")
    predicted = right_side(found["rates"][0]["depth"], "~").subs(T, 10**200)
    assert abs(predicted.evalf() / int(found["rows"][0]["depth"]) - 1) < 0.02


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(tmp_path):
    body = "".join(mosoo_text(*flags(case, "stated,proved,front"), "--latex") for case in CASES)
    assert body.count(r"\begin{align*}") >= 3 * len(CASES)
    (tmp_path / "a.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, check=True, capture_output=True)
