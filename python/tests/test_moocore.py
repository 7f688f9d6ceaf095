"""`mosoo indicator` and `mosoo psi` against moocore, on seeded random sets."""

import json
import subprocess

import moocore
import numpy as np
import pytest
from command import BINARY

KINDS = ["cloud", "sphere", "duplicates", "ties", "grid", "negative", "constant"]
SIZES = [1, 2, 9, 60, 400]


def random_set(random, kind, size, m):
    points = random.random((size, m))
    if kind == "sphere":
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    elif kind == "duplicates":
        points = points[random.integers(size // 3 + 1, size=size)]
    elif kind == "ties":
        points[:, 0] = points[:, 0].round(1)
    elif kind == "grid":
        points = np.floor(points * 4) / 4
    elif kind == "negative":
        points = points * 200 - 150
    elif kind == "constant":
        points[:, m // 2] = 0.3
    return points


def write(path, sets):
    """Write the shortest decimals that read back as the same doubles, and so have the same order."""
    path.write_text("\n\n".join("\n".join(" ".join(map(repr, row)) for row in rows.tolist()) for rows in sets))
    return str(path)


def run(*arguments):
    done = subprocess.run([BINARY, *arguments, "--json", "--digits", "17"], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["sets"]


def doubled(points):
    """Repeat a single objective, which changes no result, because moocore wants at least two."""
    return np.hstack([points, points]) if points.shape[1] == 1 else points


def close(value):
    return pytest.approx(value, rel=0, abs=1e-13)


@pytest.mark.parametrize("m", range(1, 11))
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("maximize", ["none", "some", "all"])
def test_indicator(tmp_path, maximize, kind, m):
    random = np.random.default_rng([m, KINDS.index(kind)])
    sets = [random_set(random, kind, size, m) for size in SIZES]
    reference = random_set(random, kind, 150, m)
    mask = [maximize == "all" or (maximize == "some" and j % 2 == 0) for j in range(m)]
    listed = ",".join(str(j + 1) for j in range(m) if mask[j])
    flags = {"none": [], "some": [f"--maximize={listed}"], "all": ["--maximize"]}[maximize]
    files = write(tmp_path / "sets.txt", sets), "--reference", write(tmp_path / "reference.txt", [reference])
    mask = mask * 2 if m == 1 else mask
    for found, points in zip(run("indicator", *files, *flags), map(doubled, sets), strict=True):
        assert found["points"] == len(points)
        assert found["nondominated"] == moocore.is_nondominated(points, maximise=mask).sum()
        assert float(found["epsilon"]) == close(moocore.epsilon_additive(points, doubled(reference), maximise=mask))


@pytest.mark.parametrize("m", range(1, 11))
@pytest.mark.parametrize("kind", KINDS)
def test_psi(tmp_path, kind, m):
    random = np.random.default_rng([m, KINDS.index(kind), 1])
    sets = [random_set(random, kind, size, m) for size in SIZES]
    for found, points in zip(run("psi", write(tmp_path / "sets.txt", sets)), map(doubled, sets), strict=True):
        front = np.array(sorted(points[moocore.is_nondominated(points)].tolist()))
        assert found["nondominated"] == len(front)
        extremes = [np.lexsort(np.roll(front, -j, axis=1).T[::-1])[0] for j in range(front.shape[1])]
        assert float(found["psi"]) == close(moocore.epsilon_additive(front[extremes], front))
