"""Inequalities of the literature, proved with no proof written. Each has a false neighbour."""

import re
from dataclasses import dataclass

import pytest

from verify import Claim
from verify.kernel import certifies
from verify.provers.prover import Prover


@dataclass(frozen=True)
class Pair:
    """`{a|b}` reads a in the true claim and b in the false one. `@t` runs t from 1 to T."""

    id: str
    variables: str
    text: str
    assume: tuple[str, ...] = ()
    define: tuple[str, ...] = ()

    def claim(self, true):
        def read(text):
            return re.sub(r"\{(.*?)\|(.*?)\}", r"\1" if true else r"\2", text).replace(
                " @t", " for t in range(1, T+1)"
            )

        groups = (group.split(": ") for group in read(self.variables).split("; ") if group)
        variables = {name: kind for names, kind in groups for name in names.split()}
        assume, define = ([read(text) for text in texts] for texts in (self.assume, self.define))
        return Claim(self.id, read(self.text), variables=variables, assume=assume, define=define)


def pair(id, variables, text, *assume, define=()):
    return Pair(id, variables, text, assume, tuple(define))


VECTORS = "d: integer>=1; x y z: vector[d]"
DOMAIN = "d: integer>=1; X: domain[d]"
HORIZON = "T: integer>=1"
SO_FAR = "sum(a[s] for s in range(1, t+1))"

