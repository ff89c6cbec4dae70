"""Running a claim's proof, after those of the lemmas it uses."""

import gc
import os
import sysconfig
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from verify import kernel
from verify.foundations.solver_lemmas import IN_ORDER
from verify.kernel import KernelError, Theorem
from verify.language.core.binding import forall
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import FALSE, Symbol, Term, TermError, make
from verify.language.reading.claims import Claim, Place, Settings
from verify.language.reading.parser import Names
from verify.proofs.proof import Proof, Step
from verify.proofs.scope import STEPS_PER_GOAL, Scope, StuckError
from verify.provers.automatic import advice, automatic_proof
from verify.provers.automatic.potentials import InvariantError
from verify.provers.convexity import convex
from verify.provers.probability.averaging import by_linearity, tidied
from verify.provers.probability.randomness import SHAPES
from verify.solver.derived_rules import discharge_all
from verify.solver.facts import Facts, Role, Shared
from verify.solver.linear import Budget, OutOfStepsError

__all__ = ["Attempt", "Failure", "Prover", "Step"]


@dataclass(frozen=True)
class Failure:
    """Where a proof stopped."""

    message: str
    place: Place
    goal: Term | None = None
    facts: tuple[Term, ...] = ()
    names: Names = field(default_factory=dict)
    blocked_by: Claim | None = None
    statement: Statement | None = None  # the failed step, over the claim's variables
    crashed: bool = False  # a prover failed, here or in a lemma, so nothing is known of the proof
    advice: tuple[str, ...] = ()  # what to try next, where no proof is written


@dataclass(frozen=True)
class Attempt:
    theorem: Theorem | None
    automatic: bool
    uses: tuple[Claim, ...]
    steps: tuple[Step, ...]
    failure: Failure | None
    basis: Mapping[Claim, Statement]  # this claim and all it rests on, as they stood


class _BlockedError(Exception):
    def __init__(self, lemma: Claim, reason: str) -> None:
        super().__init__(f"it rests on {lemma.id}, {reason}")
        self.lemma = lemma


class _LemmaCrashedError(Exception):
    """Its message is that of the crash."""


# An attempt serves every Prover whose settings leave its basis as it was.
_ATTEMPTS: dict[Claim, list[tuple[str, Attempt]]] = {}


@contextmanager
def _without_garbage_scans(*, collecting: bool) -> Iterator[None]:
    """Terms and theorems live for good. Scanning them again and again would take a third of the time.

    Only the automatic provers leave enough garbage to be worth one scan at the end.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if collecting:
                gc.collect(0)
            gc.freeze()
            gc.enable()


class Prover:
    def __init__(self, settings: Settings | None = None, effort: str = "normal") -> None:
        self.settings = settings or {}
        self.effort = effort
        self._attempts: dict[Claim, Attempt] = {}
        self._running: list[Claim] = []

    def prove(self, claim: Claim) -> Attempt:
        if claim not in self._attempts:
            effort = "" if claim.scripts else self.effort
            earlier = _ATTEMPTS.setdefault(claim, [])
            attempt = next((a for used, a in earlier if used == effort and self._stands(a)), None)
            if attempt is None:
                self._running.append(claim)
                try:
                    with _without_garbage_scans(collecting=not claim.scripts):
                        attempt = _Run(self, claim).attempt()
                finally:
                    self._running.pop()
                if not (attempt.failure and attempt.failure.crashed):
                    earlier.append((effort, attempt))
            self._attempts[claim] = attempt
        return self._attempts[claim]

    def contradictory(self, claim: Claim) -> bool:
        """Whether the kernel derives False from the claim's premises."""
        run = _Run(self, claim)
        scope = run.root()
        premises = [premise for premise in run.statement.premises if premise not in run.quiet]
        try:
            return bool(scope.attempt(FALSE, [scope.prove(premise) for premise in premises]))
        except (KernelError, OutOfStepsError):
            return False

    def is_running(self, claim: Claim) -> bool:
        return claim in self._running

    def _stands(self, attempt: Attempt) -> bool:
        return all(claim.statement(self.settings) is then for claim, then in attempt.basis.items())


