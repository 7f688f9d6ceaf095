"""Tries the mutants of `cargo mutants --list` with one build in place of one each. Linux only.

Needs cargo-mutants and `pip install tree-sitter tree-sitter-rust`. Outcomes are kept in the scratch folder, and a
later run tries only the mutants that are still alive: after a change to the product, delete outcomes.json.
"""

import argparse
import json
import os
import re
import resource
import shutil
import signal
import subprocess
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from schemata import Mutant, find_sites, weave

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
MEMORY_LIMIT = 2 << 30
ALIVE = ("not reached", "survived")


@dataclass
class Test:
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


def build(scratch: Path, mutants: list[Mutant], outcomes: dict[str, str]) -> str:
    """Builds the test program, dropping the mutants that the compiler refuses until it accepts the rest."""
    for folder in ["bounds", "validations", "tests/data"]:
        shutil.copytree(ROOT / folder, scratch / folder, dirs_exist_ok=True)
    paths = [*ROOT.glob("src/**/*.rs"), ROOT / "Cargo.lock"]
    sources = {str(path.relative_to(ROOT)): path.read_bytes() for path in paths}
    sources["src/lib.rs"] = b"#![allow(warnings)]\n" + sources["src/lib.rs"] + b"mod switch;\n"
    sources["src/switch.rs"] = (HERE / "switch.rs").read_bytes()
    sources["Cargo.toml"] = re.sub(rb"\[\[(bench|example|test)\]\][^\[]*", b"", (ROOT / "Cargo.toml").read_bytes())
    files = {mutant.file for mutant in mutants}
    sites = {file: find_sites(sources[file], [mutant for mutant in mutants if mutant.file == file]) for file in files}
    while True:
        dropped = {name for name, outcome in outcomes.items() if outcome == "not compiling"}
        places = {}
        for file, source in sources.items():
            text, places[file] = weave(source, sites.get(file, []), dropped)
            write_if_changed(scratch / file, text)
        command = ["cargo", "test", "--lib", "--no-default-features", "--no-run", "--message-format=json"]
        lines = subprocess.run(command, cwd=scratch, stdout=subprocess.PIPE, check=False).stdout.splitlines()
        messages = [json.loads(line) for line in lines]
        if program := next(
            (message["executable"] for message in messages if message.get("executable")),
            None,
        ):
            return str(program)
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


def measure_tests(program: str, scratch: Path, wanted: str) -> list[Test]:
    """The tests, cheapest first, with the sites that they reach."""
    listing = subprocess.check_output([program, "--list"], text=True)
    tests = []
    for name in re.findall(r"^(\S+): test$", listing, re.MULTILINE):
        if re.search(wanted, name):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            command = [program, "--exact", name, "--nocapture"]
            done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
            if done.returncode:
                raise SystemExit(re.sub(r"reached site \d+\n", "", done.stderr))
            seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            tests.append(
                Test(
                    name,
                    seconds,
                    set(map(int, re.findall(r"reached site (\d+)", done.stderr))),
                )
            )
            print(f"{seconds:6.2f} s  {name}", flush=True)
    return sorted(tests, key=lambda test: test.seconds)


def try_mutant(program: str, scratch: Path, mutant: Mutant, test: Test) -> str:
    def set_limits() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.setitimer(signal.ITIMER_PROF, 0.3 + 5 * test.seconds)

    environment = os.environ | {
        "MUTANT": f"{mutant.site}:{mutant.number}",
        "RUST_BACKTRACE": "0",
    }
    command = [program, "--exact", test.name]
    done = subprocess.run(
        command,
        cwd=scratch,
        env=environment,
        capture_output=True,
        preexec_fn=set_limits,
    )
    return {0: "survived", -signal.SIGPROF: "timed out"}.get(done.returncode, "caught")


def fate(program: str, scratch: Path, tests: list[Test], mutant: Mutant) -> str:
    """The outcome under the first test that notices the mutant."""
    outcome = "not reached" if mutant.site else "no switch"
    for test in tests:
        if mutant.site in test.sites and outcome in ALIVE:
            outcome = try_mutant(program, scratch, mutant, test)
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path, help="a folder outside the repository")
    parser.add_argument("--mutants", default="", help="a pattern for the names of the mutants to try")
    parser.add_argument(
        "--tests",
        default="^(number|measure|theory)::",
        help="a pattern for the tests to run",
    )
    parser.add_argument("--build-only", action="store_true")
    options = parser.parse_args()
    scratch, mutants = options.scratch.resolve(), list_mutants()
    record = scratch / "outcomes.json"
    outcomes: dict[str, str] = json.loads(record.read_text()) if record.exists() else {}
    try:
        program = build(scratch, mutants, outcomes)
        if options.build_only:
            return
        tests = measure_tests(program, scratch, options.tests)
        mutants = [mutant for mutant in mutants if re.search(options.mutants, mutant.name)]
        alive = [mutant for mutant in mutants if outcomes.get(mutant.name, "not reached") in ALIVE]
        with ProcessPoolExecutor() as pool:
            for mutant, outcome in zip(alive, pool.map(partial(fate, program, scratch, tests), alive), strict=True):
                if outcome != "not reached" or mutant.name not in outcomes:
                    outcomes[mutant.name] = outcome
                print(f"{outcomes[mutant.name]:14}{mutant.name}", flush=True)
        print(dict(Counter(outcomes[mutant.name] for mutant in mutants)))
    finally:
        record.write_text(json.dumps(outcomes, indent=0))


if __name__ == "__main__":
    main()