EXP_AND_LOG = [
    pair("exp-upper-quadratic", "x: (-oo,{1|2}]", "exp(x) <= 1 + x + x**2"),
    pair("exp-e-minus-two", "u: (-oo,1]", "1 + u + (exp(1) - {2|2.01})*u**2 >= exp(u)"),
    pair("exp-neg-half", "z: {nonnegative|real}", "1 - z + z**2/2 >= exp(-z)"),
    pair("exp-taylor-three", "x: real", "exp(x) >= 1 + x + x**2/2 + x**3/{6|5}"),
    pair("exp-strict", "x: real", "exp(x) > 1 + x", "x != {0|1}"),
    pair("exp-reciprocal", "x: (-oo,1)", "exp(x) <= {1|0.999}/(1 - x)"),
    pair("exp-chord", "x: [0,1]; s: real", "exp(s*x) <= 1 + (exp(s) - 1)*x{|**2}"),
    pair("exp-half-chord", "x: [0,{1|2}]", "exp(-x) <= 1 - x/2"),
    pair("exp-plus-square", "x: real", "exp(x) <= x + exp(x**2{|/2})"),
    pair("exp-pade", "x: nonnegative", "1 - exp(-x) >= x/(1 + x{|/3})"),
    pair("exp-convex", "a b: real; w: [0,{1|2}]", "exp(w*a + (1-w)*b) <= w*exp(a) + (1-w)*exp(b)"),
    pair("exp-lipschitz", "a b: {nonnegative|real}", "abs(exp(-a) - exp(-b)) <= abs(a - b)"),
    pair("exp-peak", "x: real; c: positive", "x*exp(-c*x) <= 1/(c*exp({1|1.01}))"),
    pair("exp-gaussian-peak", "x: real", "x*exp(-x**2) <= {0.43|0.42}"),
    pair("exp-no-root", "x: real", "exp(x) >= {2|3}*x**2 - x", "x >= 0"),
    pair("tanh", "x: nonnegative", "(exp(x) - exp(-x))/(exp(x) + exp(-x)) <= {x|x/2}"),
    pair("cosh-scaled", "s c: real", "exp(s**2*c**2/{2|3}) >= (exp(s*c) + exp(-s*c))/2"),
    pair(
        "hoeffding-signed", "m: [-1,1]; s: real", "(1+m)/2*exp(s) + (1-m)/2*exp(-s) <= exp(s*m + s**2/{2|3})"
    ),
    pair("hoeffding-flipped", "w: [0,1]; s: real", "exp(s**2/{8|9}) >= w*exp(s*(1-w)) + (1-w)*exp(-s*w)"),
    pair("softplus", "x: real", "log(1 + exp(x)) <= log(2) + x/2 + x**2/{8|9}"),
    pair("softplus-hinge", "x: real", "max(0, x) <= log(1 + exp(x)) <= max(0, x) + log({2|1.9})"),
    pair(
        "log-sum-exp",
        "a b: real; eta: positive",
        "log(exp(eta*a) + exp(eta*b))/eta <= max(a, b) + log({2|1.9})/eta",
    ),
    pair("log-lower", "x: (-1,oo)", "x/({1|0.9} + x) <= log(1 + x)"),
    pair("log-pade", "x: nonnegative", "log(1 + x) >= 2*x/({2|1.9} + x)"),
    pair("log-upper-root", "x: nonnegative", "log(1 + x) <= x/sqrt(1 + {1|2}*x)"),
    pair("log-cubic", "x: (-1,oo)", "log(1 + x) <= x - x**2/2 + x**3/{3|4}"),
    pair("log-prod-wide", "x: [-{0.68|0.69},oo)", "x - x**2 <= log(1 + x)"),
    pair("log-newton", "z: [-1/4,1/4]", "log(1 - z) <= -z - z**2/{4|2}"),
    pair("log-root", "x: positive", "log(x) <= {2|1.9}*sqrt(x)/exp(1)"),
    pair("log-power", "x a: positive", "log(x) <= (x**a - {1|1.1})/a"),
    pair("log-at-infinity", "n: positive", "1/(n + {1/2|1/3}) <= log(1 + 1/n)"),
    pair("log-mean", "a b: positive", "(a - b)/(log(a) - log(b)) <= (a + b)/{2|2.1}", "a > b"),
    pair("log-monotone", "a b: positive", "(a - b)*(log(a) - log(b)) {>=|>} 0"),
    pair("log-subadditive", "a b: nonnegative", "log(1 + a + {b|2*b}) <= log(1 + a) + log(1 + b)"),
    pair("x-log-x", "x: positive", "x*log(x) >= -1/exp({1|1.01})"),
    pair("fenchel-entropy", "x: positive; y: real", "x*y <= x*log(x) - x + exp(y{| - 0.1})"),
    pair("bennett-bernstein", "u: nonnegative", "(1 + u)*log(1 + u) - u >= u**2/(2 + {2|1}*u/3)"),
    pair("chernoff-upper", "r: [0,1]", "exp(r)/(1 + r)**(1 + r) <= exp(-r**2/{3|2})"),
    pair("chernoff-lower", "r: [0,1)", "exp(-r)/(1 - r)**(1 - r) <= exp(-r**2/{2|1.9})"),
    pair("sub-gamma", "u: (0,1)", "-log(1 - u) - u <= u**2/({2|2.1}*(1 - u))"),
    pair(
        "kl-chi-square", "p q: (0,1)", "p*log(p/q) + (1-p)*log((1-p)/(1-q)) <= (p - q)**2/({1|2}*q*(1 - q))"
    ),
    pair(
        "kl-relative", "p q: (0,1)", "p*log(p/q) + (1-p)*log((1-p)/(1-q)) >= (q - p)**2/({2|1}*q)", "p <= q"
    ),
    pair("pinsker-root", "a b: (0,1)", "abs(a - b) <= sqrt((b*log(b/a) + (1-b)*log((1-b)/(1-a)))/{2|2.1})"),
    pair("kl-biased-coin", "e: [0,1/4]", "-log(1 - 4*e**2)/2 <= {8|7}*log(4/3)*e**2"),
    pair("binary-entropy", "p: (0,1)", "-p*log2(p) - (1-p)*log2(1-p) <= {1|0.99}"),
    pair("log-sum", "a b c e: positive", "a*log(a/b) + c*log(c/e) {>=|>} (a + c)*log((a + c)/(b + e))"),
    pair("log-self-bound", "x: positive; a: [1,oo)", "x <= {2|1}*a*log(2*a)", "x <= a*log(x)"),
    pair("euler", "n: positive", "(1 + 1/n)**n <= {exp(1)|2.7}"),
    pair("one-minus-power", "p: [0,1]; n: positive", "(1 - p)**n <= exp(-{1|1.1}*p*n)"),
    pair("sine", "x: nonnegative", "x - x**3/{6|7} <= sin(x) <= x"),
    pair("cosine", "x: real", "cos(x) >= 1 - x**2/{2|3}"),
    pair("lambert", "x: nonnegative", "lambertw(x) <= log(1 + x{|/2})"),
]

