class OptimassError(Exception):
    """The base of this package's exceptions."""

    __module__ = "optimass"


class CardError(OptimassError):
    """A card cannot be read or has errors. The message holds the diagnostics, as ``optimass check`` prints them."""

    __module__ = "optimass"


class InputError(OptimassError, ValueError):
    """The columns or the options of a call do not fit the model."""

    __module__ = "optimass"


class EngineError(OptimassError, RuntimeError):
    """The process that solves could not start, or has died. The next call starts a new one."""

    __module__ = "optimass"


class InvalidEventWarning(UserWarning):
    """Some events have the status INVALID. The message gives their number, and the cause of the first."""

    __module__ = "optimass"
