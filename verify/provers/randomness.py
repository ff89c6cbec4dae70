"""Goals about random quantities: integrability and measurability."""

from __future__ import annotations

from verify.provers.scope import Tactic

SHAPES: dict[str, Tactic] = {}
