"""Which labels of a LaTeX source the claims stand for."""

from collections.abc import Iterable

from verify.language.reading.claims import Claim

__all__ = ["claimed_labels"]


def claimed_labels(claims: Iterable[Claim]) -> dict[str, list[str]]:
    """Each label, with the ids of its claims."""
    claimed: dict[str, list[str]] = {}
    for claim in claims:
        for label in dict.fromkeys([claim.source_label, *claim.equations]):
            claimed.setdefault(label, []).append(claim.id)
    return claimed
