"""What is plain about an atom of a round: its sign, or the domain that it lies in."""

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import polynomial
from verify.language.core.terms import NUMBERS, ONE, Term, make
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import atoms_of, positive
from verify.solver.derived_rules import TRUTH, defining
from verify.solver.signs import squared_norm


def plain_fact(scope: Scope, atom: Term) -> Theorem | None:
    match atom.op:
        case "dot" if atom.args[0] == atom.args[1]:
            return squared_norm(atom.args[0])
        case "norm":
            return norm_law(atom, 0)
        case "proj" | "argmin":
            return _inside(atom)
        case "diam":
            within = _inside(make("proj", atom.args[0], make("zero")))
            return kernel.restate(distance(within, within), positive(atom, False))
        case "sum" if atom.sort in NUMBERS and atom.args[2] != ONE and _may_be_signed(atom.args[2]):
            strictness = (
                (True, False)
                if all(a.op in ("var", "exp") for a in atoms_of(polynomial(atom.args[2])))
                else (False,)
            )
            return next(
                filter(None, (scope.attempt(positive(atom, s), quick=True) for s in strictness)), None
            )
    return None


def norm_law(norm: Term, place: int) -> Theorem:
    """At 0: it is nonnegative. At 1: its square is an inner product."""
    return kernel.conjunct(kernel.modus_ponens(defining("def:norm", v=norm.args[0]), TRUTH), place)


def _inside(point: Term) -> Theorem:
    values = dict(zip("Xv" if point.op == "proj" else "Xgv", point.args, strict=True))
    return kernel.modus_ponens(defining(f"def:{point.op}", **values), TRUTH)


def distance(first: Theorem, second: Theorem) -> Theorem:
    """From two points in a domain: they are at most its diameter apart."""
    (x, X), (y, _) = first.conclusion.args, second.conclusion.args
    return kernel.modus_ponens(defining("def:diam", X=X, x=x, y=y), kernel.conjoin(first, second))


def sharpened(scope: Scope, unequal: Theorem) -> Theorem | None:
    """From `0 != a`, where the sign of a is known: that sign, strictly."""
    a = unequal.conclusion.args[0].args[1]
    for side in (1, -1) if a.sort in NUMBERS else ():
        if weak := scope.facts.entails(positive(a, False, side)):
            return scope.prove(positive(a, True, side), [weak, unequal])
    return None


def _may_be_signed(body: Term) -> bool:
    tops = atoms_of(polynomial(body))
    return all(atom.args[0] == atom.args[1] if atom.op == "dot" else atom.op != "value" for atom in tops)
