"""`epsilon` and `psi` against their definitions in fractions, for every kind of number."""

import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from command import mosoo_json

import mosoo

KINDS = {
    "doubles": lambda draw: draw,
    "tenths": lambda draw: draw.round(1),
    "columns first": np.asfortranarray,
    "big-endian": lambda draw: draw.astype(">f8"),
    "singles": lambda draw: draw.astype(np.float32),
    "rows of singles": lambda draw: list(draw.astype(np.float32)),
    "halves": lambda draw: draw.astype(np.float16),
    "long doubles": lambda draw: draw.astype(np.longdouble) / 3,
    "huge": lambda draw: draw * 1.7e308,
    "subnormal": lambda draw: draw * 1e-320,
    "small integers": lambda draw: (draw * 9).astype(np.int8),
    "integers past doubles": lambda draw: (draw * 9).astype(np.int64) + 2**53,
    "lists": lambda draw: [[int(row[0] * 3), *row[1:]] for row in draw.tolist()],
    "long integers": lambda draw: [[int(value * 9) + 10**30 for value in row] for row in draw],
    "fractions": lambda draw: [[Fraction(int(value * 9), 7) for value in row] for row in draw],
    "decimals": lambda draw: [[Decimal(value) for value in row] for row in draw.tolist()],
    "strings": lambda draw: [[f" {value * 9:+.0f}/3\n" for value in row] for row in draw],
}


def exact(points, mask):
    signs = [-1 if maximized else 1 for maximized in mask]
    return [[Fraction(str(value)) * sign for value, sign in zip(row, signs, strict=True)] for row in points]


def naive_epsilon(points, reference):
    return max(min(max(x - y for x, y in zip(a, b, strict=True)) for a in points) for b in reference)


def naive_psi(points):
    return naive_epsilon([min(points, key=lambda a: a[j:] + a[:j]) for j in range(len(points[0]))], points)


def normalized(points, reference):
    front = [b for b in reference if not any(a != b and naive_epsilon([a], [b]) <= 0 for a in reference)]
    ends = [(min(values), max(values)) for values in zip(*front, strict=True)]
    return [[(x - ideal) / (nadir - ideal) for x, (ideal, nadir) in zip(a, ends, strict=True)] for a in points]


@pytest.mark.parametrize("m", [2, 3, 4])
@pytest.mark.parametrize("kind", KINDS)
def test_results_are_exact_for_the_numbers_as_printed(kind, m):
    random = np.random.default_rng([m, list(KINDS).index(kind)])
    mask = [j == 1 for j in range(m)]

    def draw(kind):
        # A simplex, so that the front has a range in every objective.
        return KINDS[kind]((random.dirichlet([1] * m, 20) * 2 - 1) * np.where(mask, -1, 1))

    for points, reference in [(draw(kind), draw(kind)), (draw("doubles"), draw(kind))]:
        a, b = exact(points, mask), exact(reference, mask)
        assert mosoo.epsilon(points, reference, maximize=mask) == naive_epsilon(a, b)
        assert mosoo.psi(points, maximize=mask) == naive_psi(a)
        options = {"maximize": mask, "normalize": True}
        assert mosoo.epsilon(points, reference, **options) == naive_epsilon(normalized(a, b), normalized(b, b))
        assert mosoo.psi(points, **options) == naive_psi(normalized(a, a))
        assert mosoo.psi(points, reference=reference, **options) == naive_psi(normalized(a, b))


@pytest.mark.parametrize(("kind", "bits"), [(np.float64, np.uint64), (np.float32, np.uint32)])
def test_a_float_is_the_decimal_that_numpy_prints(kind, bits):
    patterns = np.random.default_rng(1).integers(np.iinfo(bits).max, size=300, dtype=bits).view(kind)
    # These lie halfway between two shortest decimals.
    ties = kind(2 ** (np.finfo(kind).nmant - 2)) + np.array([0.25, 0.75, 1.25], kind)
    powers = kind(2) ** np.arange(-120, 120, dtype=kind)
    for value in [*patterns[np.isfinite(patterns)], *ties, *powers]:
        assert mosoo.epsilon(np.array([[value]]), [[0]]) == Fraction(str(value))


