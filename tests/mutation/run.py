"""Tries the mutants of `cargo mutants --list` with one build in place of one each. Linux only.

Needs cargo-mutants and `pip install tree-sitter tree-sitter-rust`. What is found is kept in the scratch folder. A
later run gives each mutant that is still alive the tests that it has not met, and those that `--again` names. After a
change to the product, delete record.json.
"""

import argparse
import json
import os
import re
import resource
import signal
import subprocess
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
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


@dataclass
class Fate:
    outcome: str = "not reached"
    passed: list[str] = field(default_factory=list)
    """The tests that did not notice the mutant."""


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


def build(scratch: Path, mutants: list[Mutant], fates: dict[str, Fate]) -> list[str]:
    """Builds the unit tests and the outside tests, dropping the mutants that the compiler refuses."""
    paths = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
    sources = {path: (ROOT / path).read_bytes() for path in paths}
    sources["src/lib.rs"] = b"#![allow(warnings)]\n" + sources["src/lib.rs"] + b"mod switch;\n"
    sources["src/switch.rs"] = (HERE / "switch.rs").read_bytes()
    files = {mutant.file for mutant in mutants}
    sites = {file: find_sites(sources[file], [mutant for mutant in mutants if mutant.file == file]) for file in files}
    while True:
        dropped = {name for name, fate in fates.items() if fate.outcome == "not compiling"}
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
        fates.update({name: Fate("not compiling") for name in refused})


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


def measure_test(scratch: Path, test: tuple[str, str]) -> Test | None:
    """What one test costs, and the sites that it reaches. None if it fails with no mutant."""
    reached, start = scratch / f"reached-{os.getpid()}", time.monotonic()
    reached.write_text("")
    status = run_test(scratch, *test, {"REACHED": str(reached)}, None)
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


def try_file(scratch: Path, tests: list[Test], seconds: float, alive: list[tuple[Mutant, Fate]]) -> dict[str, Fate]:
    """Tries the mutants of one file. Tests come first that are cheap, reach few sites, or caught a neighbour."""
    catches: Counter[str] = Counter()
    for mutant, fate in alive:
        fresh = [test for test in tests if mutant.site in test.sites and test.name not in fate.passed]
        left = seconds
        for test in sorted(fresh, key=lambda test: test.seconds * len(test.sites) / (1 + 10 * catches[test.name])):
            if left <= 0:
                break
            fate.outcome, left = try_mutant(scratch, mutant, test), left - test.seconds
            if fate.outcome not in ALIVE:
                catches[test.name] += 1
                break
            fate.passed.append(test.name)
        print(f"{fate.outcome:14}{mutant.name}", flush=True)
    return {mutant.name: fate for mutant, fate in alive}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path, help="a folder outside the repository")
    parser.add_argument("--mutants", default="", help="a pattern for the names of the mutants to try")
    parser.add_argument("--tests", default="", help="a pattern for the tests to run")
    parser.add_argument("--again", default="^$", help="a pattern for the tests that have changed")
    parser.add_argument("--seconds", type=float, default=float("inf"), help="the most test time for one mutant")
    options = parser.parse_args()
    scratch, mutants = options.scratch.resolve(), list_mutants()
    record = scratch / "record.json"
    kept = json.loads(record.read_text()) if record.exists() else {"fates": {}, "tests": {}}
    fates = {name: Fate(*fate) for name, fate in kept["fates"].items()}
    for fate in fates.values():
        fate.passed = [name for name in fate.passed if not re.search(options.again, name)]
    measured = {name: cost for name, cost in kept["tests"].items() if not re.search(options.again, name)}

    def save() -> None:
        found = {name: [fate.outcome, fate.passed] for name, fate in fates.items()}
        write_if_changed(record, json.dumps({"fates": found, "tests": measured}).encode())

    try:
        names = list_tests(build(scratch, mutants, fates), options.tests)
    finally:
        save()
    alive: dict[str, list[tuple[Mutant, Fate]]] = {}
    for mutant in mutants:
        fate = fates.setdefault(mutant.name, Fate() if mutant.site else Fate("no switch"))
        if fate.outcome in ALIVE and re.search(options.mutants, mutant.name):
            alive.setdefault(mutant.file, []).append((mutant, fate))
    with ProcessPoolExecutor() as pool:
        for test in pool.map(partial(measure_test, scratch), [test for test in names if test[1] not in measured]):
            if test:
                measured[test.name] = test.seconds, list(test.sites)
        save()
        tests = [Test(own, name, measured[name][0], set(measured[name][1])) for own, name in names if name in measured]
        for found in pool.map(partial(try_file, scratch, tests, options.seconds), alive.values()):
            fates.update(found)
            save()
    print(dict(Counter(fates[mutant.name].outcome for mutant in mutants)))


if __name__ == "__main__":
    main()
