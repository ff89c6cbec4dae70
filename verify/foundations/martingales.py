"""One step of von Bahr and Esseen's inequality: noise adds at most twice its own p-th moment."""

from verify.foundations import convex_powers, geometry, linearity, moments, norms, powers
from verify.language.reading.claims import Claim, Model
from verify.proofs.proof import Proof

_order = Model(variables={"p": "(1,2]"})

_through_square = Claim(
    "lib:power-through-square",
    "c**p <= a**p + p/2*(a**p/a**2)*(c**2 - a**2)",
    given=[_order],
    variables={"a": "positive", "c": "nonnegative"},
    title="A power up to 2 is concave in the square",
)


@_through_square.proof
def _(p: Proof) -> None:
    same = [p.use(convex_powers.power_of_power(base, "2", "p/2", "p")) for base in "ac"]
    tangent = p.have(
        "c**p <= a**p*(1 - p/2 + p/2*c**2/a**2)", norms.power_tangent("c**2", "a**2", "p/2"), *same
    )
    p.done(tangent, "p*(a**p/a**2)*a**2 == p*a**p")


_ratios = Claim(
    "lib:power-ratios",
    "b**p/b**2 <= a**p/a**2 and p*a*b*(a**p/a**2 - b**p/b**2) <= b**p",
    given=[_order],
    variables={"a": "positive", "b": "positive"},
    assume=["a <= b"],
)


@_ratios.proof
def _(p: Proof) -> None:
    p.let("x = a/b")
    p.have("0 < x <= 1")
    quotient = p.have("a**p == x**p*b**p", powers.power_quotient("a", "b", "p"))
    p.have("b**p*(x**p - x**2)/a**2 >= 0", powers.exponent_antitone("x", "p", "2"))
    p.have("b**p*(x**p - x**2)/a**2 == a**p/a**2 - b**p/b**2", quotient)
    p.have("x**p == x**(p-1)*x", powers.power_add("x", "p-1", "1"))
    p.have("p*(x**(p-1) - x) <= p*(2 - p)*(1 - x)", norms.power_tangent("x", "1", "p-1"))
    p.have("p*(x**(p-1) - x) <= 1", "p*(2 - p)*x >= 0", "(p - 1)**2 >= 0")
    p.have("b**p*(1 - p*(x**(p-1) - x)) >= 0")
    p.have("p*a*b*(a**p/a**2 - b**p/b**2) == b**p*p*(x**(p-1) - x)", quotient, "x**p == x**(p-1)*x")


smooth_power = Claim(
    "lib:smooth-power",
    "c**p <= a**p + p*slope*z + 2*b**p",
    given=[_order],
    variables={**dict.fromkeys("abc", "nonnegative"), "z": "real"},
    notation=["slope = a**p/a**2 if a > 0 else 0"],
    assume=["c**2 == a**2 + 2*z + b**2", "-a*b <= z <= a*b"],
    title="The p-th power of a norm is smooth of order p",
)


@smooth_power.proof
def _(p: Proof) -> None:
    p.have("a**p >= 0 and b**p >= 0")
    with p.case("a <= 0"):
        p.have("z == 0", "a == 0")
        p.done(
            p.have("c == b", "a == 0", "z == 0", powers.square_order("c", "b"), powers.square_order("b", "c"))
        )
    p.let("u = a**p/a**2", "v = b**p/b**2")
    p.have("a > 0")
    same = p.have("slope == u")
    with p.case("b <= a"):
        near = p.have(
            "c**p <= a**p + p*u*z + p/2*u*b**2", _through_square, "p*u*(c**2 - a**2 - 2*z - b**2) == 0"
        )
        with p.goal("u*b**2 <= b**p"):
            with p.case("b == 0"):
                pass
            p.have("b > 0")
            p.done(p.use(_ratios(a="b", b="a"))[0], "(v - u)*b**2 >= 0", "v*b**2 == b**p")
        p.done(near, same, "p*(b**p - u*b**2) >= 0", "(2 - p)*b**p >= 0")
    p.have("b > 0")
    ratios = p.use(_ratios)
    p.have("v*a**2 <= a**p", ratios[0], "(u - v)*a**2 >= 0", "u*a**2 == a**p")
    far = p.have(
        "c**p <= b**p + p*v*z + p/2*v*a**2", _through_square(a="b"), "p*v*(c**2 - a**2 - 2*z - b**2) == 0"
    )
    p.have("p*(u - v)*(z + a*b) >= 0", "u - v >= 0", "z + a*b >= 0")
    p.done(far, same, "p*(a**p - v*a**2) >= 0", "(2 - p)*a**p >= 0")


_step = Model(
    given=[_order],
    variables={"t": "integer"},
    assume=["E(A, t) == 0", "measurable(Y, t)", "integrable(size(A)**p)", "integrable(size(Y)**p)"],
)
_STEP = "E(size(Y + A)**p) <= E(size(Y)**p) + 2*E(size(A)**p)"

for_numbers = Claim(
    "lib:von-bahr-esseen-step",
    _STEP,
    given=[_step],
    variables=dict.fromkeys("AY", "random real"),
    notation=["size(x) = abs(x)", "times(x, y) = x*y"],
    title="Von Bahr and Esseen: adding noise to a known number",
)
for_vectors = Claim(
    "lib:von-bahr-esseen-vector-step",
    _STEP,
    given=[_step],
    variables={"d": "integer>=1", **dict.fromkeys("AY", "random vector[d]")},
    notation=["size(x) = norm(x)", "times(x, y) = dot(x, y)"],
    title="Von Bahr and Esseen: adding noise to a known vector",
)


def _averaged(p: Proof, known: Claim) -> None:
    p.let("a = size(Y)", "b = size(A)", "slope = a**p/a**2 if a > 0 else 0", "z = times(A, Y)")
    p.have("-a*b <= z <= a*b")
    p.have("size(Y + A)**2 == a**2 + 2*z + b**2")
    with p.goal("slope >= 0 and slope*a <= a**(p-1)"), p.case("a > 0"):
        p.done(powers.power_add("a", "p-1", "1"))
    p.have(
        "abs(slope*z) <= a**(p-1)*b",
        "slope*(a*b - z) >= 0",
        "slope*(a*b + z) >= 0",
        "(a**(p-1) - slope*a)*b >= 0",
    )
    p.have("integrable(a**(p-1)*b)")
    p.use(linearity.small("slope*z", "a**(p-1)*b"))
    p.have("integrable(b) and integrable(size(Y + A)**p) and measurable(slope*Y, t)")
    p.use(linearity.constant("0"))
    centred = (
        p.use(known(Y="slope*Y")),
        p.use(linearity.equal("times(E(A, t), slope*Y)", "0"), "E(A, t) == 0"),
    )
    p.use(smooth_power("p", "a", "b", "size(Y + A)", "z"))
    p.use(linearity.linear("slope*z", "a**p", "p"))
    p.done(moments.affine("size(Y + A)**p", "p*slope*z + a**p", "b**p", "1", "2", "0"), *centred)


@for_numbers.proof
def _(p: Proof) -> None:
    _averaged(p, moments.known_number)


@for_vectors.proof
def _(p: Proof) -> None:
    p.use(geometry.cauchy_schwarz("A", "Y"))
    _averaged(p, moments.known_vector)
