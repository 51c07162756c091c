"""Sets up the engine's branchers, which choose the next variable and value, for a program."""

from collections import Counter

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import ints
from clp_cli.engine.core import Engine
from clp_cli.engine.search import ordered
from clp_cli.engine.search.activity import AUXILIARY_TIER, ActivityBrancher
from clp_cli.engine.search.depth_first import Search
from clp_cli.engine.search.ordered import OrderedBrancher
from clp_cli.model import Model
from clp_cli.solver.lowering.program import Program, to_ints
from clp_cli.solver.search.state import State

_RULES = {
    "fifo": ordered.IN_ORDER,
    "maxcs": ordered.IN_ORDER,
    "minr": ordered.MINR,
    "maxc": ordered.MAXC,
    "minrmaxc": ordered.MINRMAXC,
    "domdeg": ordered.DOMDEG,
    "domddeg": ordered.DOMDDEG,
    "domwdeg": ordered.DOMWDEG,
    "wdeg": ordered.WDEG,
}
#: A domain with more values than this is split in halves, not tried a value at a time.
_WIDEST_ENUMERATED = 256


def ordered_brancher(
    program: Program, engine: Engine, primary: list[int], rule: int
) -> OrderedBrancher:
    """Private value variables are left out: they follow their owners, or do not matter."""
    primary = list(dict.fromkeys(primary))
    private = min((e.first for e in program.encodings.values() if e.is_private), default=None)
    size = len(program.lower)
    end = max((e.first + e.size for e in program.encodings.values() if e.is_private), default=size)
    chosen = set(primary)
    rest = [v for v in (*range(private or size), *range(end, size)) if v not in chosen]
    return OrderedBrancher(engine, to_ints(primary + rest), len(primary), rule)


def _model_variables(program: Program) -> list[int]:
    if program.aliases:
        return [member.variable for member in program.representatives()]
    return list(range(program.model_size))


def named_brancher(state: State, engine: Engine, model: Model) -> OrderedBrancher:
    """Follows VARSELECT= and VARASSIGN= on the model's own variables and constraints."""
    settings = state.control.settings
    selection = (settings.variable_selection or "minr").lower()
    members = state.program.representatives()
    scopes = [set(constraint.scope()) for constraint in model.constraints]
    order = list(range(len(members)))
    if selection == "maxcs":
        counts = Counter(variable for scope in scopes for variable in scope)
        order.sort(key=lambda variable: -counts[variable])
    primary = [members[variable].variable for variable in order]
    brancher = ordered_brancher(state.program, engine, primary, _RULES[selection])
    brancher.set_scopes([sorted({members[v].variable for v in scope}) for scope in scopes])
    brancher.set_phases(state.preferred_values())
    end = INFINITY if (settings.value_selection or "").lower() == "max" else -INFINITY
    for variable in reversed(order):
        brancher.phases[members[variable].variable] = members[variable].sign * end
    return brancher


def sas_brancher(state: State, engine: Engine) -> OrderedBrancher:
    """MINR and the smallest value, except that a variable with no lower bound starts from zero."""
    program = state.program
    brancher = ordered_brancher(program, engine, _model_variables(program), ordered.MINR)
    for variable, sign, _ in reversed(program.representatives()):
        start = program.lower[variable] if sign > 0 else program.upper[variable]
        if abs(start) < 10**9:
            brancher.phases[variable] = start
    return brancher


def weighted_brancher(state: State, engine: Engine) -> OrderedBrancher:
    """Smallest domain over conflict weight (Boussemart et al., 2004)."""
    program = state.program
    brancher = ordered_brancher(program, engine, _model_variables(program), ordered.DOMWDEG)
    brancher.widest_enumerated = _WIDEST_ENUMERATED
    brancher.decay = 0.999
    brancher.set_phases(state.cheapest_values())
    return brancher


def time_variables(program: Program, engine: Engine) -> list[int]:
    """The wide variables that arcs join. Once the order of tasks is decided, their times follow."""
    return [
        variable
        for variable in engine.precedences.variables()
        if program.upper[variable] - program.lower[variable] > 1
        and variable not in program.encodings
    ]


def activity_brancher(
    state: State, engine: Engine, seed: int, *, projects: bool = False
) -> ActivityBrancher:
    """With `projects`, the model's own variables and their values are all decided first."""
    program = state.program
    tiers = ints(engine.trail.variable_count, AUXILIARY_TIER if projects else 0)
    if projects:
        for variable in _model_variables(program):
            tiers[variable] = 0
            if encoding := program.encodings.get(variable):
                tiers[encoding.first : encoding.first + encoding.size] = ints(encoding.size, 0)
    for variable in time_variables(program, engine):
        tiers[variable] = max(tiers[variable], 1)
    if state.goal and state.goal.is_auxiliary:
        tiers[state.goal.variable] = AUXILIARY_TIER
    brancher = ActivityBrancher(engine, tiers)
    brancher.set_phases(state.preferred_values())
    if seed:
        brancher.shuffle(Random(seed))
    return brancher


def learning_search(state: State, engine: Engine, seed: int) -> Search:
    brancher = activity_brancher(state, engine, seed)
    brancher.wide_weight, brancher.decay = 0.3, 0.98
    search = Search(engine, brancher)
    search.restart_unit = 100
    return search
