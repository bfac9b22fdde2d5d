"""What every family of algorithms shares: the archive, the budget, parameters and weights."""

from mobench.search import aliases

aliases.install()
