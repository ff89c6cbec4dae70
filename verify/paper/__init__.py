"""The claims of Aggarwal's paper, a module per topic."""

from pkgutil import walk_packages

TITLE = "Parameter-Free Dynamic Regret under Heavy-Tailed Noise"
# What the verdicts on this paper trust, besides the kernel and the reading of each statement.
TRUSTED = (
    "The lower bounds (Theorem 6.1 and Corollary 6.2) take a learner to be a table of plays, one for each "
    "history of answers, and its expected regret to be a finite sum over that table. That this is the regret "
    "of a real learner against the real oracle is not proved. A test compares the two over all histories of "
    "short runs.",
    "Lemma B.5 and Remark H.7 are proved with the factor 1 + (J+1)/n for every n, and Corollary C.4 for "
    "every finite set of moment orders. The passage to the limit is left to the reader. So is the check that "
    "the values of a nondecreasing concave Φ meet the hypotheses of the first two (see their notes).",
)
MODULES = tuple(module.name for module in walk_packages(__path__, f"{__name__}."))
