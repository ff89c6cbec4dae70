"""Running a claim's proof, and writing down how it went."""

from __future__ import annotations

import traceback
from collections.abc import Collection

from verify.audit.options import Options
from verify.audit.results import Proof, ProofStep, Stop
from verify.files import InputError
from verify.kernel import AXIOMS, DEFINITIONS, certifies
from verify.language.claims import Claim, Place
from verify.language.printing import to_text
from verify.language.statement import Statement
from verify.language.typesetting import to_latex
from verify.provers.prover import Attempt, Failure, Prover, Step

__all__ = ["is_axiom", "is_contradictory", "is_proved", "prove", "why_undone"]


def is_axiom(claim: Claim) -> bool:
    return claim is AXIOMS.get(claim.id) or claim is DEFINITIONS.get(claim.id)


def is_contradictory(claim: Claim, options: Options) -> bool:
    return Prover(options.settings, options.effort).contradictory(claim)


def is_proved(claim: Claim, options: Options) -> bool:
    """The one source of `proved`. Provers remember their attempts, so asking again costs little."""
    theorem = _attempt(claim, options).theorem
    return theorem is not None and certifies(theorem, claim.statement(options.settings))


def prove(claim: Claim, options: Options) -> tuple[Proof, Statement | None]:
    """How the proof went, and the written step at which it stopped."""
    attempt = _attempt(claim, options)
    certified = attempt.theorem is not None and is_proved(claim, options)
    trusted = sorted(attempt.theorem.axioms) if attempt.theorem is not None and certified else []
    proof = Proof(
        certified=certified,
        automatic=attempt.automatic,
        axioms=tuple(id for id in trusted if id not in DEFINITIONS),
        definitions=tuple(id for id in trusted if id in DEFINITIONS),
        uses=tuple(lemma.id for lemma in attempt.uses if not is_axiom(lemma)),
        steps=tuple(map(_step, attempt.steps)) if options.steps else (),
        stop=None if certified else _stop(attempt.failure, attempt.automatic),
    )
    return proof, attempt.failure.statement if attempt.failure and not attempt.automatic else None


def why_undone(claim: Claim, options: Options) -> str | None:
    """Why a claim that is proved as stated is not proved under the settings, if that is so."""
    if is_proved(claim, options) or not is_proved(claim, Options(options.effort)):
        return None
    attempt = _attempt(claim, options)
    if attempt.failure and attempt.failure.blocked_by:
        return f"needs {attempt.failure.blocked_by.id}"
    if own := _changed(claim, options.assignments):
        return f"its proof fails at this {own[0]}"
    weakened = [lemma.id for lemma in attempt.uses if _changed(lemma, options.assignments)]
    return f"{weakened[-1] if weakened else 'a lemma'} no longer gives enough"


def _changed(claim: Claim, names: Collection[str]) -> list[str]:
    return [constant.id for constant in claim.named_constants.values() if constant.id in names]


def _attempt(claim: Claim, options: Options) -> Attempt:
    """A written proof is code. If it crashes it has failed, and the other claims go on."""
    try:
        return Prover(options.settings, options.effort).prove(claim)
    except InputError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = [each for each in frames if each.filename == claim.place.file][-1:] or frames[-1:]
        place = Place(frame[0].filename, frame[0].lineno or 0)
        failure = Failure(f"the proof raised {type(error).__name__}: {error}", place)
        return Attempt(None, not claim.scripts, (), (), failure, {})


def _step(step: Step) -> ProofStep:
    text, latex = (show(step.term, step.names) if step.term else "" for show in (to_text, to_latex))
    return ProofStep(step.depth, step.kind, text, latex, step.why, tuple(step.uses))


def _stop(failure: Failure | None, automatic: bool) -> Stop:
    if failure is None:
        return Stop("the theorem derived is not this statement")
    if failure.blocked_by:
        return Stop(failure.message, blocked_by=failure.blocked_by.id)
    return Stop(
        failure.message,
        None if automatic else failure.place,
        to_text(failure.goal, failure.names) if failure.goal else None,
        tuple(to_text(fact, failure.names) for fact in failure.facts),
    )
