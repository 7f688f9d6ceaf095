"""Runs the mosoo binary that the environment variable MOSOO names."""

import json
import os
import subprocess
from pathlib import Path

BINARY = os.environ.get("MOSOO", str(Path(__file__).parents[2] / "target" / "debug" / "mosoo"))


def mosoo_text(*arguments):
    done = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def mosoo_json(*arguments):
    return json.loads(mosoo_text(*arguments, "--json"))
