"""Data frames and the results of pymoo, as the columns that the crate's one reader takes."""

import warnings
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._errors import MosooError


class PymooResult(Protocol):
    """What `pymoo.optimize.minimize` returns."""

    X: Any
    F: Any
    algorithm: Any
    history: Any


def floats(array: NDArray[Any]) -> tuple[bytes, int] | None:
    """Give the bytes of an array of floats, and the size of one."""
    return (array.tobytes(), array.itemsize) if array.dtype in (np.float32, np.float64) else None


def column_names(points: object) -> list[str]:
    """Give the names of a data frame's columns. Those of several levels are joined, as in `values_0`."""
    labels = getattr(points, "columns", ())
    return ["_".join(map(str, name)).strip("_") if isinstance(name, tuple) else str(name) for name in labels]


def labels_and_columns(frame: Any) -> tuple[list[str], list[Any]]:
    """Give the labels of a data frame's rows if they are words, and each column as floats or as texts."""
    is_pandas = hasattr(frame, "iloc")
    arrays = [np.asarray(frame.iloc[:, j] if is_pandas else frame[label]) for j, label in enumerate(frame.columns)]
    labels = list(map(str, frame.index)) if is_pandas and frame.index.dtype.kind == "O" else []
    return labels, [floats(array) or ["" if value is None else str(value) for value in array] for array in arrays]


def is_pymoo_result(points: object) -> bool:
    """Tell it by its attributes, as pymoo need not be installed."""
    return all(hasattr(points, name) for name in PymooResult.__annotations__)


def final_points(name: str, result: PymooResult, attribute: str) -> NDArray[Any]:
    """Give the `X` or the `F` of a result, with a row for each point."""
    if (values := getattr(result, attribute)) is None:
        raise MosooError(
            f"{name}: the result's {attribute} is None, as it is when pymoo finds no feasible point\n"
            "  help: run it for longer, or move the constraints into the objectives as a penalty",
            key="points",
        )
    return np.atleast_2d(values)


def evaluated_by_pymoo(name: str, result: PymooResult) -> tuple[NDArray[Any], int]:
    """Give the points that a run evaluated, or else its final ones, and its number of evaluations."""
    final, count = final_points(name, result, "X"), int(result.algorithm.evaluator.n_eval)
    generations = [generation.off for generation in result.history or ()]
    # Some algorithms keep only a part of each generation.
    if all(isinstance(each, np.ndarray) for each in generations) and sum(map(len, generations)) == count:
        return np.vstack([each.get("X") for each in generations]), count
    remedy = "have the problem record each x" if generations else "run it with save_history=True"
    warnings.warn(
        f"{name}: the result does not hold every evaluated point, so its {len(final)} final points count as the last "
        f"of its {count} evaluations. For the whole curve, {remedy}",
        stacklevel=3,
    )
    return final, count
