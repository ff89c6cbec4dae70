"""Reading a hypothesis as a way to change one variable so that the hypothesis comes true."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

from verify.language.core.binding import Family, Opened, open_binder, replace, substitute
from verify.language.core.terms import ABOUT_LOSSES, ONE, ZERO, Symbol, Term, make, num, plus, subterms
from verify.language.evaluation.rules import UNKNOWN, root, threshold
from verify.search.proposing.coefficients import degree, padded

Context = tuple[Opened | Term, ...]  # the quantifiers and conditions around an atom, outermost first
Tight = Literal["", "steps", "all"]  # which inequalities are made equations: none, those in loops, or all
IMPLICIT = 100  # the distance of a move that has to solve an equation
_NUDGE = num(1024)  # a strict bound is passed by this fraction of the values at hand


@dataclass(frozen=True)
class Move:
    """Within `context`, give `entry` a new value."""

    context: Context
    entry: Term
    # Takes a function that rewrites a term to read the variable as it was before the move.
    value: Callable[[Callable[[Term], Term]], Term]
    direction: int = 0  # 1 if the move only raises the entry, -1 if it only lowers it
    equation: bool = False
    distance: int = 0  # operators that had to be undone


def atoms(fact: Term, context: Context = ()) -> Iterator[tuple[Context, Term]]:
    if fact.op in ("and", "surely"):
        for part in fact.args:
            yield from atoms(part, context)
    elif fact.op == "implies":
        yield from atoms(fact.args[1], (*context, fact.args[0]))
    elif fact.op == "forall":
        opened = open_binder(fact, _indices(context))
        if opened.low and opened.high:
            yield from atoms(opened.body, (*context, opened))
    else:
        yield context, fact


def _indices(context: Context) -> frozenset[Symbol]:
    return frozenset(part.index for part in context if isinstance(part, Opened))


def renamed(term: Term, old: Symbol, new: Symbol) -> Term:
    indices = tuple(Symbol(f"#renamed{k}", "int") for k in range(old.arity))
    return substitute(term, {old: Family(indices, new(*(index() for index in indices)))})


def moves(context: Context, atom: Term, tight: bool = False) -> Iterator[Move]:
    """A tight move goes to the boundary of an inequality from the inside too."""
    op, args = atom.op, atom.args
    if op == "member" and args[0].op == "var":
        yield Move(context, args[0], lambda before: make("proj", args[1], before(args[0])))
    elif op == "measurable" and args[0].op == "var" and args[0].random:
        yield Move(context, args[0], lambda before: _as(args[0], make("given", before(args[0]), args[1])))
    elif op in ABOUT_LOSSES:
        needed = threshold(atom.with_args([*args[:-1], UNKNOWN]))
        bound = make("le", *((args[-1], needed) if op == "convex" else (needed, args[-1])))
        yield from moves(context, bound, tight)
    elif op in ("le", "lt", "eq"):
        for side, other, direction in ((args[0], args[1], -1), (args[1], args[0], 1)):
            test = atom
            if other.random and not side.random:
                if op == "eq":
                    continue
                other = threshold(make("surely", make("le", *(other, UNKNOWN)[::direction])))
                test = make(op, *(other, side)[::direction])
            for leaf, target, sign, distance in _isolated(side, other, direction, 0):
                if leaf not in subterms(other) and (leaf.random or not (target.random or test.random)):
                    yield from _onto(context, test, leaf, target, sign, distance, tight)
                    yield from _rescaled(context, test, leaf, target) if op == "eq" else ()
        yield from _implicit(context, atom, tight)


def _implicit(context: Context, atom: Term, tight: bool) -> Iterator[Move]:
    """For a vector under a gradient or in an inner product, or a number in which the atom is quadratic."""
    gap = make("sub", *atom.args)
    if atom.op == "eq" and atom.args[0].op == "norm" and atom.args[1] == ZERO:
        gap = atom.args[0].args[0]
    for part in subterms(gap):
        entry = part.args[1] if part.op == "grad" else part
        if entry.op != "var" or part.loose or (atom.random and not entry.random):
            continue
        if part.op == "grad" and gap.sort == "vector":
            value = _under_gradient(gap, part)
        elif part.sort == "vector":
            value = _along_normal(atom, part)
        else:
            value = _nearest_root(atom, part) if part.sort == "real" and gap.sort == "real" else None
        if value:
            yield from _onto(context, atom, entry, value, 0, IMPLICIT, tight)


def _under_gradient(gap: Term, gradient: Term) -> Term | None:
    loss, x = gradient.args
    rest, factor, higher = padded(gap, gradient)
    constant, pull, _ = padded(rest or make("zero"), x)
    if not factor or higher or x in subterms(factor) or not (constant or pull):
        return None
    return root(
        loss, make("div", pull or ZERO, factor), make("div", make("neg", constant or make("zero")), factor)
    )


def _along_normal(atom: Term, v: Term) -> Term | None:
    """Onto the hyperplane of an equation dot(normal, v) == target."""
    for side, target in (atom.args, atom.args[::-1]) if atom.op == "eq" and v.op == "var" else ():
        if side.op == "dot" and v in side.args:
            normal = side.args[side.args[0] == v]
            if v not in subterms(normal) and v not in subterms(target):
                step = make("div", make("sub", target, side), make("dot", normal, normal))
                return make("add", v, make("mul", step, normal))
    return None


def _rescaled(context: Context, test: Term, total: Term, target: Term) -> Iterator[Move]:
    """A moment or a weighted sum is met by scaling a variable in which it is homogeneous."""
    if total.op == "var" or total.sort == "vector" or target == ZERO:
        return
    body = total.args[0]
    if total.op == "sum":
        opened = open_binder(total, _indices(context) | test.free)
        context, body = (*context, opened), opened.body
    for entry in (part for part in subterms(body) if part.op == "var" and part.sort != "int"):
        power = degree(body, entry)
        if power and entry.sort in ("real", "vector") and entry.random == body.random:
            value = make("mul", make("pow", make("div", target, total), make("div", ONE, power)), entry)
            yield Move(context, entry, partial(_read_before, value), equation=True, distance=IMPLICIT)


def _read_before(value: Term, before: Callable[[Term], Term]) -> Term:
    return before(value)


def _nearest_root(atom: Term, x: Term) -> Term | None:
    c, b, a = (each or ZERO for each in padded(make("sub", *atom.args), x))
    if atom.op != "eq":  # A little inside, since no exact move may follow that could undo rounding.
        c = make("add", c, make("div", make("abs", c), num(2**40)))
    if a == ZERO:
        return None if b == ZERO else make("div", make("neg", c), b)
    vertex = make("div", b, make("mul", num(-2), a))
    reach = make("sqrt", make("sub", make("mul", vertex, vertex), make("div", c, a)))
    return make("ite", make("le", vertex, x), make("add", vertex, reach), make("sub", vertex, reach))


def _isolated(side: Term, target: Term, sign: int, distance: int) -> Iterator[tuple[Term, Term, int, int]]:
    """(leaf, value, ...) such that the side equals the target when the leaf has that value."""

    def within(position: int, value: Term, flip: int = 1) -> Iterator[tuple[Term, Term, int, int]]:
        rest = [part for k, arg in enumerate(args) if k != position for part in subterms(arg)]
        found = _isolated(args[position], value, sign * flip, distance + 1)
        return (each for each in found if each[0] not in rest)

    op, args = side.op, side.args
    if op in ("var", "sum", "expect", "given"):
        yield side, target, sign, distance
    elif op in ("add", "sub"):
        yield from within(0, make("sub" if op == "add" else "add", target, args[1]))
        second = make("sub", target, args[0]) if op == "add" else make("sub", args[0], target)
        yield from within(1, second, 1 if op == "add" else -1)
    elif op == "mul":
        for k in (0, 1):
            if args[1 - k].sort != "vector":
                negative = args[1 - k].op == "num" and args[1 - k].data < 0
                yield from within(k, make("div", target, args[1 - k]), -1 if negative else 1)
    elif op == "div":
        yield from within(0, make("mul", target, args[1]))
        if side.sort != "vector":
            yield from within(1, make("div", args[0], target), -1)
    elif op == "neg":
        yield from within(0, make("neg", target), -1)
    elif op in ("sqrt", "exp", "log"):
        inverse = (
            make("mul", target, target) if op == "sqrt" else make("log" if op == "exp" else "exp", target)
        )
        yield from within(0, inverse)
    elif op in ("abs", "pow"):
        size = target if op == "abs" else make("pow", target, make("div", ONE, args[1]))
        yield from within(
            0, make("ite", make("le", ZERO, args[0]), size, make("neg", size)), int(op == "pow")
        )
    elif op == "norm":
        yield from within(0, make("mul", make("div", target, side), args[0]), 0)


def _onto(
    context: Context, test: Term, leaf: Term, target: Term, sign: int, distance: int, tight: bool
) -> Iterator[Move]:
    """A sum is met by scaling its terms, and a mean by shifting them."""
    entry, value = leaf, target
    if leaf.op == "sum":
        opened = open_binder(leaf, _indices(context) | test.free)
        context, entry = (*context, opened), opened.body
        value = make("mul", entry, make("div", target, leaf)) if leaf.sort != "vector" else entry
        if target == ZERO or leaf.sort == "vector":
            count = plus(make("sub", leaf.args[1], leaf.args[0]), 1)
            value = make("add", entry, make("div", make("sub", target, leaf), count))
    elif leaf.op != "var":
        entry = leaf.args[0]
        value = make("add", entry, make("sub", target, leaf))
    if entry.op != "var" or (value.random and not entry.random):
        return
    if test.op == "lt" and entry.sort == "real":
        nudge = make("div", make("add", make("abs", value), make("abs", entry)), _NUDGE)
        value = make("add" if sign > 0 else "sub", value, nudge) if sign else value
    if test.op == "lt" and not sign:
        value = make("add", value, make("div", make("sub", value, entry), _NUDGE))
    if entry.sort == "int" and (value.sort != "int" or test.op == "lt"):
        strict = test.op == "lt"
        value = plus(make("ceil" if (sign > 0) != strict else "floor", value), sign * strict)

    def moved(before: Callable[[Term], Term]) -> Term:
        result = value if test.op == "eq" or tight else make("ite", test, entry, value)
        for part in dict.fromkeys((leaf, entry)):
            result = replace(result, part, before(part), in_every_outcome=True)
        return result

    equation = test.op == "eq"
    yield Move(context, entry, moved, 0 if equation else sign, equation, distance + (leaf != entry))


def _as(entry: Term, value: Term) -> Term:
    return make("floor", value) if entry.sort == "int" else value
