"""Jensen's inequality for any nondecreasing concave Φ on the orthant, from the definition of concavity.

A claim cannot quantify over all real points, so Φ is given by its values at some points, and is assumed
concave only there. Rounding the direction of (1, root/bound) to a grid of mesh 1/n leaves finitely many
cells, and Jensen's inequality over those is the definition. No tangent is needed, so Φ may be √.
"""

from verify import Claim, Model, Proof, in_expectation
from verify.library import blocks, linearity, powers, sums

_places = Model(variables={"n": "integer>=1"}, notation=["place(k) = floor((n+1)**k)"])

place_value = Claim(
    "lem:transport/place",
    "place(k) == (n+1)**k and place(k) >= 1 and place(k+1) == (n+1)*place(k)",
    given=[_places],
    variables={"k": "integer>=0"},
    title="The value of a place in base n + 1",
)


@place_value.proof
def _(p: Proof) -> None:
    with p.induction(
        "all(place(j) == (n+1)**j and place(j) >= 1 for j in range(0, k+2))", base=[powers.power_zero("n+1")]
    ) as whole:
        step = p.have("(n+1)**j == (n+1)*place(j-1)", powers.power_add("n+1", "j-1", "1"), whole.previous[0])
        p.have("place(j) == (n+1)*place(j-1)", step)
        p.done("n*place(j-1) >= 0")
    p.done(whole.at("k"), whole.at("k+1"), powers.power_add("n+1", "k", "1"))


digits = Claim(
    "lem:transport/digits",
    """all(0 <= number(m) < place(m) for m in range(0, J+2))
       and all(number(J+1) // place(k) % (n+1) == a[k] for k in range(0, J+1))""",
    given=[_places],
    variables={"J": "integer>=0", "a": "sequence[0..J] of integer in [0, n]"},
    notation=["number(m) = sum(a[l]*place(l) for l in range(0, m))"],
    title="A number in base n + 1 gives back its digits",
)


@digits.proof
def _(p: Proof) -> None:
    p.have("all(place(k) >= 1 for k in range(0, J+2))", place_value)
    with p.induction(
        "all(0 <= number(m) < place(m) for m in range(0, J+2))", base=[place_value(k="0")]
    ) as small:
        p.done(place_value(k="m-1"), "a[m-1]*place(m-1) >= 0", "(n - a[m-1])*place(m-1) >= 0")
    with p.goal("all(number(J+1) // place(k) % (n+1) == a[k] for k in range(0, J+1))"):
        p.let("high = sum(a[l]*place(l-k-1) for l in range(k+1, J+1))", "rest = a[k] + (n+1)*high")
        p.use(place_value)
        with p.goal(
            "all(a[l]*place(l) == (n+1)*place(k)*a[l]*place(l-k-1) for l in range(k+1, J+1))"
        ) as shifted:
            parts = [p.use(place_value(k=k))[0] for k in ("l", "l-k-1", "k+1")]
            product = p.have(
                "place(l) == place(k+1)*place(l-k-1)", *parts, powers.power_add("n+1", "k+1", "l-k-1")
            )
            p.done(product, "place(k+1) == (n+1)*place(k)")
        p.have(
            "number(J+1) == number(k) + place(k)*rest",
            p.summed(shifted),
            sums.split("0", "J", "l: a[l]*place(l)", "k"),
        )
        upper = p.use(blocks.quotient("number(J+1)", "place(k)", "rest"), small.at("k"))
        p.done(upper, blocks.quotient("rest", "n+1", "high"))


one_cell = Claim(
    "lem:transport/one-cell",
    "sum(f[j] if j == c else 0 for j in range(N)) == f[c]",
    variables={"N": "integer>=1", "c": "integer in [0, N-1]", "f": "sequence[0..N-1] of real"},
    title="A sum with one term that is not zero",
)


@one_cell.proof
def _(p: Proof) -> None:
    invariant = "sum(f[j] if j == c else 0 for j in range(m)) == (f[c] if c < m else 0)"
    with p.induction(f"all({invariant} for m in range(0, N+1))") as partial, p.case("m - 1 == c"):
        p.done("f[m-1] == f[c]")
    p.done(partial.at("N"))


_ARGUMENTS = "for k in range(1, J+1)"
_CELLS = "for j in range(cells)"

# Needs M and J, the random arguments root(i, k) of each Φ_i, and the bounds bound(i, k) on their means.
sample_points = Model(
    name="The points and weights at which concavity is used",
    given=[_places],
    notation=[
        "cells = place(J+1)",
        "ratio(i, k) = 1 if k == 0 else 0 if bound(i, k) == 0 else root(i, k)/bound(i, k)",
        "mass(i) = sum(ratio(i, k) for k in range(0, J+1))",
        "cell(i) = sum(floor(n*ratio(i, k)/mass(i))*place(k) for k in range(0, J+1))",
        "corner(j, k) = j // place(k) % (n+1) + 1",
        "point(i, j, k) = bound(i, k)*corner(j, k)/corner(j, 0)",
        "stretch(i, j) = mass(i)*corner(j, 0)/n if j == cell(i) else 0",
        "slack = 1 + (J+1)/n",
        "weight(i, j) = E(stretch(i, j))/slack",
    ],
)

