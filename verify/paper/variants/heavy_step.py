"""Gradient descent under heavy tails, one step at a time: Lemmas D.1 and D.3."""

from verify import Claim, Constant, Finding, Model, Proof, logarithms, monotone
from verify.library import geometry, powers
from verify.paper.setting import domain

order = Model(variables={"p": "(1,2]"}, notation=["theta = (p-1)/p"])
coefficients = Model(
    given=[order], notation=["C_printed = (4*p - 4)**theta/p", "C_sharp = (4*p - 4)**(p-1)/p**p"]
)

ordered = Claim(
    "lem:liu/coefficients",
    "C_sharp == C_printed**p and C_sharp <= C_printed <= 1",
    given=[coefficients],
    title="The printed C(p) is the p-th root of the sharp one, and both are at most 1",
)


@ordered.proof
def _(p: Proof) -> None:
    root = p.have("C_sharp == C_printed**p", by=logarithms)
    square = p.have("4*p - 4 <= p**2", "(p - 2)**2 >= 0")
    p.have("C_printed <= 1", square, "(2 - p)*log(p) >= 0", by=logarithms)
    p.done(root, powers.exponent_antitone("C_printed", "1", "p"))


young = Claim(
    "lem:liu/young",
    "n*move <= C_sharp*eta**(p-1)*n**p*D**(2-p) + move**2/(4*eta)",
    given=[coefficients],
    variables={"n": "nonnegative", "eta": "positive", "D": "positive", "move": "[0,D]"},
    title="Young's inequality for the noise",
)


@young.proof
def _(p: Proof) -> None:
    p.let("noise(length) = C_sharp*eta**(p-1)*n**p*length**(2-p)")
    p.have("noise(D) >= 0")
    p.have("move**2/(4*eta) >= 0")
    for factor in ("n", "move"):
        with p.case(f"{factor} == 0"):
            pass
        p.have(f"{factor} > 0")
    p.let("a = p*noise(move)", "b = p*move**2/((4*p - 4)*eta)")
    p.have("1/p <= 1")
    mean = p.have("n*move == a**(1/p)*b**(1 - 1/p)", by=logarithms)
    p.have("a/p + (1 - 1/p)*b == noise(move) + move**2/(4*eta)")
    p.have("noise(move) <= noise(D)", by=monotone, why="a step is at most D long")
    p.done(mean, powers.young("a", "b", "1/p"))


attained = Claim(
    "lem:liu/attained",
    "n*D == C_sharp*eta**(p-1)*n**p*D**(2-p) + D**2/(4*eta)",
    given=[coefficients],
    variables={"eta": "positive", "D": "positive"},
    notation=["n = p*D/((4*p - 4)*eta)"],
    title="Young's inequality holds with equality here, so its coefficient cannot be lowered",
)


@attained.proof
def _(p: Proof) -> None:
    p.done(p.have("C_sharp*eta**(p-1)*n**p*D**(2-p) == n*D/p", by=logarithms))


split_gradient = Model(
    given=[domain, order],
    variables={
        "x": "point of X",
        "u": "point of X",
        "v": "vector[d]",
        "epsilon": "vector[d]",
        "G": "nonnegative",
    },
    assume=["norm(v) <= G"],
)

_step = Model(
    given=[split_gradient, coefficients],
    variables={"eta": "positive"},
    notation=[
        "g = v + epsilon",
        "x_next = proj(X, x - eta*g)",
        "progress = (norm(x - u)**2 - norm(x_next - u)**2)/(2*eta)",
        "noise = eta**(p-1)*norm(epsilon)**p*D**(2-p)",
    ],
)

sharp_step = Claim(
    "lem:liu/better",
    "dot(g, x - u) <= progress + eta*G**2 + C_sharp*noise",
    given=[_step],
    title="One step, with the sharp coefficient",
)


@sharp_step.proof
def _(p: Proof) -> None:
    p.let("move = x - x_next")
    optimal = p.have(
        "dot(g, x - u) <= progress + dot(g, move) - norm(move)**2/(2*eta)",
        geometry.three_point(v="eta*g"),
        why="the optimality of a projection",
    )
    mean = p.have(
        "dot(v, move) <= eta*G**2 + norm(move)**2/(4*eta)",
        "norm(v)**2 <= G**2",
        "norm(2*eta*v - move)**2/eta >= 0",
        why="the inequality of the means",
    )
    p.have("norm(move) <= D")
    p.use(geometry.cauchy_schwarz("epsilon", "move"))
    p.done(optimal, mean, young(n="norm(epsilon)", move="norm(move)"), why="Young's inequality for the noise")


one_step = Claim(
    "lem:liu",
    "dot(g, x - u) <= progress + eta*G**2 + C_printed*noise",
    given=[_step],
    number="Lemma D.1",
    title="One step of gradient descent under heavy tails",
    equations=["eq:liu-one-step"],
    note="For any gradient g = v + ε with ‖v‖ ≤ G, wherever the oracle was asked.",
)


