"""The techniques that `Settings.disabled` can name. Any set of them may be left out."""

PRESOLVE_STEPS = (
    "tightening",
    "parallel rows",
    "dominated rows",
    "aliases",
    "slack columns",
    "substitution",
    "dual fixing",
    "switched columns",
    "clique merging",
    "dominated columns",
    "distinct cliques",
    "machines",
    "rectangles",
    "probing",
    "row recognition",
    "congruences",
    "horizon",
    "restarts",
    "components",
    "symmetry",
    "clause forms",
    "channels",
)
CUTS = ("cover cuts", "clique cuts", "rounding cuts", "zero-half cuts", "gomory cuts")
#: Each of these is complete. If all are disabled, learning runs anyway.
SEARCHES = ("learning", "backtracking", "branch and bound")
HEURISTICS = (
    "sas order",
    "sampling",
    "diving",
    "feasibility jump",
    "neighbourhoods",
    "schedule heuristics",
    "lattice",
    "cores",
    "local search",
)

ALL = frozenset((*PRESOLVE_STEPS, *CUTS, *SEARCHES, *HEURISTICS))