ALGEBRA = [
    pair("am-gm", "a b: nonnegative", "sqrt(a*b) <= (a + b)/{2|2.01}"),
    pair("am-gm-three", "a b c: nonnegative", "a**3 + b**3 + c**3 >= {3|3.01}*a*b*c"),
    pair("am-gm-cube-root", "a b c: positive", "(a*b*c)**(1/3) <= (a + b + c)/{3|3.01}"),
    pair("am-gm-weighted", "a b: positive; w: [0,{1|2}]", "a**w*b**(1 - w) <= w*a + (1 - w)*b"),
    pair("am-gm-product-one", "a b c: positive", "a + b + c >= {3|3.01}", "a*b*c == 1"),
    pair("nesbitt", "a b c: positive", "a/(b + c) + b/(a + c) + c/(a + b) >= {3/2|1.51}"),
    pair("harmonic-mean", "a b c: positive", "(a + b + c)*(1/a + 1/b + 1/c) >= {9|9.01}"),
    pair(
        "schur",
        "a b c: nonnegative",
        "a**3 + b**3 + c**3 + {3|2.9}*a*b*c >= a*b*(a + b) + b*c*(b + c) + a*c*(a + c)",
    ),
    pair("quartic", "x y z: real", "x**4 + y**4 + z**4 >= {1|1.01}*x*y*z*(x + y + z)"),
    pair("quartic-pair", "x y: real", "(x + y)**4 <= {8|7.9}*(x**4 + y**4)"),
    pair("motzkin", "x y: real", "x**4*y**2 + x**2*y**4 + 1 >= {3|3.01}*x**2*y**2"),
    pair("circle", "x y: real", "x + y <= {sqrt(2)|1.41}", "x**2 + y**2 == 1"),
    pair("disc", "x y: real", "3*x + 4*y <= {5|4.99}", "x**2 + y**2 <= 1"),
    pair("young", "a b: nonnegative; p: (1,oo)", "a*b <= a**p/p + (1 - 1/p)*b**(p/(p - 1)){|/2}"),
    pair("young-conjugates", "a b: positive; p q: (1,oo)", "a**p/p + b**q/q >= a*b", "1/p + 1/q == {1|1/2}"),
    pair("peter-paul", "a b: real; e: positive", "(a + b)**2 <= (1 + e)*a**2 + ({1|0.9} + 1/e)*b**2"),
    pair("tuning", "A B eta: positive", "A/eta + eta*B >= {2|2.01}*sqrt(A*B)"),
    pair(
        "tuned",
        "D G T: positive",
        "D**2/(2*eta) + eta*G**2*T/2 == {1|2}*D*G*sqrt(T)",
        define=["eta = D/(G*sqrt(T))"],
    ),
    pair(
        "tuned-clipped",
        "A B c: positive",
        "A/eta + eta*B <= {2|1}*sqrt(A*B) + A/c",
        define=["eta = min(c, sqrt(A/B))"],
    ),
    pair("self-bounding", "x a b: nonnegative", "x <= a + b**2 + {1|0.4}*b*sqrt(a)", "x <= a + b*sqrt(x)"),
    pair("small-loss", "x L c: nonnegative", "x - L <= c + {2|0.5}*sqrt(c*L)", "x - L <= sqrt(c*x)"),
    pair("quadratic-root", "x: real; b c: nonnegative", "x <= b + sqrt(c{|/2})", "x**2 <= b*x + c"),
    pair("root-concave", "a b: nonnegative", "sqrt(a) + sqrt(b) <= sqrt({2|1.99}*(a + b))"),
    pair("root-holder", "a b: nonnegative", "abs(sqrt(a) - sqrt(b)) <= sqrt(abs(a - b){|/2})"),
    pair("root-tangent", "a: positive; b: nonnegative", "sqrt(a + b) <= sqrt(a) + b/({2|3}*sqrt(a))"),
    pair("power-subadditive", "a b: nonnegative; p: (0,{1|2}]", "(a + b)**p <= a**p + b**p"),
    pair("power-mean", "a b: nonnegative; p: [1,oo)", "(a + b)**p <= 2**(p - {1|1.1})*(a**p + b**p)"),
    pair("bernoulli", "x: (-1,oo); r: [{1|0},oo)", "(1 + x)**r >= 1 + r*x"),
    pair("clip-bias", "x: real; c: positive; p: (1,2]", "max(abs(x) - c, 0) <= abs(x)**p*c**(1 - p){|/2}"),
    pair("clip-moment", "g: real; c: positive; q: [1,{2|3}]", "c**(2 - q)*abs(g)**q >= min(g**2, c**2)"),
    pair("clip-contracts", "x y: real", "abs(max(-1, min(1, x)) - max(-1, min(1, y))) <= abs(x - y){|/2}"),
    pair("huber", "x: real; c: positive", "(x**2/2 if abs(x) <= c else c*abs(x) - c**2/2) <= x**2/{2|3}"),
    pair("bounded-product", "g x: real; G D: positive", "g*x <= G*D{|/2}", "abs(g) <= G", "abs(x) <= D"),
    pair("ceiling", "x: [{1|0.1},oo)", "ceil(x)**2 <= 4*x**2"),
    pair("doubling", "T: [1,oo)", "2**ceil(log2(T)) <= {2|1.9}*T"),
]

