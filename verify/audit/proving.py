"""Running a claim's proof, and writing down how it went."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from verify.audit.options import Options
from verify.audit.results import Argument, Problem, Proof, ProofStep, Stop
from verify.files import InputError
from verify.kernel import AXIOMS, DEFINITIONS, certifies
from verify.language.core.statement import Statement
from verify.language.reading.claims import Claim
from verify.language.reading.parser import Names, Notation, parse
from verify.language.writing.printing import node_text, to_text
from verify.language.writing.surface import Surface
from verify.language.writing.typesetting import Typesetter, to_latex
from verify.recheck import DisagreementError

if TYPE_CHECKING:
    from verify.provers.prover import Attempt, Prover, Step

__all__ = ["crash", "is_axiom", "is_contradictory", "is_proved", "prove", "why_undone"]


def is_axiom(claim: Claim) -> bool:
    return claim is AXIOMS.get(claim.id) or claim is DEFINITIONS.get(claim.id)


def is_contradictory(claim: Claim, options: Options) -> bool:
    return _prover(options).contradictory(claim)


def crash(claim: Claim, options: Options) -> str | None:
    """What went wrong inside: a prover failed, or SymPy objects to the proof."""
    attempt = _attempt(claim, options)
    if attempt.theorem is None:
        return attempt.failure.message if attempt.failure and attempt.failure.crashed else None
    from verify.recheck.symbolic.certificates import recheck_theorem

    try:
        recheck_theorem(attempt.theorem)
    except DisagreementError as error:
        return Problem.impossible(f"the kernel accepted a proof of {claim.id}, but {error}").message
    return None


def is_proved(claim: Claim, options: Options) -> bool:
    """The one source of `proved`. Provers remember their attempts, so asking again costs little."""
    theorem = _attempt(claim, options).theorem
    return certifies(theorem, claim.statement(options.settings)) and not crash(claim, options)


def prove(claim: Claim, options: Options) -> tuple[Proof, Statement | None]:
    """How the proof went, and the written step at which it stopped."""
    attempt, statement = _attempt(claim, options), claim.statement(options.settings)
    certified = attempt.theorem is not None and is_proved(claim, options)
    guided = not attempt.automatic or bool(claim.invariant)
    stop = None
    if not certified:
        why = crash(claim, options)
        stop = Stop(why, crashed=True) if why else _stop(attempt, statement, guided=guided)
    trusted = sorted(attempt.theorem.axioms) if attempt.theorem is not None and certified else []
    proof = Proof(
        certified=certified,
        automatic=attempt.automatic,
        axioms=tuple(trusted),
        uses=tuple(lemma.id for lemma in attempt.uses if not is_axiom(lemma)),
        steps=tuple(_steps(attempt, statement.names)) if options.steps else (),
        stop=stop,
        argument=_argument(claim, attempt, options) if certified and options.steps else None,
    )
    return proof, attempt.failure.statement if attempt.failure and guided else None


def why_undone(claim: Claim, options: Options, seen: tuple[Claim, ...] = ()) -> str | None:
    """Why the settings leave a claim without its proof. None if they are not the cause."""
    attempt = _attempt(claim, options)
    if is_proved(claim, options):
        return None
    if why := crash(claim, options):
        return why
    if attempt.failure and (lemma := attempt.failure.blocked_by):
        return (
            f"needs {lemma.id}" if claim not in seen and why_undone(lemma, options, (*seen, claim)) else None
        )
    if not is_proved(claim, Options(options.effort)):
        return None
    if own := options.changes(claim):
        return f"its proof fails at this {own[0]}"
    weakened = [lemma.id for lemma in attempt.uses if options.changes(lemma)]
    return f"{weakened[-1] if weakened else 'a lemma'} no longer gives enough"


def _prover(options: Options) -> Prover:
    from verify.provers.prover import Prover  # A process that only searches is spared the import.

    return Prover(options.settings, options.effort)


def _attempt(claim: Claim, options: Options) -> Attempt:
    return _prover(options).prove(claim)


def _argument(claim: Claim, attempt: Attempt, options: Options) -> Argument | None:
    for lemma in attempt.uses:
        if (lemma.claim, lemma.given) == (claim.claim, claim.given) and lemma.constants != claim.constants:
            names = lemma.statement(options.settings).names
            return Argument(lemma.id, tuple(_steps(_attempt(lemma, options), names)))
    return None


def _steps(attempt: Attempt, names: Names) -> Iterator[ProofStep]:
    """With a `let` before the first step under each abbreviation. A lemma's title is its default reason."""
    titles = {lemma.id: lemma.title for lemma in attempt.uses}
    for step in attempt.steps:
        for name, meaning in step.names.items():
            if isinstance(meaning, Notation) and names.get(name) is not meaning and name.isidentifier():
                yield _let(meaning, step)
        names = step.names
        node = Surface([step.term], names).node(step.term)
        text, latex = node_text(node), Typesetter([step.term]).latex(node)
        why = step.why or (titles.get(step.uses[-1], "") if step.kind == "use" and step.uses else "")
        yield ProofStep(step.depth, step.kind, text, latex, why, tuple(dict.fromkeys(step.uses)))


def _let(notation: Notation, step: Step) -> ProofStep:
    head, latex = notation.name, ""
    if not notation.parameters:
        with suppress(InputError):  # An abbreviation that no step uses has never been parsed.
            others = {name: meaning for name, meaning in step.names.items() if meaning is not notation}
            latex = f"{Typesetter([]).name(head)} = {to_latex(parse(head, step.names), others)}"
    return ProofStep(step.depth, "let", " ".join(notation.body.text.split()), latex, "", ())


def _stop(attempt: Attempt, statement: Statement, *, guided: bool) -> Stop:
    """`guided` is for a claim with a written proof or an invariant."""
    failure = attempt.failure
    if failure is None:
        return Stop("the theorem derived is not this statement")
    if failure.blocked_by:
        return Stop(failure.message, blocked_by=failure.blocked_by.id)
    ours = failure.message.startswith("the automatic provers")
    return Stop(
        failure.message
        if guided
        else f"none is written, and {'' if ours else 'the automatic provers stopped: '}{failure.message}",
        failure.place if guided else None,
        to_text(failure.goal, failure.names) if failure.goal else None,
        tuple(to_text(fact, failure.names) for fact in failure.facts),
        advice=failure.advice,
    )
