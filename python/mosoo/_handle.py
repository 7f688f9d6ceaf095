"""Native objects that can be pickled, as the calls that made them."""

from operator import attrgetter
from typing import Any

from . import _native
from ._errors import MosooError


class Handle:
    """What the function `name` of `_native` gives for some arguments, which may be handles too.

    Every job is deterministic, so an unpickled handle makes its value again when that is needed.
    """

    def __init__(self, name: str, *arguments: object) -> None:
        self._name, self._arguments = name, arguments
        self._value: Any = None
        self._texts: dict[tuple[object, ...], str] = {}

    @property
    def value(self) -> Any:
        """The native object."""
        if self._value is None:
            arguments = (each.value if isinstance(each, Handle) else each for each in self._arguments)
            value = attrgetter(self._name)(_native)(*arguments)
            if ("json", 12) in self._texts and value.json(12) != self._texts["json", 12]:
                raise MosooError("this result cannot be made again: its files or the version of mosoo have changed")
            self._value = value
        return self._value

    def text(self, method: str, *arguments: object) -> str:
        """Give what a method of a report prints. It is kept, and pickled too."""
        if (method, *arguments) not in self._texts:
            self._texts[method, *arguments] = getattr(self.value, method)(*arguments)
        return self._texts[method, *arguments]

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_value": None}
