"""The errors that users are meant to see."""


class BethecertError(Exception):
    """Base of every error that bethecert raises on purpose. Its message is one line that names the cause."""


class InputError(BethecertError, ValueError):
    """The request or a file is malformed. The command line exits with status 2."""


class LimitError(InputError):
    """The request is past a stated limit. The command line exits with status 2."""


class IncompleteError(BethecertError):
    """The work stopped without a result. The command line exits with status 3."""
