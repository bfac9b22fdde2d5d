"""Parameters whose default no signature tells."""

import inspect

from mobench.search.parameters import parameter_defaults
from mobench.tracing.origins import top


def hidden_defaults(factory: type) -> set[str]:
    """Those that pass through a user's `**kwargs`, where `setdefault` may give them another."""
    named: set[str] = set()
    for base in (base for base in factory.__mro__[:-1] if "__init__" in vars(base)):
        parameters = inspect.signature(vars(base)["__init__"]).parameters.values()
        named |= {its.name for its in parameters}
        passes_on = any(its.kind is its.VAR_KEYWORD for its in parameters)
        if passes_on and top(base.__module__) not in ("pymoo", "mobench"):
            return parameter_defaults(factory).keys() - named
    return set()
