"""Doubling needs no knowledge of T: the first sentence of Proposition G.1."""

from verify import Claim, Model, Proof, use_copy
from verify.paper import scaling
from verify.paper.copies import head, lines, renamed
from verify.paper.doubling import model
from verify.paper.setting import any_gradients

_run = Model(given=[any_gradients, model.fed, model.schedule, model.restart_copies.model])
# Both runs read the same gradients and block lengths.
_SHORT = {name: f"{name}_short" for name in ["T", *map(head, lines(_run, "define"))] if name != "L"}

horizon_free = Claim(
    "prop:doubling/horizon-free",
    "all(x_short[t] == x[t] for t in range(1, T_short+1))",
    given=[_run, renamed(_run, " ".join([*_SHORT, "kappa"]), "_short", "The same, with the horizon T_short")],
    variables={"T_short": "integer in [2, T]"},
    part=True,
    title="The plays do not depend on the horizon",
    note="Two runs get the same gradients, and one stops earlier. The gradients are any sequence, so also "
    "the oracle's answers (prop:doubling/answers).",
)


@horizon_free.proof
def _(p: Proof) -> None:
    layout, shorter = p.use(model.layout), p.use(model.layout(T="T_short"))
    p.use(model.more_epochs(T="T_short", T_long="T"))
    p.have("ceil(log2(T_short)) + 1 <= M")
    p.use(model.defined)
    p.use(model.defined(**_SHORT), p.definition("L"))
    p.intro()
    with p.case("t == 1"):
        p.done("x[t] == x0", "x_short[t] == x0")
    p.let("k = epoch(t)", "n = t - before(k)")
    p.have("1 <= k <= kappa_short and 1 <= n <= span(k) <= span(kappa_short)", shorter[4].at("t"))
    p.have("2 <= experts(k) <= M", layout[3].at("k"))
    with p.goal("all(h_short[s,k] == h[s,k] for s in range(1, n+1))", why="neither run is padded yet"):
        p.done("h[s,k]", "h_short[s,k]")
    copies = model.restart_copies
    second = {f"{name}_c": value for name, value in copies.values("_short").items()}
    same = scaling.same_plays(T="n", M="experts(k)", c="1", **copies.values(), **second)
    plays = use_copy(p, same, why="Proposition C.3 with c = 1, up to this round")
    p.done(plays.at("n"), "x[t]", "x_short[t]")
