"""The claims of Aggarwal, "Parameter-Free Dynamic Regret under Heavy-Tailed Noise", a module per topic."""

from pkgutil import walk_packages

MODULES = tuple(module.name for module in walk_packages(__path__, f"{__name__}."))
