"""What each operator is called in theory/Terms.v, and how a statement spells it."""

from dataclasses import dataclass

from verify.language.core.terms import Sort, Term


class UnsupportedError(Exception):
    """The theory lacks something that a proof uses."""


@dataclass(frozen=True)
class Function:
    """In `spelling`, `{R0}` is argument 0 as a real, `{Z1}` argument 1 as an integer, `{A0}` argument 0 as it
    is, and `{S1}` the points of argument 1."""

    constructor: str
    spelling: str


def _of_a_real(constructor: str, name: str) -> Function:
    return Function(constructor, name + " {R0}")


FUNCTIONS = {
    "pi": Function("Pi", "PI"),
    "sqrt": _of_a_real("Sqrt", "sqrt"),
    "exp": _of_a_real("Exp", "exp"),
    "log": _of_a_real("Log", "ln"),
    "log2": _of_a_real("Log2", "log2"),
    "sin": _of_a_real("Sin", "sin"),
    "cos": _of_a_real("Cos", "cos"),
    "tan": _of_a_real("Tan", "tan"),
    "atan": _of_a_real("Atan", "atan"),
    "gamma": _of_a_real("GammaOf", "Gamma"),
    "lambertw": _of_a_real("Lambertw", "lambertw"),
    "abs": _of_a_real("Abs", "Rabs"),
    "floor": _of_a_real("Floor", "floor"),
    "whole": _of_a_real("Whole", "floor"),
    "ceil": _of_a_real("Ceil", "ceil"),
    "min": Function("Min", "Rmin {R0} {R1}"),
    "max": Function("Max", "Rmax {R0} {R1}"),
    "pow": Function("Pow", "power {R0} {R1}"),
    "zero": Function("Zero", "(origin : {V})"),
    "dimension": Function("Dimension", "dimension {V}"),
    "space": Function("Space", "everywhere"),
    "dot": Function("Dot", "dot {A0} {A1}"),
    "norm": Function("Norm", "norm {A0}"),
    "coordinate": Function("Coordinate", "coordinate {A0} {Z1}"),
    "diam": Function("Diam", "diam {A0}"),
    "proj": Function("Proj", "proj {A0} {A1}"),
    "argmin": Function("Argmin", "argmin {A0} {A1} {A2}"),
    "member": Function("Member", "contains {A1} {A0}"),
    "value": Function("Value", "value {A0} {A1}"),
    "grad": Function("Grad", "grad {A0} {A1}"),
    "prox": Function("Prox", "prox {A0} {R1} {A2}"),
    "convex": Function("Convex", "convex {A0} {S1} {R2}"),
    "lipschitz": Function("Lipschitz", "lipschitz {A0} {S1} {R2}"),
    "smooth": Function("Smooth", "smooth {A0} {S1} {R2}"),
    "close": Function("Close", "close {A0} {A1} {S2} {R3}"),
}

# The rest have spellings of their own in statements.py. A second constructor is for vectors.
_CONSTRUCTORS = {
    "not": ("Not",),
    "implies": ("Implies",),
    "le": ("AtMost",),
    "lt": ("Less",),
    "eq": ("Equal", "VectorEqual"),
    "add": ("Plus", "VectorPlus"),
    "sub": ("Minus", "VectorMinus"),
    "neg": ("Neg", "VectorNeg"),
    "mul": ("Times", "Scale"),
    "div": ("Div", "VectorDiv"),
    "ite": ("Ite", "VectorIte"),
    "forall": ("All",),
    "sum": ("SumOver", "VectorSumOver"),
    "prod": ("ProdOver",),
    "maxover": ("MaxOver",),
    "minover": ("MinOver",),
    "surely": ("Surely",),
    "integrable": ("Integrable",),
    "measurable": ("Measurable",),
    "expect": ("Expect", "VectorExpect"),
    "given": ("Given", "VectorGiven"),
}


@dataclass(frozen=True)
class Kind:
    """A sort: its constructor, its Coq type, and the ways in and out of a `val` of theory/Meaning.v."""

    constructor: str
    type: str
    wrap: str
    unwrap: str


KINDS: dict[Sort, Kind] = {
    "int": Kind("Integer", "Z", "AZ", "toZ"),
    "real": Kind("Real", "R", "AR", "toR"),
    "vector": Kind("Vector", "{V}", "AV", "toV"),
    "bool": Kind("Formula", "Prop", "AP", "toP"),
    "domain": Kind("Region", "Domain {V}", "ADomain", "toDomain"),
    "loss": Kind("Function", "Loss {V}", "ALoss", "toLoss"),
}


def constructor(term: Term) -> str:
    if term.op in FUNCTIONS:
        return FUNCTIONS[term.op].constructor
    if term.op not in _CONSTRUCTORS:
        raise UnsupportedError(f"the Coq theory has no operator {term.op}")
    if term.op == "mul" and term.args[0].sort == "vector":
        return "ScaleRight"
    return _CONSTRUCTORS[term.op][-any(arg.sort == "vector" for arg in term.args)]
