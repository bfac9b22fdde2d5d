"""Why a problem goes without its front."""

from mobench.errors import InputError


class NoFront(InputError):
    """The message gives the reason, as a clause about the problem."""
