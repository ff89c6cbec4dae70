"""Bounds on whole algorithms, by induction on a potential that a semidefinite program proposes."""

from verify.provers.automatic.potentials.failures import InvariantError
from verify.provers.automatic.potentials.guarantees import Guarantees

__all__ = ["Guarantees", "InvariantError"]