GRAM = [
    pair("cauchy-schwarz", VECTORS, "dot(x, y)**2 <= norm(x)**2*norm(y)**2{|/2}"),
    pair("triangle", VECTORS, "norm(x - z) <= norm(x - y) + norm(y - z){|/2}"),
    pair("triangle-three", VECTORS, "norm(x + y + z) <= norm(x) + norm(y) {+|-} norm(z)"),
    pair("triangle-reverse", VECTORS, "abs(norm(x) - norm(y)) <= norm(x {-|+ 2*}y)"),
    pair("three-squares", VECTORS, "norm(x + y + z)**2 <= {3|2.9}*(norm(x)**2 + norm(y)**2 + norm(z)**2)"),
    pair(
        "three-angles",
        VECTORS,
        "dot(x, y) + dot(y, z) + dot(x, z) >= -(norm(x)**2 + norm(y)**2 + norm(z)**2)/{2|3}",
    ),
    pair(
        "relaxed-triangle",
        VECTORS + "; e: positive",
        "norm(x + y)**2 <= (1 + e)*norm(x)**2 + ({1|0} + 1/e)*norm(y)**2",
    ),
    pair("norm-convex", VECTORS + "; w: [0,{1|2}]", "norm(w*x + (1-w)*y) <= w*norm(x) + (1-w)*norm(y)"),
    pair(
        "square-convex",
        VECTORS + "; w: [0,{1|2}]",
        "norm(w*x + (1-w)*y)**2 <= w*norm(x)**2 + (1-w)*norm(y)**2",
    ),
    pair(
        "linear-loss",
        VECTORS + "; G D: positive",
        "dot(z, x - y) <= G*D{|/2}",
        "norm(z) <= G",
        "norm(x - y) <= D",
    ),
    pair("normalised", VECTORS, "dot(y, x)/norm(x) >= norm(y) - {2|1}*norm(x - y)", "norm(x) > 0"),
    pair(
        "contraction",
        VECTORS + "; m L: positive",
        "norm(x - m/L**2*y)**2 <= (1 - {1|2}*m**2/L**2)*norm(x)**2",
        "dot(x, y) >= m*norm(x)**2",
        "norm(y) <= L*norm(x)",
    ),
    pair("nonexpansive", DOMAIN + "; x y: vector[d]", "norm(proj(X, x) - proj(X, y)) <= norm(x - y){|/2}"),
    pair(
        "projected-step",
        DOMAIN + "; x g: vector[d]; u: point of X; eta: positive",
        "dot(g, x - u) <= (norm(x - u)**2 - norm(proj(X, x - eta*g) - u)**2)/(2*eta) + eta/{2|3}*norm(g)**2",
    ),
]

