"""One claim to its result: the proof from above, the search from below, and a check that they agree."""

from collections.abc import Callable
from dataclasses import replace

from verify.audit.attacking import attack_claim, explained, point_where_it_fails
from verify.audit.options import Options
from verify.audit.proving import is_axiom, is_contradictory, prove
from verify.audit.results import Problem, Proof, Result, Search
from verify.audit.second_opinion import rechecked
from verify.audit.simulating import simulate_claim
from verify.language.core.statement import Statement
from verify.language.reading.claims import Claim

__all__ = ["Options", "check_claim", "finish"]

# How a written proof went, with the step at which it stopped.
Written = tuple[Proof, Statement | None]
Awaited = Callable[[], Written]


def check_claim(claim: Claim, options: Options | None = None) -> Result:
    options = options or Options()
    claim.statement(options.settings)
    return finish(claim, options, prove(claim, options) if claim.scripts else None)


def finish(claim: Claim, options: Options, written: Written | None, awaited: Awaited | None = None) -> Result:
    """All but the written proof. One claim's mishap becomes its result, so the others still get theirs.

    `awaited` gives the answer of the automatic provers, where another process runs them.
    """
    try:
        if options.search:
            result = _finish(claim, options, written, awaited)
        else:
            result = _proof_alone(claim, options, written)
        return rechecked(result, claim.statement(options.settings))
    except Exception as error:
        return Result(claim.id, claim.place, claim.expectation, None, Search(), (Problem.of(error),))


def _proof_alone(claim: Claim, options: Options, written: Written | None) -> Result:
    proof = written[0] if written else None
    if proof is None and not is_axiom(claim) and claim.expectation != "refuted":
        proof, _ = prove(claim, options)
    vacuous = proof is not None and proof.certified and is_contradictory(claim, options)
    problems = (Problem.contradictory(claim),) if vacuous else _crash(proof)
    return Result(
        claim.id, claim.place, claim.expectation, proof, Search(ran=False), problems, is_axiom(claim)
    )


def _finish(claim: Claim, options: Options, written: Written | None, awaited: Awaited | None) -> Result:
    proof, step = written or (None, None)
    search = ahead = None
    if proof is None and not is_axiom(claim):
        # The automatic provers are slowest on what is false, so the search goes first.
        first = options if claim.expectation == "refuted" else replace(options, effort="quick")
        search = attack_claim(claim, first, proved=False)
        if not search.counterexample:
            search = search if first == options else None
            if awaited and not search:  # Rather than wait, do what a proof would call for.
                ahead = attack_claim(claim, options, proved=True)
            proof, step = awaited() if awaited else prove(claim, options)
    proved = proof is not None and proof.certified
    search = search or (ahead if proved else None) or attack_claim(claim, options, proved=proved)
    if proved and not search.example and not search.counterexample:
        search = attack_claim(claim, options, proved=False)
    if proof and proof.stop and step and not search.counterexample:
        point = point_where_it_fails(step, options.seed_for(claim.id))
        proof = replace(proof, stop=replace(proof.stop, point=point))
    search = explained(claim, options, search)
    problems = _problems(claim, options, proved, search) + _crash(proof)
    trials, failures = simulate_claim(claim, options)
    if not search.counterexample:  # which would say more than any sample
        problems += failures
    return Result(claim.id, claim.place, claim.expectation, proof, search, problems, is_axiom(claim), trials)


def _crash(proof: Proof | None) -> tuple[Problem, ...]:
    return (Problem("internal", proof.stop.message),) if proof and proof.stop and proof.stop.crashed else ()


def _problems(claim: Claim, options: Options, proved: bool, search: Search) -> tuple[Problem, ...]:
    problems = [Problem("departure", f"leaves its model: {where}") for where in search.departures]
    found = search.counterexample
    if found and (proved or is_axiom(claim)):
        status = "both proved and refuted" if proved else "trusted by the kernel, yet refuted"
        problems.append(Problem.impossible(f"{claim.id} is {status}"))
    elif found and found.reason == "index out of range":
        message = f"{claim.place.file}:{claim.place.line}: claim {claim.id}: an index is out of range"
        problems.append(
            Problem("input", f"{message}; sequences count from 1, so check the limits of each range")
        )
    elif not found and not search.example and (proved or not search.met):
        problems.append(_vacuous(claim, options, search))
    return tuple(problems)


def _vacuous(claim: Claim, options: Options, search: Search) -> Problem:
    if is_contradictory(claim, options):
        return Problem.contradictory(claim)
    if not search.tried or not claim.statement(options.settings).premises:
        return Problem(
            "unmet", "it is too large to evaluate at any point; try a variable in place of a long range"
        )
    return Problem(
        "unmet",
        f"none of {search.tried:,} points was confirmed to meet the hypotheses. They may be contradictory; "
        "if one is an equation, try it as a definition",
    )
