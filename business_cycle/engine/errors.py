"""Each way in which a quarterly model can fail to give numbers."""

from olg_support.errors import InputError, SolveError


class ModelError(InputError):
    """The definition of a model is inconsistent."""


class UnknownShockError(InputError):
    """The model has no shock of that name."""


class ParameterError(InputError):
    """A parameter is unknown, cannot be set, or is outside its range."""


class NoSteadyStateError(SolveError):
    """The equations have no point of rest, or none was found."""


class IndeterminacyError(SolveError):
    """Many stable solutions exist."""


class NoStableSolutionError(SolveError):
    """Every solution explodes."""


class NoPathError(SolveError):
    """No perfect-foresight path was found."""
