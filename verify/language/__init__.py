"""The claim language: its terms, and how they are read, written and evaluated."""

from collections.abc import Callable
from typing import Any

# A notebook asks a claim to show itself. How it looks is decided further up, by whoever fills this in.
VIEWS: dict[str, Callable[[Any], str]] = {}
