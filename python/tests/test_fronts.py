"""`epsilon` and `psi` against their definitions in fractions, for every kind of number."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mosoo

KINDS = {
    "doubles": lambda draw: draw,
    "tenths": lambda draw: draw.round(1),
    "columns first": np.asfortranarray,
    "big-endian": lambda draw: draw.astype(">f8"),
    "singles": lambda draw: draw.astype(np.float32),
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
