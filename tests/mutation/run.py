"""Tries the mutants of `cargo mutants --list` with one build in place of one each. Linux only.

Needs cargo-mutants and `pip install tree-sitter tree-sitter-rust`. What is found is kept in the scratch folder. A
later run gives each mutant that is still alive the tests that it has not met, and those that `--again` names. After a
change to the product, delete record.json.
"""

import argparse
import json
import os
import re
import signal
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from schemata import Mutant, find_sites, weave

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
MEMORY_LIMIT = 4 << 30
ALIVE = ("not reached", "survived")
TEAMS = count(1)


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
    team: int = 0
    """Mutants are turned on together only within a team."""


Trial = tuple[Mutant, Fate]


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


def call_site(span: dict[str, Any]) -> dict[str, Any]:
    """The span of an error, moved out of any macro to where that is called."""
    if not span["expansion"]:
        return span
    called = call_site(span["expansion"]["span"])
    return span | {key: called[key] for key in ("file_name", "byte_start")}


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
            for span in map(call_site, error["spans"])
            for place, mutant in places.get(span["file_name"], [])
            if span["byte_start"] in place and (span["is_primary"] or "moved" in (span["label"] or ""))
        }
        if not refused:
            raise SystemExit("".join(error["rendered"] for error in errors) or "the build failed")
        fates.update({name: Fate("not compiling") for name in refused})


def run_test(scratch: Path, test: tuple[str, str], mutants: str, seconds: float | None) -> tuple[int | None, set[int]]:
    """The exit status, or None if the test was stopped after so many seconds, and the sites that it reached."""
    reached = scratch / f"reached-{threading.get_ident()}"
    reached.write_text("")
    with subprocess.Popen(
        ["prlimit", f"--as={MEMORY_LIMIT}", "--core=0", test[0], "--exact", test[1]],
        cwd=scratch,
        env=os.environ | {"MUTANTS": mutants, "REACHED": str(reached), "RUST_BACKTRACE": "0"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        try:
            return process.wait(seconds), set(map(int, reached.read_text().split()))
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return None, set()


def measure_test(scratch: Path, test: tuple[str, str]) -> Test | None:
    """What one test costs, and the sites that it reaches. None if it fails with no mutant."""
    start = time.monotonic()
    status, sites = run_test(scratch, test, "", None)
    seconds = time.monotonic() - start
    print(f"{seconds:6.2f} s  {'' if status == 0 else 'left out: '}{test[1]}", flush=True)
    return Test(*test, seconds, sites) if status == 0 else None


def list_tests(programs: list[str], wanted: str) -> list[tuple[str, str]]:
    listings = {program: subprocess.check_output([program, "--list"], text=True) for program in programs}
    names = {program: re.findall(r"^(\S+): test$", listing, re.MULTILINE) for program, listing in listings.items()}
    return [(program, name) for program in programs for name in names[program] if re.search(wanted, name)]


def is_due(test: Test, trial: Trial) -> bool:
    mutant, fate = trial
    return fate.outcome in ALIVE and mutant.site in test.sites and test.name not in fate.passed


def sift(scratch: Path, test: Test, group: list[Trial]) -> bool:
    """Whether the test catches any of these mutants, which have a site each.

    All are turned on at once, and halved while the test fails, so that a mutant is only ever caught alone.
    """
    switches = ",".join(f"{mutant.site}:{mutant.number}" for mutant, _ in group)
    status, sites = run_test(scratch, (test.program, test.name), switches, 2 + 3 * test.seconds)
    if status == 0:
        # One mutant may keep the test from reaching another, which is then still due.
        for _, fate in [trial for trial in group if trial[0].site in sites] or group:
            fate.passed.append(test.name)
            fate.outcome = "survived" if fate.outcome in ALIVE else fate.outcome
        return False
    if len(group) == 1:
        mutant, fate = group[0]
        fate.outcome = "timed out" if status is None else "caught"
        print(f"{fate.outcome:14}{mutant.name}, by {test.name}", flush=True)
        return True
    halves = group[: len(group) // 2], group[len(group) // 2 :]
    catches = [sift(scratch, test, half) for half in halves]
    if not any(catches):
        # The halves fail only together, so they are kept apart from now on.
        team = next(TEAMS)
        for _, fate in halves[1]:
            fate.team = team
    return any(catches)


def try_alone(scratch: Path, tests: list[Test], seconds: float, trials: list[Trial]) -> None:
    """Tries the mutants of one file. Tests come first that are cheap, reach few sites, or caught a neighbour."""
    catches: Counter[str] = Counter()
    for trial in trials:
        left = seconds - sum(test.seconds for test in tests if test.name in trial[1].passed)
        for test in sorted(tests, key=lambda test: test.seconds * len(test.sites) / (1 + 10 * catches[test.name])):
            if left > 0 and is_due(test, trial):
                catches[test.name] += sift(scratch, test, [trial])
                left -= test.seconds


def try_together(scratch: Path, trials: list[Trial], test: Test) -> None:
    """Gives one test all the mutants that it has not met, a team at a time."""
    while due := list(filter(partial(is_due, test), trials)):
        team = due[0][1].team
        sift(scratch, test, list({mutant.site: (mutant, fate) for mutant, fate in due if fate.team == team}.values()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path, help="a folder outside the repository")
    parser.add_argument("--mutants", default="", help="a pattern for the names of the mutants to try")
    parser.add_argument("--tests", default="", help="a pattern for the tests to run")
    parser.add_argument("--again", default="^$", help="a pattern for the tests that have changed")
    parser.add_argument("--alone", type=float, default=1.5, help="the seconds of tests that a mutant first meets alone")
    parser.add_argument("--slowest", type=float, default=float("inf"), help="leave out tests of more seconds")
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
    files: dict[str, list[Trial]] = {}
    for mutant in mutants:
        fate = fates.setdefault(mutant.name, Fate() if mutant.site else Fate("no switch"))
        if re.search(options.mutants, mutant.name):
            files.setdefault(mutant.file, []).append((mutant, fate))
    trials = [trial for own in files.values() for trial in own]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for test in pool.map(partial(measure_test, scratch), [test for test in names if test[1] not in measured]):
            if test:
                measured[test.name] = test.seconds, list(test.sites)
        tests = [Test(own, name, measured[name][0], set(measured[name][1])) for own, name in names if name in measured]
        tests = sorted((test for test in tests if test.seconds <= options.slowest), key=lambda test: test.seconds)
        for _ in pool.map(partial(try_alone, scratch, tests, options.alone), files.values()):
            save()
        for test, _ in zip(tests, pool.map(partial(try_together, scratch, trials), tests), strict=True):
            print(f"{test.seconds:6.2f} s  done: {test.name}", flush=True)
            save()
    for mutant, fate in trials:
        if fate.outcome in ALIVE:
            print(f"{fate.outcome:14}{mutant.name}")
    print(dict(Counter(fate.outcome for _, fate in trials)))


if __name__ == "__main__":
    main()
