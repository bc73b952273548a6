"""The errors that callers see."""


class InputError(ValueError):
    """The input or an option is unusable. The message is one line with the place and the cause."""


class StructureError(ValueError):
    """Raised by a structure's ``validate()``. The message names the violated property."""
