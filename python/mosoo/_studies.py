"""Turns a study, its models and the changes to them into what the crate reads."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._handle import Handle
from ._numbers import Number, typed
from ._reports import Falsification, WorstCase

Model: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
Study: TypeAlias = Model | Falsification | WorstCase
Numbers: TypeAlias = Number | Sequence[Number] | NDArray[Any]


class Search(TypedDict, total=False):
    """The settings of the search, but for hmax and the budget."""

    method: str
    K: Number
    iterations: Number
    start: str
    ties: str
    select: str
    split: str
    on_failure: str


class Constants(TypedDict, total=False):
    """The constants of a model, but for δ: one formula, or one per objective."""

    C: Numbers
    d: Numbers
    s: Numbers
    beta: Numbers
    omega: Numbers


class SharedChanges(Search, Constants, total=False):
    """The changes that every choice of `compare` shares."""

    budget: Number
    instance: str | Sequence[str]
    model: Model | Sequence[Model]


class Changes(SharedChanges, total=False):
    """Every change to a study."""

    hmax: Number
    delta: Numbers


class Pins(Search, Constants, total=False):
    """What `falsify` holds fixed, and the changes to its model."""

    budget: Number
    hmax: Number
    n: Number
    norm: Number
    optima: Numbers
    alpha: Numbers
    delta: Numbers


# In the order in which the command applies them: d needs the C before it.
MODEL_KEYS = (*Constants.__annotations__, "delta")


def problem(name: str, *, n: Number | None = None, m: Number | None = None) -> dict[str, Any]:
    """Give the study of a standard problem, which is what `--problem` runs.

    Args:
        name: zdt1 to zdt4, zdt6, dtlz1 to dtlz7, kursawe, viennet, poloni, schaffer
            or fonseca-fleming.
        n: The number of coordinates. The default is the usual one.
        m: The number of objectives, which only the DTLZ problems leave free.

    >>> problem("dtlz2", m=4)["instance"]
    [{'problem': 'dtlz2', 'm': 4}]
    """
    instance = {"problem": name, **given({"n": n, "m": m}, ("n", "m"))}
    study = {"bounds": ["proved", "coverage", "front", "sharp"], "algorithm": {"hmax": "auto"}, "instance": [instance]}
    # Reading it refuses a wrong name or size.
    load(study, {})
    return {"name": name.strip().lower(), **study}


def given(keywords: Mapping[str, object], valid: Iterable[str]) -> dict[str, Any]:
    """Refuse keywords that are not `valid`, and drop those that are None."""
    valid = list(valid)
    for key in keywords:
        if key not in valid:
            raise TypeError(f"unknown keyword {key!r}; valid here: {', '.join(valid)}")
    return {key: keywords[key] for key in valid if keywords.get(key) is not None}


def several(value: object) -> list[Any]:
    """Give the items of a list, tuple, range or array, or a single value in a list."""
    is_single = isinstance(value, str | bytes | Mapping)
    if isinstance(value, np.ndarray):
        return list(np.atleast_1d(value))
    return list(value) if isinstance(value, Iterable) and not is_single else [value]


def flag(key: str, value: object) -> str:
    """Give the text of a flag, and warn if a formula in it may be misread."""
    text = _flag_text(key, value)
    for warning in _native.formula_warnings(key, text):
        warnings.warn(warning, stacklevel=3)
    return text


def _flag_text(key: str, value: object) -> str:
    """Join the values of a flag that takes one per objective."""
    if key in MODEL_KEYS or key in ("optima", "alpha"):
        separator = ";" if key in MODEL_KEYS else ","
        return separator.join(typed(key, item) for item in several(value))
    return typed(key, value)


def load(study: Study, changes: Mapping[str, Any]) -> _native.Study:
    """Read a study and change it, as the command's flags do."""
    loaded: _native.Study = study_handle(study, changes).value
    return loaded


def study_handle(study: Study, changes: Mapping[str, Any]) -> Handle:
    """Give what `load` does, in a form that can be pickled."""
    if isinstance(study, Falsification | WorstCase):
        loaded = Handle("Study.behind", study._report)
    else:
        loaded = Handle("Study", _source("study", study))
    instances = [typed("instance", name) for name in several(changes.get("instance", ()))]
    models = [_source("model", model) for model in several(changes.get("model", ()))]
    flags = [(key, _flag_text(key, value)) for key, value in changes.items() if key not in ("instance", "model")]
    changed = Handle("Study.changed", loaded, instances, models, flags)
    for warning in _native.study_warnings(changed.value):
        warnings.warn(warning, stacklevel=3)
    return changed


def _source(kind: str, source: Model) -> tuple[str, str | None]:
    if isinstance(source, Mapping):
        lines = (_entry(key, value) for key, value in source.items() if key != "name")
        return source.get("name", kind), "\n".join(lines)
    if isinstance(source, os.PathLike):
        # A path stays a path, even if it spells a built-in name.
        return os.path.join(os.curdir, source), None  # noqa: PTH118
    if isinstance(source, str):
        return source, None
    raise TypeError(f"a {kind} is a name, a path or a dict, not {type(source).__name__}")


def _entry(key: str, value: object) -> str:
    return f"{_quoted(key)} = {_toml(key, value)}"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _toml(key: str, value: object) -> str:
    """Write a value inline. Numbers become strings, which the crate reads as typed."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entry(*item) for item in value.items()) + "}"
    if isinstance(value, list | tuple | range | np.ndarray):
        return "[" + ", ".join(_toml(key, item) for item in several(value)) + "]"
    if isinstance(value, os.PathLike):
        return _quoted(_source(key, value)[0])
    return _quoted(typed(key, value))
