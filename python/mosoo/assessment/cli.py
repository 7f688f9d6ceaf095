"""The command line: run what is missing, then score and draw."""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

from .problems import DIMENSIONS, FUNCTIONS, pairs
from .runner import plan, run_missing
from .solvers import SOLVERS
from .store import AssessmentError, Store
from .summary import summarise

# Any other dimension gets one seed.
DEFAULT_SEEDS = {2: 4, 5: 3}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    dimensions = options.dimensions
    seeds = options.seeds or [DEFAULT_SEEDS.get(n, 1) for n in dimensions]
    if len(seeds) == 1:
        seeds = seeds * len(dimensions)
    if len(seeds) != len(dimensions):
        parser.error("--seeds takes one number, or one for each of --dimensions")
    seed_counts = dict(zip(dimensions, seeds, strict=True))
    solvers = [name for name in SOLVERS if name in options.solvers]
    problems = pairs(options.functions)
    store = Store(options.folder, options.budget_factor)
    try:
        if options.only != "score":
            _require_libraries(solvers)
            run_missing(store, plan(seed_counts, solvers, problems), options.workers)
        if options.only != "run":
            output = options.summary or options.folder / "summary"
            print(summarise(store, seed_counts, problems, output))
    except (AssessmentError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted; the same command resumes", file=sys.stderr)
        return 130
    return 0


def _require_libraries(solvers: Sequence[str]) -> None:
    for name in solvers:
        library = SOLVERS[name].library
        try:
            import_module(library)
        except ImportError as error:
            raise AssessmentError(
                f"{name} needs the package {library}; install it, or leave {name} out of --solvers"
            ) from error


def _whole_number(allowed: range) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) not in allowed:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {allowed[0]} to {allowed[-1]}")
        return int(text)

    return whole_number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m mosoo.assessment",
        description="Run MO-SOO and its peers on the 300 pairs of BBOB functions, then "
        "score and draw the runs. Stored runs are not repeated, so the same command "
        "resumes, and solvers, seeds or dimensions can be added later.",
    )
    parser.add_argument("folder", type=Path, help="where the runs are stored")
    parser.add_argument(
        "--solvers",
        nargs="+",
        choices=SOLVERS,
        default=list(SOLVERS),
        metavar="NAME",
        help=f"those to run, of {', '.join(SOLVERS)} (default: all); scoring always takes every solver in the folder",
    )
    parser.add_argument(
        "--dimensions",
        nargs="+",
        type=_whole_number(DIMENSIONS),
        default=list(DEFAULT_SEEDS),
        metavar="N",
        help="numbers of variables (default: 2 5)",
    )
    parser.add_argument(
        "--seeds",
        nargs="+",
        type=_whole_number(range(1, 101)),
        metavar="COUNT",
        help="seeds of each random solver: one count, or one for each dimension "
        "(default: 4 at n = 2, 3 at n = 5, otherwise 1)",
    )
    parser.add_argument(
        "--functions",
        nargs="+",
        type=_whole_number(FUNCTIONS),
        default=FUNCTIONS,
        metavar="I",
        help="take only the pairs of these BBOB functions (default: all 24)",
    )
    parser.add_argument(
        "--budget-factor",
        type=_whole_number(range(10, 100_001)),
        default=1000,
        metavar="B",
        help="give each run B * n evaluations (default: 1000)",
    )
    parser.add_argument(
        "--workers",
        type=_whole_number(range(1, 1025)),
        default=os.cpu_count() or 1,
        metavar="COUNT",
        help="worker processes (default: one for each core)",
    )
    parser.add_argument(
        "--only",
        choices=("run", "score"),
        help="run without scoring, or score the seeds that are complete so far",
    )
    parser.add_argument(
        "--summary",
        type=Path,
        metavar="FOLDER",
        help="where the tables and figures go (default: summary, inside the folder)",
    )
    return parser
