"""Lemmas and tactics for written proofs. Each lemma is a claim that the kernel proves."""

from pkgutil import iter_modules

MODULES = ("verify.provers.basics", *(module.name for module in iter_modules(__path__, f"{__name__}.")))
