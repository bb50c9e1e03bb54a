"""The exceptions. Their defaults let them be pickled, so they can leave a worker process."""


class Error(Exception):
    """The base of qsplit's own exceptions. A bad argument is a plain TypeError or ValueError."""


class InputError(Error, ValueError):
    """Text that cannot be read. `line` and `column` count from 1; None means the whole input."""

    def __init__(
        self,
        message: str,
        file: str = "",
        line: int | None = None,
        column: int | None = None,
        cause: str = "",
    ) -> None:
        super().__init__(message)
        self.file = file
        self.line = line
        self.column = column
        self.cause = cause


class InvalidEvidence(Error, ValueError):
    """A certificate or a proof does not show what it claims."""


class Stopped(Error, RuntimeError):
    """Work ended early. `reason` is as in `Answer`."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


class InputWarning(UserWarning):
    """Text was read or a formula built, but it may not mean what its writer meant."""
