"""Tries the mutants of `cargo mutants --list` with one build in place of one each. Linux only.

Needs cargo-mutants and `pip install tree-sitter tree-sitter-rust`. Outcomes are kept in the scratch folder, and a
later run tries only the mutants that are still alive: after a change to the product, delete outcomes.json.
"""

import argparse
import json
import os
import random
import re
import resource
import signal
import subprocess
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from schemata import Mutant, find_sites, weave

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
MEMORY_LIMIT = 4 << 30
ALIVE = ("not reached", "survived")


@dataclass
class Test:
    program: str
    name: str
    seconds: float
    sites: set[int]


def write_if_changed(path: Path, content: bytes) -> None:
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def list_mutants() -> list[Mutant]:
    entries = json.loads(subprocess.check_output(["cargo", "mutants", "--list", "--json"], cwd=ROOT))
    return [Mutant.read(entry, (ROOT / entry["file"]).read_text(), i + 1) for i, entry in enumerate(entries)]


def cargo(scratch: Path, *arguments: str) -> list[dict[str, Any]]:
    done = subprocess.run(["cargo", *arguments, "--message-format=json"], cwd=scratch, stdout=subprocess.PIPE)
    return [json.loads(line) for line in done.stdout.splitlines()]


def build(scratch: Path, mutants: list[Mutant], outcomes: dict[str, str]) -> list[str]:
    """Builds the unit tests and the outside tests, dropping the mutants that the compiler refuses."""
    paths = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
    sources = {path: (ROOT / path).read_bytes() for path in paths}
    sources["src/lib.rs"] = b"#![allow(warnings)]\n" + sources["src/lib.rs"] + b"mod switch;\n"
    sources["src/switch.rs"] = (HERE / "switch.rs").read_bytes()
    files = {mutant.file for mutant in mutants}
    sites = {file: find_sites(sources[file], [mutant for mutant in mutants if mutant.file == file]) for file in files}
    while True:
        dropped = {name for name, outcome in outcomes.items() if outcome == "not compiling"}
        places = {}
        for file, source in sources.items():
            text, places[file] = weave(source, sites.get(file, []), dropped)
            write_if_changed(scratch / file, text)
        # A check finds the refusals at a fraction of the cost of a build.
        messages = cargo(scratch, "check", "--lib")
        if messages[-1]["success"]:
            messages = cargo(scratch, "test", "--lib", "--test", "main", "--no-run")
        if messages[-1]["success"]:
            return [m["executable"] for m in messages if m.get("executable") and m["profile"]["test"]]
        errors = [m["message"] for m in messages if m.get("message", {}).get("level") == "error"]
        refused = {
            mutant.name
            for error in errors
            for span in error["spans"]
            for place, mutant in places.get(span["file_name"], [])
            if span["byte_start"] in place and (span["is_primary"] or "moved" in (span["label"] or ""))
        }
        if not refused:
            raise SystemExit("".join(error["rendered"] for error in errors) or "the build failed")
        outcomes.update(dict.fromkeys(refused, "not compiling"))


def run_test(scratch: Path, program: str, name: str, variables: dict[str, str], seconds: float | None) -> int | None:
    """The test's exit status, or None if it and the commands that it started were stopped after so many seconds."""

    def set_limits() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    with subprocess.Popen(
        [program, "--exact", name],
        cwd=scratch,
        env=os.environ | variables | {"RUST_BACKTRACE": "0"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=set_limits,
        start_new_session=True,
    ) as process:
        try:
            return process.wait(seconds)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return None


def measure_test(scratch: Path, slowest: float | None, test: tuple[str, str]) -> Test | None:
    """What one test costs, and the sites that it reaches. None if it is too slow, or fails with no mutant."""
    reached, start = scratch / f"reached-{os.getpid()}", time.monotonic()
    reached.write_text("")
    status = run_test(scratch, *test, {"REACHED": str(reached)}, slowest)
    seconds = time.monotonic() - start
    print(f"{seconds:6.2f} s  {'' if status == 0 else 'left out: '}{test[1]}", flush=True)
    return Test(*test, seconds, set(map(int, reached.read_text().split()))) if status == 0 else None


def list_tests(programs: list[str], wanted: str) -> list[tuple[str, str]]:
    listings = {program: subprocess.check_output([program, "--list"], text=True) for program in programs}
    names = {program: re.findall(r"^(\S+): test$", listing, re.MULTILINE) for program, listing in listings.items()}
    return [(program, name) for program in programs for name in names[program] if re.search(wanted, name)]


def try_mutant(scratch: Path, mutant: Mutant, test: Test) -> str:
    variables = {"MUTANT": f"{mutant.site}:{mutant.number}"}
    status = run_test(scratch, test.program, test.name, variables, 1 + 5 * test.seconds)
    return "timed out" if status is None else "caught" if status else "survived"


def fate(scratch: Path, tests: list[Test], seconds: float, mutant: Mutant) -> str:
    """The outcome under the first test that notices the mutant. Cheap tests that reach few sites come first."""
    outcome = "not reached" if mutant.site else "no switch"
    for test in tests:
        if mutant.site in test.sites and outcome in ALIVE and seconds > 0:
            outcome, seconds = try_mutant(scratch, mutant, test), seconds - test.seconds
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path, help="a folder outside the repository")
    parser.add_argument("--mutants", default="", help="a pattern for the names of the mutants to try")
    parser.add_argument("--sample", type=int, help="try only so many of them, drawn with a fixed seed")
    parser.add_argument("--tests", default="", help="a pattern for the tests to run")
    parser.add_argument("--slowest", type=float, help="leave out the tests that take longer, in seconds")
    parser.add_argument("--seconds", type=float, default=float("inf"), help="the most test time for one mutant")
    parser.add_argument("--build-only", action="store_true")
    options = parser.parse_args()
    scratch, mutants = options.scratch.resolve(), list_mutants()
    mutants = [mutant for mutant in mutants if re.search(options.mutants, mutant.name)]
    random.Random(0).shuffle(mutants)
    mutants = mutants[: options.sample]
    record = scratch / "outcomes.json"
    outcomes: dict[str, str] = json.loads(record.read_text()) if record.exists() else {}
    try:
        programs = build(scratch, mutants, outcomes)
        if options.build_only:
            return
        alive = [mutant for mutant in mutants if outcomes.get(mutant.name, "not reached") in ALIVE]
        with ProcessPoolExecutor() as pool:
            tests = [
                test
                for test in pool.map(
                    partial(measure_test, scratch, options.slowest), list_tests(programs, options.tests)
                )
                if test
            ]
            tests.sort(key=lambda test: test.seconds * len(test.sites))
            fates = pool.map(partial(fate, scratch, tests, options.seconds), alive)
            for mutant, outcome in zip(alive, fates, strict=True):
                if outcome != "not reached" or mutant.name not in outcomes:
                    outcomes[mutant.name] = outcome
                print(f"{outcomes[mutant.name]:14}{mutant.name}", flush=True)
        print(dict(Counter(outcomes[mutant.name] for mutant in mutants)))
    finally:
        record.write_text(json.dumps(outcomes, indent=0))


if __name__ == "__main__":
    main()