concave = Model(
    name="Each Φ is nondecreasing and concave",
    given=[sample_points],
    variables={
        "Phi_root": "random sequence[M] of nonnegative",
        "Phi_point": "sequence[M, 0..cells-1] of nonnegative",
        "Phi_bound": "sequence[M] of nonnegative",
    },
    assume=[
        f"""all(implies(stretch(i, j) >= 1 and all(root(i, k) <= stretch(i, j)*point(i, j, k) {_ARGUMENTS}),
            Phi_root[i] <= stretch(i, j)*Phi_point[i,j]) for i in range(1, M+1) {_CELLS})""",
        f"""all(implies(all(weight(i, j) >= 0 {_CELLS}) and sum(weight(i, j) {_CELLS}) <= 1
            and all(sum(weight(i, j)*point(i, j, k) {_CELLS}) <= bound(i, k) {_ARGUMENTS}),
            sum(weight(i, j)*Phi_point[i,j] {_CELLS}) <= Phi_bound[i]) for i in range(1, M+1))""",
        f"all(implies(bound(i, k) == 0, root(i, k) == 0) for i in range(1, M+1) {_ARGUMENTS})",
    ],
)

_any_arguments = Model(
    variables={
        "M": "integer>=1",
        "J": "integer>=1",
        "R": "random sequence[M, J] of nonnegative",
        "b": "sequence[M, J] of nonnegative",
        "i": "integer in [1, M]",
    },
    notation=["root(i, k) = R[i,k]", "bound(i, k) = b[i,k]"],
)

rounded = Claim(
    "lem:transport/rounding",
    """mass(i) >= 1 and 0 <= cell(i) < cells and all(ratio(i, k) >= 0
       and ratio(i, k) <= mass(i)*corner(cell(i), k)/n <= ratio(i, k) + mass(i)/n for k in range(0, J+1))""",
    given=[_any_arguments, sample_points],
    title="The corner of an outcome's cell lies just above its direction",
)


@rounded.proof
def _(p: Proof) -> None:
    p.have("all(place(k) >= 1 for k in range(0, J+2))", place_value)
    p.have("all(ratio(i, k) >= 0 for k in range(0, J+1))")
    below = p.have(
        "all(ratio(i, k) <= mass(i) for k in range(0, J+1))", sums.one_term("0", "J", "l: ratio(i, l)", "k")
    )
    p.have("mass(i) >= 1", below.at("0"))
    p.let("scaled(k) = n*ratio(i, k)/mass(i)")
    with p.goal("all(0 <= floor(scaled(k)) <= n for k in range(0, J+1))"):
        p.done(
            "ratio(i, k) >= 0", "scaled(k) >= 0", "n*(mass(i) - ratio(i, k))/mass(i) >= 0", "scaled(k) <= n"
        )
    coded = p.use(digits(a="k: floor(scaled(k))"))
    p.have("0 <= cell(i) < cells", coded[0].at("J+1"))
    with p.goal(
        "all(ratio(i, k) <= mass(i)*corner(cell(i), k)/n <= ratio(i, k) + mass(i)/n for k in range(0, J+1))"
    ):
        p.have("scaled(k) <= corner(cell(i), k) <= scaled(k) + 1", coded[1].at("k"))
        p.done(
            "mass(i)/n*(corner(cell(i), k) - scaled(k)) >= 0",
            "mass(i)/n*(scaled(k) + 1 - corner(cell(i), k)) >= 0",
        )


jensen = Claim(
    "lem:transport/jensen",
    "integrable(Phi_root[i]) and E(Phi_root[i]) <= slack*Phi_bound[i]",
    given=[_any_arguments, concave],
    assume=[f"all(integrable(R[i,k]) and E(R[i,k]) <= b[i,k] {_ARGUMENTS})"],
    title="Jensen's inequality for a nondecreasing concave function of several arguments",
)


