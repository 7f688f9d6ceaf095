"""Times mosoo beside each peer on the same data, checks that the answers agree, and prints Markdown tables.

Usage: python benches/compare.py [--repeats N] [WORK ...]. It needs numpy, moocore and python-flint, on Linux.
The work `python` also needs this package, as `pip install .` builds it.
"""

import argparse
import functools
import itertools
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import baseline
import moocore
import numpy as np
from baseline import Array
from flint import arb, ctx

ROOT = Path(__file__).resolve().parents[1]
HARD = ROOT / "benches" / "hard.toml"
T = TypeVar("T")
Rows = Iterator[list[str]]


def require(agreement: bool, what: str) -> None:
    """Stops at an answer that differs, since its time would mean nothing."""
    if not agreement:
        sys.exit(f"error: the answers differ on {what}")


def fold(ratio: float) -> str:
    """A ratio, as a cell."""
    return f"{ratio:.3g}×"


class Bench:
    """Builds the programs when they are first needed. Every time is the least of `repeats` runs."""

    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats

    @functools.cached_property
    def programs(self) -> dict[str, str]:
        """The path of each program."""
        build = "cargo build --release --bin mosoo --bench worker --message-format json-render-diagnostics"
        lines = subprocess.check_output(build.split(), cwd=ROOT, text=True).splitlines()
        built = [message for message in map(json.loads, lines) if message.get("executable")]
        return {message["target"]["name"]: message["executable"] for message in built}

    def peer(self, job: Callable[[], T], repeats: int | None = None) -> tuple[float, T]:
        """The seconds of a Python job, and its answer."""
        times = []
        for _ in range(repeats or self.repeats):
            start = time.perf_counter()
            answer = job()
            times.append(time.perf_counter() - start)
        return min(times), answer

    def worker(self, *job: object) -> dict[str, Any]:
        """The worker's report, with the least of each time."""
        runs = [
            json.loads(subprocess.check_output([self.programs["worker"], *map(str, job)])) for _ in range(self.repeats)
        ]
        return {
            key: min(run[key] for run in runs) if isinstance(value, float) else value for key, value in runs[0].items()
        }

    def command(self, *words: object) -> tuple[float, float, str]:
        """The seconds and peak megabytes of a whole command, files included, and what it prints."""
        # A small process in between, because a child's peak memory starts from its parent's.
        report = self.folder / "time"
        line = list(map(str, ["time", "-f", "%M", "-o", report, self.programs["mosoo"], *words]))
        line += [] if words[0] == "indicator" else ["--out", str(self.folder)]
        seconds, printed = self.peer(lambda: subprocess.check_output(line, stderr=subprocess.DEVNULL, text=True))
        return seconds, int(report.read_text()) / 1024, printed

    def validate(self, *flags: object) -> tuple[float, float, dict[str, Any]]:
        """The seconds and peak megabytes of `validate`, and its summary."""
        seconds, megabytes, _ = self.command("validate", *flags)
        return seconds, megabytes, json.loads((self.folder / "summary.json").read_text())

    def file(self, name: str, points: Array) -> Path:
        """Writes points for the worker."""
        points.astype("<f8").tofile(self.folder / name)
        return self.folder / name


def paper(bench: Bench) -> Rows:
    """`validate` on the paper study beside the NumPy and moocore script"""
    yield ["mosoo", "memory", "script", "faster by"]
    ours, megabytes, summary = bench.validate()
    theirs, results = bench.peer(baseline.study, repeats=1)
    for found in summary["instances"]:
        other = results[found["name"]]
        require(found["iterations"] == other.iterations, f"the run of {found['name']}")
        require(np.allclose([float(loss) for loss in found["loss"]], other.loss, rtol=1e-6), "a loss")
        require(0 <= float(found["psi"]["hi"]) - other.psi < 2e-3, "Ψ")
        require(0 <= float(found["epsilon"]) - other.epsilon[-1] < 2e-3, "ε")
    yield [f"{ours:.2f} s", f"{megabytes:.0f} MB", f"{theirs:.1f} s", fold(theirs / ours)]