@one_step.proof
def _(p: Proof) -> None:
    p.done(
        sharp_step,
        ordered,
        "(C_printed - C_sharp)*noise >= 0",
        why="the printed coefficient is at least the sharp one",
    )


unit_step = Claim(
    "lem:liu/unit",
    "dot(g, x - u) <= progress + eta*G**2 + noise",
    given=[_step],
    title="Lemma D.1 with 1 in place of C(p)",
)


@unit_step.proof
def _(p: Proof) -> None:
    p.done(one_step, ordered, "(1 - C_printed)*noise >= 0")


centred_step = Claim(
    "lem:liu/centred",
    "dot(g, x - u) <= progress + eta*G**2/2 + dot(epsilon, x - clean_step) + (2*theta)**(p-1)/p*noise",
    given=[_step],
    notation=["clean_step = proj(X, x - eta*v)"],
    title="Lemma D.1 with half the gradient term, at the price of a term of mean zero",
)


@centred_step.proof
def _(p: Proof) -> None:
    p.let("move = x - clean_step", "error = clean_step - x_next")
    optimal = p.have(
        """dot(g, x - u) <= progress + dot(g, move) + dot(epsilon, error)
           - (norm(move)**2 + norm(error)**2)/(2*eta)""",
        geometry.three_point(v="eta*g"),
        geometry.three_point(v="eta*v", u="x_next"),
        why="the optimality of the steps with and without noise",
    )
    mean = p.have(
        "dot(v, move) <= eta*G**2/2 + norm(move)**2/(2*eta)",
        "norm(v)**2 <= G**2",
        "norm(eta*v - move)**2/eta >= 0",
        why="the inequality of the means",
    )
    p.have("norm(error) <= D")
    p.use(geometry.cauchy_schwarz("epsilon", "error"))
    halved = p.have(
        "C_sharp*(eta/2)**(p-1) == (2*theta)**(p-1)/p*eta**(p-1)",
        p.have(
            "log(4*p - 4) == 2*log(2) + log(p - 1)",
            powers.log_product("4", "p - 1"),
            powers.log_product("2", "2"),
        ),
        by=logarithms,
    )
    noise = p.have(
        "norm(epsilon)*norm(error) <= (2*theta)**(p-1)/p*noise + norm(error)**2/(2*eta)",
        young(n="norm(epsilon)", move="norm(error)", eta="eta/2"),
        halved,
        "norm(epsilon)**p*D**(2-p)*(C_sharp*(eta/2)**(p-1) - (2*theta)**(p-1)/p*eta**(p-1)) == 0",
        why="Young's inequality for the noise",
    )
    p.done(optimal, mean, noise)


_tradeoff = Model(
    given=[order],
    variables={"A": "positive", "B": "positive", "C": "nonnegative"},
    notation=["rate = sqrt(A*B) + A**theta*C**(1/p)"],
)

small_steps = Claim(
    "lem:optimize/small-steps",
    "B*eta + C*eta**(p-1) <= rate",
    given=[_tradeoff],
    variables={"eta": "positive"},
    assume=["eta*rate <= A"],
    title="A step below both separate minimisers keeps both growing terms small",
)


@small_steps.proof
def _(p: Proof) -> None:
    short = p.have("eta*sqrt(A*B) <= A", "eta*A**theta*C**(1/p) >= 0")
    p.have("B*eta <= sqrt(A*B)", short, by=logarithms)
    with p.case("C == 0"):
        p.done("A**theta*C**(1/p) >= 0")
    p.have("C > 0")
    short = p.have("eta*A**theta*C**(1/p) <= A", "eta*sqrt(A*B) >= 0")
    p.have("C*eta**(p-1) <= A**theta*C**(1/p)", short, by=logarithms)


optimize = Claim(
    "lem:optimize",
    "eta > 0 and A/eta + B*eta + C*eta**(p-1) <= c*rate",
    given=[_tradeoff],
    notation=["eta = A/rate"],
    constants={"c": Constant("optimize.factor", None, best="2")},
    number="Lemma D.3",
    title="Balancing the step size",
    note="The paper bounds the minimum over η, with ≲_p. This names an η, and c is free of p.",
)


@optimize.proof
def _(p: Proof) -> None:
    p.have("rate > 0")
    p.have("eta > 0")
    p.have("A/eta == rate", why="the choice of η")
    p.done(small_steps, "(c - 2)*rate >= 0", why="the two growing terms cost as much again")


printed_coefficient = Finding(
    "Lemma D.1 prints the p-th root of the coefficient that its proof gives",
    "Young's inequality yields (4p−4)^(p−1)/p^p, which that step cannot improve. "
    "The printed C(p) is its p-th root.",
    "No result is affected: the printed value is the larger one, and at most 1.",
    [ordered, attained, sharp_step],
)

shared_feedback = Finding(
    "Lemma D.1 is used beyond its statement",
    "It is stated for an oracle asked at the learner's own point, but Theorem D.2 applies it to experts that "
    "share one gradient. It holds for any gradient that is a bounded vector plus noise.",
    "No result is affected.",
    [one_step],
)
