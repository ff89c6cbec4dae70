"""The claims of Aggarwal's paper, a module per topic."""

from pkgutil import walk_packages

TITLE = "Parameter-Free Dynamic Regret under Heavy-Tailed Noise"
MODULES = tuple(module.name for module in walk_packages(__path__, f"{__name__}."))