def search(bench: Bench) -> Rows:
    """The exact search beside the same search in doubles"""
    yield ["problem", "evaluations", "cuts", "exact", "doubles", "ratio"]
    # Doubles break ties, so on the square the optima are dyadic, which doubles hold exactly.
    for k, n, optima, budget in [
        (3, 1, "0, 1", 10**6),
        (3, 1, "0.47, 0.61", 10**6),
        (3, 1, "0.57, 0.57", 2000),
        (3, 1, "0.57, 0.57", 10**5),
        (2, 2, "0.46875, 0.609375", 10**6),
    ]:
        study = f"[algorithm]\nK = {k}\nhmax = 'min(sqrt(t), {30 * n - 1})'\nbudget = {budget}\n"
        found = bench.worker(
            "search", f"{study}[[instance]]\nname = 'x'\nn = {n}\noptima = [{optima}]\nalpha = [1.2, 0.9]"
        )
        require(found["agree"], f"the trace for the optima {optima}")
        ratio = found["exact"] / found["double"]
        times = [f"{1000 * found[key]:.3g} ms" for key in ("exact", "double")]
        yield [
            f"K = {k}, n = {n}, optima {optima}",
            f"{budget:,}",
            str(found["depth"] // n + 1),
            *times,
            fold(ratio),
        ]


def memory(bench: Bench) -> Rows:
    """The peak memory of `run` on formulas in exact arithmetic, beside the same run in doubles"""
    yield ["problem", "evaluations", "exact", "doubles", "ratio"]
    for label, budget, keys in [
        ("dtlz2, m = 10", 10_000, "problem = 'dtlz2'\nm = 10"),
        ("zdt1", 30_000, "problem = 'zdt1'"),
        ("sin x + x, cos² x", 50_000, "domain = [[0, 1]]\nobjectives = ['sin(x) + x', 'cos(x)^2']"),
        ("1 + (x − 0.1)²", 40_000, "domain = [[-1, 1]]\nobjectives = ['1 + (x - 0.1)^2']"),
    ]:
        study, peaks, bounds = bench.folder / "study.toml", [], []
        for arithmetic in ("exact", "double"):
            settings = f"[algorithm]\nhmax = 'auto'\nbudget = {budget}\n"
            study.write_text(f"{settings}[[instance]]\nname = 'x'\narithmetic = '{arithmetic}'\n{keys}")
            _, megabytes, printed = bench.command("run", study, "--json")
            peaks.append(megabytes)
            bounds.append(float(json.loads(printed)["instances"][0]["certificate"]))
        require(math.isclose(*bounds, rel_tol=0.1, abs_tol=1e-12), f"the certificate of {label}")
        yield [label, f"{budget:,}", *(f"{peak:.0f} MB" for peak in peaks), fold(peaks[0] / peaks[1])]


def overhead(bench: Bench) -> Rows:
    """The search in doubles beside a loop that only evaluates, 10^6 points"""
    yield ["method", "n", "m", "search", "loop", "more per evaluation"]
    for method, m in [("mo-soo", 2), ("mo-soo", 3), ("optimistic", 2)]:
        for n in (2, 10):
            found = bench.worker("overhead", n, m, method)
            require(found["agree"] and found["evaluations"] > 999_990, "the values")
            extra = (found["search"] - found["loop"]) / found["evaluations"] * 1e6
            yield [
                method,
                str(n),
                str(m),
                f"{found['search']:.2f} s",
                f"{found['loop']:.3f} s",
                f"{extra:.3g} µs",
            ]


def scaling(bench: Bench) -> Rows:
    """`validate` at growing budgets, with no samples"""
    yield ["study", "instance", "10^4", "10^5", "10^6", "worst step in time", "in memory", "depth at 10^6"]
    for study in ("paper", "algorithm3"):
        for name in "adg":
            runs = [
                bench.validate(study, "--instance", name, "--budget", 10**power, "--samples", 0) for power in (4, 5, 6)
            ]
            claims = [claim for *_, summary in runs for claim in summary["instances"][0]["claims"]]
            proved = ("proved", "coverage", "front")
            require(all(claim["verdict"] == "holds" for claim in claims if claim["model"] in proved), name)
            costs = np.array([run[:2] for run in runs])
            slower, larger = (costs[1:] / costs[:-1]).max(axis=0)
            cells = [f"{seconds:.2f} s, {megabytes:.0f} MB" for seconds, megabytes, _ in runs]
            steps = [fold(slower), fold(larger)]
            depths = np.loadtxt(bench.folder / f"{name}.csv", delimiter=",", skiprows=1, usecols=1)
            yield [study, name, *cells, *steps, f"{depths.max():.0f}"]


def ends(enclosure: dict[str, str], share: float, what: str) -> tuple[float, float]:
    """The ends of an enclosure. It stops at one that is wider than this share of itself."""
    lo, hi = float(enclosure["lo"]), float(enclosure["hi"])
    if hi - lo > share * lo:
        sys.exit(f"error: {what} is only known to lie in [{lo}, {hi}]")
    return lo, hi


def enclosures(bench: Bench) -> Rows:
    """`validate` on problems that are hard to enclose: ε to three digits and Ψ to 1%, each in under 10 s"""
    yield ["instance", "time", "ε", "its width", "Ψ", "its width"]
    for name in ("srn", "osy", "truss2d", "re31", "re37", "uf1", "disc", "bowl3"):
        seconds, _, summary = bench.validate(HARD, "--instance", name)
        found = summary["instances"][0]
        measures = [ends(found["epsilon_enclosure"], 1e-3, f"ε of {name}"), ends(found["psi"], 1e-2, f"Ψ of {name}")]
        # The estimate from samples can only be too low. UF1 has the front of ZDT1.
        require(float(found["psi_sampled"]) <= measures[1][1] * (1 + 1e-9), f"Ψ of {name}")
        require(name != "uf1" or measures[1][0] <= (math.sqrt(5) - 1) / 2 <= measures[1][1], "Ψ of uf1")
        yield [name, f"{seconds:.1f} s", *(cell for lo, hi in measures for cell in (f"{hi:.4g}", f"{hi - lo:.0e}"))]


def octant(shares: Array) -> Array:
    """The front of DTLZ2 at the first two coordinates `shares`."""
    s, t = shares.T * np.pi / 2
    return np.column_stack([np.cos(s) * np.cos(t), np.cos(s) * np.sin(t), np.sin(s)])


def fronts(bench: Bench) -> Rows:
    """The ε of large fronts to 1%, each in under 10 s apart from the search"""
    yield ["work", "time", "ε", "its width"]

    def row(label: str, seconds: float, enclosure: dict[str, str], at_least: float) -> list[str]:
        lo, hi = ends(enclosure, 1e-2, f"ε of {label}")
        require(at_least <= hi, label)
        return [label, f"{seconds:.1f} s", f"{hi:.4g}", f"{hi - lo:.0e}"]

    shares, others = (np.random.default_rng(seed).random((10**5, 2)) for seed in (1, 2))
    values, places = bench.folder / "values.txt", bench.folder / "places.txt"
    np.savetxt(values, octant(shares))
    np.savetxt(places, np.c_[shares, np.full((len(shares), 10), 0.5)], fmt="%.17g")
    sampled = moocore.epsilon_additive(octant(shares), ref=octant(others[:5000]))
    seconds, _, printed = bench.command("indicator", values, "--problem", "dtlz2", "--json")
    yield row(
        "`indicator`, 10^5 points of DTLZ2", seconds, json.loads(printed)["sets"][0]["epsilon_enclosure"], sampled
    )
    flags = ["--problem", "dtlz2", "--points", f"a={places}", "--budget", 1000, "--json"]
    seconds, _, printed = bench.command("compare", *flags)
    yield row("`compare --points` on the same", seconds, json.loads(printed)["rows"][-1]["final_epsilon"], sampled)
    seconds, _, printed = bench.command(
        "run", HARD, "--instance", "bowl3", "--budget", 300_000, "--hmax", "sqrt(t)", "--json"
    )
    yield row("`run`, bowl3 with 300,000 evaluations", seconds, json.loads(printed)["instances"][0]["epsilon"], 0)


def points(shape: str, count: int, m: int, seed: int) -> Array:
    """Uniform points of the cube, or the same pushed onto the unit sphere, where none dominates another."""
    cloud = np.random.default_rng(seed).random((count, m))
    return cloud if shape == "cloud" else cloud / np.linalg.norm(cloud, axis=1, keepdims=True)


def filter_(bench: Bench) -> Rows:
    """The non-dominated filter beside moocore"""
    yield ["points", "m", "shape", "mosoo", "moocore", "faster by"]
    for count, m in [(10**6, 2), (10**6, 3), (10**5, 5)]:
        for shape in ("cloud", "sphere"):
            data = points(shape, count, m, 1)
            found = bench.worker("filter", bench.file("a", data), m)
            theirs, kept = bench.peer(functools.partial(moocore.is_nondominated, data))
            require(sorted(found["answer"]) == np.flatnonzero(kept).tolist(), "the filter")
            ours = found["seconds"]
            yield [
                f"{count:,}",
                str(m),
                shape,
                f"{1000 * ours:.0f} ms",
                f"{1000 * theirs:.0f} ms",
                fold(theirs / ours),
            ]


def epsilon(bench: Bench) -> Rows:
    """ε of 10^4 points against 10^5 beside moocore"""
    yield ["m", "shape", "order", "mosoo", "moocore", "faster by"]
    for m, shape, order in itertools.product((2, 3), ("sphere", "cloud"), ("random", "sorted")):
        a, b = points(shape, 10**4, m, 2), points(shape, 10**5, m, 3)
        if order == "sorted":
            a, b = (data[np.argsort(data[:, 0])] for data in (a, b))
        found = bench.worker("epsilon", bench.file("a", a), bench.file("b", b), m)
        theirs, value = bench.peer(functools.partial(moocore.epsilon_additive, a, ref=b))
        require(found["answer"] == value, "ε")
        ours = found["seconds"]
        yield [
            str(m),
            shape,
            order,
            f"{1000 * ours:.3g} ms",
            f"{1000 * theirs:.3g} ms" if theirs < 1 else f"{theirs:.2f} s",
            fold(theirs / ours),
        ]


def python(bench: Bench) -> Rows:
    """The exact `epsilon` of the Python package beside moocore's in doubles, on 10^4 points against 10^5"""
    # Only this work needs the package to be installed.
    import mosoo

    yield ["m", "shape", "mosoo", "moocore", "faster by"]
    for m, shape in itertools.product((2, 3), ("sphere", "cloud")):
        a, b = points(shape, 10**4, m, 2), points(shape, 10**5, m, 3)
        ours, exact = bench.peer(functools.partial(mosoo.epsilon, a, b))
        theirs, value = bench.peer(functools.partial(moocore.epsilon_additive, a, ref=b))
        require(abs(exact - value) < 1e-15, "ε")
        yield [str(m), shape, f"{1000 * ours:.3g} ms", f"{1000 * theirs:.3g} ms", fold(theirs / ours)]


def flint_bounds(times: list[int]) -> list[list[str]]:
    """The stated bounds on instance b, with h(t) in closed form."""
    alphas, span = [arb(6) / 5, arb(9) / 10], arb(3) / 5
    u = span / 2
    for _ in range(9):
        terms = [u ** alphas[0], (span - u) ** alphas[1]]
        excess = (span ** alphas[0] - terms[0]) - (span ** alphas[1] - terms[1])
        u = (u + excess / (alphas[0] * terms[0] / u + alphas[1] * terms[1] / (span - u))).mid()
    psi = (span ** alphas[0] - u ** alphas[0]).union(span ** alphas[1] - (span - u) ** alphas[1])
    two, three, rows = arb(2), arb(3), []
    scales = [two**-alpha for alpha in alphas]
    for t in times:
        hmax = math.isqrt(t)
        depth = min(-(-t // (2 * hmax)) - 1, hmax + 1)
        loss = [scale * three ** (-alpha * depth) for scale, alpha in zip(scales, alphas, strict=True)]
        rows.append([str(depth), *(bound.str(50, radius=False) for bound in [*loss, psi + 5 * loss[0].max(loss[1])])])
    return rows


def bound(bench: Bench) -> Rows:
    """The stated bounds at 10^4 values of t and 50 digits beside python-flint"""
    yield ["t", "python-flint", "mosoo, two threads", "faster by", "mosoo, one thread", "faster by"]
    ctx.prec = 256
    for label, times in [
        ("1 to 10^4", range(1, 10_001)),
        ("10^3 to 10^30", [int(t) for t in np.logspace(3, 30, 10_000)]),
    ]:
        (bench.folder / "t").write_text("\n".join(map(str, times)))
        alone, found = (bench.worker("bounds", bench.folder / "t", threads) for threads in (1, 2))
        theirs, rows = bench.peer(functools.partial(flint_bounds, list(times)))
        for own, other in zip(found["answer"], rows, strict=True):
            close = all(abs(arb(a) / arb(b) - 1) < 2e-49 for a, b in zip(own[1:], other[1:], strict=True))
            require(own[0] == other[0] and close, f"the bound at depth {own[0]}")
        cells = [label, f"{1000 * theirs:.0f} ms"]
        for ours in (found["seconds"], alone["seconds"]):
            cells += [f"{1000 * ours:.0f} ms", fold(theirs / ours)]
        yield cells


JOBS = (paper, search, memory, overhead, scaling, enclosures, fronts, filter_, epsilon, python, bound)
WORK = {job.__name__.rstrip("_"): job for job in JOBS}


def main() -> None:
    """Runs the chosen work, or all of it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", nargs="*", help=f"any of {', '.join(WORK)}; default: all")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each job, of which the fastest counts")
    arguments = parser.parse_args()
    if unknown := set(arguments.work) - set(WORK):
        parser.error(f"unknown work: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), max(1, arguments.repeats))
        for name in arguments.work or WORK:
            print(f"\n### {WORK[name].__doc__}\n")
            for place, row in enumerate(WORK[name](bench)):
                print(f"| {' | '.join(row)} |" + ("" if place else "\n|" + "---|" * len(row)), flush=True)


if __name__ == "__main__":
    main()