@jensen.proof
def _(p: Proof) -> None:
    p.have("all(place(k) >= 1 for k in range(0, J+2))", place_value)
    near = p.use(rounded)
    p.have(
        "all(corner(j, k) >= 1 for j in range(cells) for k in range(0, J+1))",
        blocks.remainder("j // place(k)", "n+1"),
    )
    with p.goal("all(integrable(ratio(i, k)) and E(ratio(i, k)) <= 1 for k in range(0, J+1))") as ratios:
        for condition, value in (("k == 0", "1"), ("b[i,k] == 0", "0")):
            with p.case(condition):
                p.use(linearity.constant(value))
                p.use(linearity.equal("ratio(i, k)", value))
        p.have("b[i,k] > 0 and E(R[i,k]) <= b[i,k]")
        p.use(linearity.equal("ratio(i, k)", "R[i,k]/b[i,k]"))
        p.have("E(R[i,k]/b[i,k]) <= 1", "E(R[i,k])/b[i,k] <= 1", by=in_expectation)
    p.use(linearity.over_sums("0", "J", "k: ratio(i, k)"))
    p.summed("all(E(ratio(i, k)) <= 1 for k in range(0, J+1))", ratios)
    p.have("E(mass(i)) <= J + 1", "sum(1 for k in range(0, J+1)) == J + 1")
    p.have("slack > 0")
    with p.goal(f"all(stretch(i, j) >= 0 and integrable(stretch(i, j)) and weight(i, j) >= 0 {_CELLS})"):
        p.have("corner(j, 0) >= 1")
        positive = p.have("stretch(i, j) >= 0", "mass(i)*corner(j, 0)/n >= 0")
        p.use(linearity.dominated("stretch(i, j)", "mass(i)*corner(j, 0)/n"), "mass(i)*corner(j, 0)/n >= 0")
        p.have("E(stretch(i, j)) >= 0", positive, by=in_expectation)
    p.let(f"height(k) = sum(stretch(i, j)*corner(j, k)/corner(j, 0) {_CELLS})")
    with p.goal(
        f"all(sum(weight(i, j)*corner(j, k)/corner(j, 0) {_CELLS}) <= 1 for k in range(0, J+1))",
        why="rounding adds at most (J + 1)/n to each mean",
    ) as means:
        p.let("raised[j] = mass(i)*corner(j, k)/n")
        with p.goal(
            f"all(stretch(i, j)*corner(j, k)/corner(j, 0) == (raised[j] if j == cell(i) else 0) {_CELLS})"
        ) as terms:
            p.have("corner(j, 0) >= 1")
        surely = p.have(
            "height(k) <= ratio(i, k) + mass(i)/n",
            p.summed(terms),
            one_cell("cells", "cell(i)", "raised"),
            near[2].at("k"),
        )
        p.have("E(ratio(i, k)) + E(mass(i))/n <= slack", ratios.at("k"), "(J + 1 - E(mass(i)))/n >= 0")
        p.have(
            f"sum(E(stretch(i, j))*corner(j, k)/corner(j, 0) {_CELLS}) <= slack", surely, by=in_expectation
        )
    p.summed(f"all(weight(i, j) == weight(i, j)*corner(j, 0)/corner(j, 0) {_CELLS})", "corner(j, 0) >= 1")
    p.have(f"sum(weight(i, j) {_CELLS}) <= 1", means.at("0"))
    with p.goal(f"all(sum(weight(i, j)*point(i, j, k) {_CELLS}) <= b[i,k] {_ARGUMENTS})"):
        p.done(means.at("k"), f"b[i,k]*(1 - sum(weight(i, j)*corner(j, k)/corner(j, 0) {_CELLS})) >= 0")
    p.have(f"sum(weight(i, j)*Phi_point[i,j] {_CELLS}) <= Phi_bound[i]", why="concavity, over the cells")
    p.let(f"rounded = sum(stretch(i, j)*Phi_point[i,j] {_CELLS})")
    with p.goal("Phi_root[i] <= rounded", why="concavity, along the ray to the cell's point") as above:
        p.let("c = cell(i)")
        p.have("corner(c, 0) >= 1")
        own = p.have("stretch(i, c) == mass(i)*corner(c, 0)/n")
        p.have("stretch(i, c) >= 1", near[2].at("0"))
        with p.goal(f"all(R[i,k] <= stretch(i, c)*point(i, c, k) {_ARGUMENTS})"):
            with p.case("b[i,k] == 0"):
                p.done("R[i,k] == 0")
            p.have("b[i,k] > 0")
            p.have("R[i,k]/b[i,k] <= mass(i)*corner(c, k)/n", near[2].at("k"))
            p.done(own, "b[i,k]*(mass(i)*corner(c, k)/n - R[i,k]/b[i,k]) >= 0")
        p.have("Phi_root[i] <= stretch(i, c)*Phi_point[i,c]")
        p.use(sums.one_term("0", "cells-1", "j: stretch(i, j)*Phi_point[i,j]", "c"))
    p.use(linearity.dominated("Phi_root[i]", "rounded"), above)
    p.have(f"E(Phi_root[i]) <= sum(E(stretch(i, j))*Phi_point[i,j] {_CELLS})", above, by=in_expectation)
    p.done(f"slack*(Phi_bound[i] - sum(weight(i, j)*Phi_point[i,j] {_CELLS})) >= 0")