SUMS = [
    pair("gauss", HORIZON, "sum(t**2 @t) == T*(T + 1)*(2*T + {1|2})/6"),
    pair("harmonic", HORIZON, "log(T + 1) <= sum(1/t @t) <= {1|0.9} + log(T)"),
    pair("basel", HORIZON, "sum(1/t**2 @t) <= {2|1.6}"),
    pair("three-halves", HORIZON, "sum(t**(-3/2) @t) <= {3|2.5}"),
    pair("roots", HORIZON, "sum(sqrt(t) @t) >= {2/3|0.7}*T*sqrt(T)"),
    pair("inverse-roots", "n: integer>=1", "2*sqrt(n) - {1|1.1} >= sum(1/sqrt(k) for k in range(1, n+1))"),
    pair("inverse-powers", HORIZON + "; a: (0,1)", "sum(t**(-a) @t) <= T**(1 - a)/(1 - a{|/2})"),
    pair("geometric", HORIZON + "; r: (0,1)", "sum(r**t @t) <= r/(1 - r{|**2})"),
    pair("geometric-exact", HORIZON, "sum(2**t @t) == 2**(T + 1) - {2|1}"),
    pair("doubling-sum", HORIZON, "sum(sqrt(2**t) @t) <= {3.42|3.4}*sqrt(2**T)"),
    pair("two-to-the-n", "n: integer>=0", "2**n >= {1|2}*n + 1"),
    pair(
        "adagrad-offset",
        HORIZON + "; a: sequence[T] of nonnegative; c: positive",
        f"sum(a[t]/sqrt(c + {SO_FAR}) @t) <= {{2|1}}*sqrt(c + sum(a[t] @t))",
    ),
    pair(
        "adagrad-squares",
        HORIZON + "; g: sequence[T] of real; e: positive",
        "sum(g[t]**2/(e + sum(g[s]**2 for s in range(1, t+1))) @t) <= log(1 + sum(g[t]**2 @t)/e){|/2}",
    ),
    pair(
        "adagrad-vectors",
        HORIZON + "; d: integer>=1; g: sequence[T] of vector[d]; e: positive",
        "sum(norm(g[t])**2/sqrt(V[t]) @t) <= {2|1}*sqrt(V[T])",
        define=["V[0] = e", "V[t] = V[t-1] + norm(g[t])**2"],
    ),
    pair(
        "adagrad-power",
        HORIZON + "; a: sequence[T] of positive; p: (0,1)",
        f"sum(a[t]/{SO_FAR}**p @t) <= sum(a[t] @t)**(1 - p){{/(1 - p)|}}",
    ),
    pair(
        "adagrad-summable",
        HORIZON + "; a: sequence[T] of nonnegative",
        f"sum(a[t]/(1 + {SO_FAR})**2 @t) <= {{1|0.5}}",
    ),
    pair(
        "adagrad-lower",
        HORIZON + "; a: sequence[T] of positive",
        f"{{1|1.1}}*sqrt(sum(a[t] @t)) <= sum(a[t]/sqrt({SO_FAR}) @t)",
    ),
    pair(
        "elliptic",
        HORIZON + "; a: sequence[T] of [0,1]",
        "sum(a[t]/(1 + sum(a[s] for s in range(1, t))) @t) <= {2|1}*log(1 + sum(a[t] @t))",
    ),
    pair(
        "bounded-terms",
        HORIZON + "; a: sequence[T] of real; G: positive",
        "sum(a[t]**2 @t) <= G{**2|}*T",
        "all(abs(a[t]) <= G @t)",
    ),
    pair("sum-triangle", HORIZON + "; a: sequence[T] of real", "abs(sum(a[t] @t)) <= sum(abs(a[t]) @t){|/2}"),
    pair(
        "vector-sum-triangle",
        HORIZON + "; d: integer>=1; g: sequence[T] of vector[d]",
        "norm(sum(g[t] @t)) <= sum(norm(g[t]) @t){|/2}",
    ),
    pair(
        "sum-cauchy-schwarz",
        HORIZON + "; a b: sequence[T] of real",
        "sum(a[t]*b[t] @t)**2 <= sum(a[t]**2 @t)*sum(b[t]**2 @t){|/2}",
    ),
    pair(
        "sum-of-roots",
        HORIZON + "; a: sequence[T] of nonnegative",
        "sum(sqrt(a[t]) @t) <= sqrt({T|2}*sum(a[t] @t))",
    ),
    pair(
        "squares-below",
        HORIZON + "; a: sequence[T] of {nonnegative|real}",
        "sum(a[t]**2 @t) <= sum(a[t] @t)**2",
    ),
    pair(
        "sum-and-max",
        HORIZON + "; a: sequence[T] of {nonnegative|real}",
        "sum(a[t]**2 @t) <= max(a[t] @t)*sum(a[t] @t)",
    ),
    pair("telescope", HORIZON + "; a: sequence[0..T] of {nonnegative|real}", "sum(a[t-1] - a[t] @t) <= a[0]"),
    pair(
        "product-below-exp",
        HORIZON + "; a: sequence[T] of nonnegative",
        "prod(1 + a[t] @t) <= exp(sum(a[t] @t){|/2})",
    ),
    pair("discounted", HORIZON + "; b: (0,1)", "sum(b**(T - t) @t) <= {1|b}/(1 - b)"),
    pair("soft-maximum", HORIZON + "; a: sequence[T] of real", "max(a[t] @t) {<=|<} log(sum(exp(a[t]) @t))"),
    pair(
        "mix-loss",
        HORIZON + "; w: distribution[T]; a: sequence[T] of [0,1]; e: positive",
        "log(sum(w[t]*exp(-e*a[t]) @t)) <= -e*sum(w[t]*a[t] @t) + e**2/{2|9}*sum(w[t]*a[t]**2 @t)",
    ),
    pair(
        "gibbs",
        HORIZON + "; p q: sequence[T] of positive",
        "sum(p[t]*log(p[t]/q[t]) @t) >= 0",
        "sum(p[t] @t) == 1",
        "sum(q[t] @t) == {1|2}",
    ),
    pair(
        "entropy",
        HORIZON + "; p: sequence[T] of positive",
        "-sum(p[t]*log(p[t]) @t) <= log(T){|/2}",
        "sum(p[t] @t) == 1",
    ),
    pair(
        "jensen-exp",
        HORIZON + "; w: distribution[T]; a: sequence[T] of real",
        "exp(sum(w[t]*a[t] @t)) {<=|<} sum(w[t]*exp(a[t]) @t)",
    ),
    pair(
        "jensen-log",
        HORIZON + "; a: sequence[T] of positive",
        "sum(log(a[t]) @t)/T {<=|<} log(sum(a[t] @t)/T)",
    ),
    pair(
        "variance",
        HORIZON + "; w: distribution[T]; a: sequence[T] of real",
        "sum(w[t]*a[t] @t)**2 <= sum(w[t]*a[t]**2 @t){|/2}",
    ),
]

