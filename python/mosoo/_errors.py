"""The package's exceptions."""


class MosooError(ValueError):
    """Input that cannot be used. The message gives the cause, and often a remedy.

    `kind` is "invalid", "unknown-name", "limit", "arithmetic", "io", "program", "not-allowed" or "interrupted". `key`
    is the keyword or file key at fault and `value` the piece of input, where they are known.
    """

    def __init__(
        self, message: str = "", kind: str = "invalid", key: str | None = None, value: str | None = None
    ) -> None:
        super().__init__(message)
        self.kind, self.key, self.value = kind, key, value


class UndecidedError(ArithmeticError):
    """Two numbers could be neither told apart nor proved equal."""
