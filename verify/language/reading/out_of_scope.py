"""Subjects that the language leaves out, and the words by which a reader can tell that one was meant."""

import re

_INSTEAD = {
    "matrices are": "a table of numbers is sequence[m, n] of real, and an inner product is dot(x, y)",
    "integrals are": "state the antiderivative, or a finite sum",
    "limits are": "state a bound for every T",
    "infinite sums and products are": "state the bound for every finite T",
    "independence is": "declare `noise sequence[T] of ...`, or assume what you need about E(A, t)",
}
_WORDS = {
    "matrices are": "matrix matrices mat det logdet trace tr inv inverse pinv transpose rank diag eye"
    " outer kron matmul hessian hess eig eigs eigvals eigenvalue eigenvalues lambda_max lambda_min"
    " psd symmetric",
    "integrals are": "integral integrate quad ∫ ∬ ∮",
    "limits are": "lim limit limsup liminf",
    "infinite sums and products are": "series nsum",
    "independence is": "independent independence indep iid i.i.d ⫫ ⊥ ⟂",
}
_SUBJECTS = {word: subject for subject, words in _WORDS.items() for word in words.split()}
_SUBJECTS |= dict.fromkeys("⊤ᵀ⊗⪯⪰≼≽", "matrices are")
_WORD = "|".join(map(re.escape, filter(str.isascii, _SUBJECTS)))
_SIGN = "|".join(word for word in _SUBJECTS if not word.isascii())


def unsupported(subject: str) -> str:
    """`subject` is a key of `_INSTEAD`."""
    return f"{subject} not supported; {_INSTEAD[subject]}"


def refusal(word: str) -> str | None:
    """For a name that has no other meaning here."""
    subject = _SUBJECTS.get(word.lower())
    return subject and unsupported(subject)


def refusal_within(text: str, *, called: bool) -> tuple[int, str] | None:
    """For text that could not be read: where it names such a subject, perhaps only as a function."""
    after = r"(?=\s*\(|_\{)" if called else r"(?![a-z])"
    found = re.search(rf"(?i)(?<!\w)(?:{_WORD}){after}|{_SIGN}|\bindependent\b", text)
    return found and (found.start(), unsupported(_SUBJECTS[found[0].lower()]))