class _Run:
    """One attempt at one claim."""

    def __init__(self, prover: Prover, claim: Claim) -> None:
        self.prover, self.claim = prover, claim
        self.statement = claim.statement(prover.settings)
        self.cited: dict[Claim, Theorem | None] = {}
        self.basis = {claim: self.statement}
        recurrences = [c.fact for d in self.statement.definitions for c in d.clauses if c.start is None]
        self.quiet = {*recurrences, *(make("surely", fact) for fact in recurrences)}

    def cite(self, claim: Claim) -> tuple[Statement, Theorem]:
        if claim is kernel.AXIOMS.get(claim.id) or claim is kernel.DEFINITIONS.get(claim.id):
            theorem = self.cited[claim] = kernel.trusted(claim.id)
            return claim.statement(), theorem
        if self.prover.is_running(claim):
            raise _BlockedError(claim, "whose proof leads back here")
        attempt = self.prover.prove(claim)
        self.basis |= attempt.basis
        self.cited[claim] = attempt.theorem
        if attempt.failure and attempt.failure.crashed:
            raise _LemmaCrashedError(attempt.failure.message)
        if attempt.theorem is None:
            raise _BlockedError(claim, "which is not proved")
        return claim.statement(self.prover.settings), attempt.theorem

    def _solver_lemma(self, id: str) -> tuple[Claim, Theorem] | None:
        lemma = next(each for each in IN_ORDER if each.id == id)
        if self.claim in IN_ORDER and IN_ORDER.index(lemma) >= IN_ORDER.index(self.claim):
            return None
        return lemma, self.cite(lemma)[1]

    def root(self) -> Scope:
        facts = Facts(Shared(self._solver_lemma, Budget(STEPS_PER_GOAL)))
        facts.symbols |= set(self.statement.symbols)
        for premise in self.statement.premises:
            facts.assume(premise, Role.QUIET if premise in self.quiet else Role.AMBIENT)
        return Scope(
            self,
            self.statement.names,
            facts,
            self.statement.dimension,
            shapes=SHAPES | {"convex": convex},
            last_resort=by_linearity,
        )

    def attempt(self) -> Attempt:
        theorem = failure = proof = None
        try:
            root = self.root()
            conclusion, obligations = self.statement.formula.args[1].args
            proof = Proof(self.statement, root, conclusion)
            if self.claim.scripts:
                self.claim.scripts[0](proof)
            else:
                automatic_proof(proof, self.prover.effort, self.claim.read_invariant(self.prover.settings))
            theorem = self._finish(kernel.conjoin(root.learn(proof.leave()), _defined(root, obligations)))
        except _BlockedError as error:
            failure = Failure(str(error), self._place(error), blocked_by=error.lemma)
        except StuckError as error:
            failure = self._stuck(error)
        except (KernelError, TermError, ClaimError, OutOfStepsError) as error:
            failure = Failure(str(error) or "the search ran out of steps", self._place(error))
        except _LemmaCrashedError as error:
            failure = Failure(str(error), self._place(error), crashed=True)
        except Exception as error:
            failure = self._raised(error)
        uses = tuple(claim for claim in self.cited if claim.id not in kernel.DEFINITIONS)
        steps = tuple(proof.steps) if proof else ()
        return Attempt(theorem, not self.claim.scripts, uses, steps, failure, self.basis)

    def _finish(self, theorem: Theorem) -> Theorem:
        formula = self.statement.formula
        theorem = kernel.restate(discharge_all(formula.args[0], theorem), formula)
        # List the axioms of all that the proof cites, so that the list does not hang on a solver's choices.
        theorem = kernel.conjunct(kernel.conjoin(theorem, *filter(None, self.cited.values())), 0)
        if not kernel.certifies(theorem, self.statement):
            raise KernelError("the proof leaves an assumption open")
        return theorem

    def _place(self, error: Exception) -> Place:
        """The innermost line of the written proof that was running."""
        files = {script.__code__.co_filename for script in self.claim.scripts}
        lines = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
        return Place(lines[-1].filename, lines[-1].lineno or 0) if lines else self.claim.place

    def _raised(self, error: Exception) -> Failure:
        """A script is anyone's code, and its slips only cost it the proof. A prover's are our bugs."""
        where = _prover_at_fault(error, {script.__code__.co_filename for script in self.claim.scripts})
        if where is None:
            return Failure(f"the proof raised {type(error).__name__}: {error}", self._place(error))
        message = f"a prover raised {type(error).__name__} at {where}: {error}"
        return Failure(message, self._place(error), crashed=True)

    def _stuck(self, error: StuckError) -> Failure:
        scope = error.scope
        local = [entry for entry in scope.trail if isinstance(entry, Term)]
        facts = dict.fromkeys(
            [*self.statement.hypotheses, *local, *(tidied(hint.conclusion) for hint in error.hints)]
        )
        step = error.goal
        try:
            for entry in reversed(scope.trail):
                step = forall(entry, step) if isinstance(entry, Symbol) else make("implies", entry, step)
        except TermError:  # a real variable was fixed, which no statement can bind
            statement = None
        else:
            statement = replace(self.statement, conclusion=step)
            statement = error.over_all_states(statement) if isinstance(error, InvariantError) else statement
        failure = Failure(
            str(error), self._place(error), error.goal, tuple(facts), scope.names, None, statement
        )
        guided = self.claim.scripts or self.claim.invariant
        return failure if guided else replace(failure, advice=advice(error, self.prover.effort))


def _prover_at_fault(error: Exception, script_files: set[str]) -> str | None:
    """The line of ours that raised the error or called the library that did. None if it was a script's."""
    libraries = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        file = frame.f_code.co_filename
        if file in script_files:
            break
        if str(frame.f_globals.get("__name__")).startswith("verify."):
            return f"{file}:{line}"
        if script_files and os.path.isfile(file) and not file.startswith(libraries):
            break  # a tactic of the script's own
    return None


def _defined(scope: Scope, obligations: Term) -> Theorem:
    shown = []
    for obligation in obligations.args:
        try:
            shown.append(scope.prove(obligation))
        except StuckError as error:
            message = "the statement may be undefined: this condition does not follow"
            raise StuckError(error.scope, error.goal, message) from None
    return kernel.conjoin(*shown)
