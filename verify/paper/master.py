"""What mixing the experts costs: the master term of every pool."""

from verify import Claim, Constant, Model, weakening
from verify.paper.models import mixture, uniform_prior
from verify.paper.setting import any_gradients

MASTER = Constant("master.factor", "2", best="1", audited_in="thm:main-pathwise")

any_experts = Model(
    given=[any_gradients, mixture, uniform_prior],
    variables={"M": "integer>=2", "y": "sequence[T, M] of point of X"},
)

master = Claim(
    "thm:main-pathwise/master",
    """all(x[t] in X for t in range(1, T+1))
       and all(sum(dot(g[t], x[t] - y[t,i]) for t in range(1, T+1)) <= c*D*sqrt((4 + log(M))*V_T)
               for i in range(1, M+1))""",
    given=[any_experts],
    constants={"c": MASTER},
    title="The mixture against each of its experts",
    equations=["eq:master", "eq:meta-regret"],
)
master_better = master.at_best("thm:main-pathwise/master-better", title="The master term, halved")
master.proof(weakening(master_better))