def test_scales_must_exist_and_be_asked_for():
    with pytest.raises(mosoo.MosooError, match="objective 1 has no range") as caught:
        mosoo.epsilon([[1, 2]], [[0, 0], [1, 1]], normalize=True)
    assert caught.value.key == "normalize"
    with pytest.raises(mosoo.MosooError, match="normalize=True"):
        mosoo.psi([[1, 2]], reference=[[0, 1], [1, 0]])


def in_every_format(frame, folder):
    """Give the count of points and Ψ that the command finds in each file that pandas can write of `frame`."""
    frame.to_csv(folder / "indexed.csv")
    for orient in ["columns", "index", "split", "table"]:
        frame.to_json(folder / f"{orient}.json", orient=orient)
    if "Total" not in frame.index:
        frame.to_csv(folder / "plain.csv", index=False, sep=";", decimal=",", encoding="cp1252")
        frame.to_json(folder / "records.json", orient="records")
        frame.to_json(folder / "lines.json", orient="records", lines=True)
    if list(frame.columns) == ["cost", "größe"] and "Total" not in frame.index:
        np.save(folder / "array.npy", frame.to_numpy())
        frame.to_json(folder / "values.json", orient="values")
    found = {path.name: mosoo_json("psi", path)["sets"] for path in folder.iterdir()}
    return {name: [(one["points"], Fraction(one["psi"])) for one in sets] for name, sets in found.items()}


@pytest.mark.parametrize("seed", range(16))
def test_the_same_data_gives_the_same_answer_in_every_form(seed, tmp_path):
    random = np.random.default_rng(seed)
    points = (random.dirichlet([1, 1], 12) * 9 + random.random((12, 2))).round(2)
    frame, counts = pd.DataFrame(points, columns=["cost", "größe"]), np.full(12, True)
    if seed & 1:
        frame.insert(0, "Solution", range(1, 13))
    if seed & 2:
        counts &= (is_done := random.random(12) < 0.7)
        frame["trial_status"] = np.where(is_done, "COMPLETED", "FAILED")
        frame.loc[~is_done, "cost"] = np.nan
    if seed & 4:
        frame["is_feasible"] = random.random(12) < 0.7
        counts &= frame["is_feasible"].to_numpy()
    if seed & 8:
        frame.loc["Total"] = frame.iloc[np.flatnonzero(counts)[0]]
    expected = naive_psi(exact(points[counts], [False, False]))
    for name, found in in_every_format(frame, tmp_path).items():
        assert found == [(counts.sum(), expected)], name
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert mosoo.psi(frame) == mosoo.psi(points[counts]) == expected
    assert bool(caught) == (len(frame) > counts.sum())


def test_the_columns_of_frames_are_matched_by_name():
    frame = pd.DataFrame({"cost": [1.5, 6.5], "mass": np.float32([70.1, 20.1])})
    for reference in [frame[["mass", "cost"]], frame.assign(time=1).iloc[:, ::-1], [[1.5, 70.1], [6.5, 20.1]]]:
        assert mosoo.epsilon(frame, reference) == 0
    for names in [["f1", "f2"], [0, 1]]:
        renamed = frame.set_axis(names, axis=1)
        assert mosoo.epsilon(renamed, renamed.iloc[:, ::-1]) == mosoo.epsilon(frame, renamed) == 0
    assert mosoo.epsilon(frame, [[0]], columns=["MASS"]) == Fraction("20.1")
    with pytest.raises(mosoo.MosooError, match="do not match"):
        mosoo.epsilon(frame, frame.set_axis(["mass", "time"], axis=1))
    with pytest.warns(UserWarning, match="every column is taken"):
        assert mosoo.epsilon(frame.set_axis(["n", "mass"], axis=1), [[1.5, 70]]) == Fraction("0.1")


def test_masked_rows_are_no_points():
    points = np.ma.masked_invalid([[1, 2], [0, np.nan], [0, 0]])
    points[2] = np.ma.masked
    for form in [points, list(points)]:
        with pytest.warns(UserWarning, match="skipped 2 of 3 rows"):
            assert mosoo.epsilon(form, [[0, 0]]) == 2
    with pytest.raises(mosoo.MosooError, match="every row"):
        mosoo.psi(points[1:])
