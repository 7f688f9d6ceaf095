"""The package's exceptions."""


class MosooError(ValueError):
    """Input that cannot be used. The message gives the cause, and often a remedy."""


class UndecidedError(ArithmeticError):
    """Two numbers could be neither told apart nor proved equal."""