RECURRENCES = [
    pair(
        "moving-average",
        HORIZON + "; g: sequence[T] of [-1,1]; b: (0,1)",
        "abs(m[T]) <= 1 - b**{T|(T-1)}",
        define=["m[0] = 0", "m[t] = b*m[t-1] + (1 - b)*g[t]"],
    ),
    pair(
        "contracting",
        HORIZON + "; x: sequence[0..T] of real; r: (0,1); c: nonnegative",
        "x[T] <= r**T*x[0] + c{/(1 - r)|}",
        "all(x[t] <= r*x[t-1] + c @t)",
    ),
    pair(
        "logistic",
        HORIZON + "; c: [0,1]",
        "x[T] <= 1/(T + {1|4})",
        define=["x[0] = c", "x[t] = x[t-1]*(1 - x[t-1])"],
    ),
    pair(
        "sgd-rate",
        HORIZON + "; x: sequence[T+1] of nonnegative; c: positive",
        "x[T+1] <= {4|1}*c/(T + 1)",
        "x[1] <= c",
        "all(x[t+1] <= (1 - 2/(t + 1))*x[t] + 4*c/(t + 1)**2 @t)",
    ),
    pair(
        "nesterov",
        HORIZON,
        "s[T] >= (T + 1)/{2|1.9}",
        define=["s[1] = 1", "s[t] = (1 + sqrt(1 + 4*s[t-1]**2))/2"],
    ),
    pair(
        "adahedge",
        HORIZON + "; v: sequence[T] of positive",
        "L[T]**2 <= {3|1}*sum(v[t]**2 @t)",
        define=["L[0] = 0", "L[t] = L[t-1] + v[t]**2/max(L[t-1], v[t])"],
    ),
    pair(
        "root-growth", HORIZON, "x[T] >= sqrt({2|3}*T + 1)", define=["x[0] = 1", "x[t] = x[t-1] + 1/x[t-1]"]
    ),
    pair(
        "every-round",
        HORIZON + "; g: sequence[T] of [0,1]",
        "all(V[t] <= t{|/2} @t)",
        define=["V[0] = 0", "V[t] = V[t-1] + g[t]**2"],
    ),
    pair(
        "fibonacci", HORIZON, "F[T] <= {2|1.5}**T", define=["F[0] = 1", "F[1] = 1", "F[t] = F[t-1] + F[t-2]"]
    ),
    pair(
        "wealth",
        HORIZON + "; g: sequence[T] of [-1,1]; b: [0,1/2]",
        "log(W[T]) >= b*sum(g[t] @t) - b**2*sum(g[t]**2 @t){|/2}",
        define=["W[0] = 1", "W[t] = W[t-1]*(1 + b*g[t])"],
    ),
    pair(
        "queue",
        HORIZON + "; g: sequence[T] of real",
        "sum(g[t] @t) <= Q[T]{| - 1}",
        define=["Q[0] = 0", "Q[t] = max(0, Q[t-1] + g[t])"],
    ),
    pair(
        "unconstrained-descent",
        HORIZON + "; g: sequence[T] of real; u: real; eta: positive",
        "sum(g[t]*(x[t-1] - u) @t) <= (u**2 - (x[T] - u)**2)/(2*eta) + eta/{2|3}*sum(g[t]**2 @t)",
        define=["x[0] = 0", "x[t] = x[t-1] - eta*g[t]"],
    ),
]

PAIRS = EXP_AND_LOG + ALGEBRA + GRAM + SUMS + RECURRENCES


@pytest.mark.parametrize("case", PAIRS, ids=lambda case: case.id)
def test_the_true_claim_is_proved(case):
    claim = case.claim(true=True)
    attempt = Prover().prove(claim)
    assert certifies(attempt.theorem, claim.statement()), attempt.failure


# A false claim about a horizon takes every kind of induction before it is given up.
@pytest.mark.parametrize(
    "case",
    [*EXP_AND_LOG, *ALGEBRA, *GRAM, *(pytest.param(c, marks=pytest.mark.slow) for c in SUMS + RECURRENCES)],
    ids=lambda case: case.id,
)
def test_its_false_neighbour_is_not(case):
    attempt = Prover(effort="quick").prove(case.claim(true=False))
    assert attempt.theorem is None
    assert attempt.failure.goal is not None
