"""Guesses, from one search, which constraints of an infeasible model are to blame.

Each one gets a 0/1 switch, and the search assumes them all on. If it fails, it names the switches
that the failure depends on. If it runs out of work, those most involved in its conflicts are the
best guess. The caller checks every guess with an ordinary solve.
"""

from collections.abc import Iterator, Sequence

from clp_cli.base.deadline import Stopped
from clp_cli.base.errors import DataError
from clp_cli.engine.search.depth_first import EXHAUSTED, PAUSED, Search
from clp_cli.model import Constraint, Model, Switched, Variable
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.lowering.domains import USUAL_LIMIT
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.search.portfolio import SLICE
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.branchers import activity_brancher


def guess_cores(
    variables: Sequence[Variable], parts: Sequence[Constraint], monitor: Monitor, work: int
) -> Iterator[set[int]]:
    """Ever larger sets of positions in `parts`."""
    switches = range(len(variables), len(variables) + len(parts))
    switched = Model(
        [*variables, *[Variable("", 0, 1)] * len(parts)],
        [
            Switched(switch, part, 1, part.origin)
            for switch, part in zip(switches, parts, strict=True)
        ],
    )
    try:
        ranking, is_core = _blame(
            switched, switches, Control(Settings(preprocess=False), monitor), work
        )
    except Infeasible:
        ranking, is_core = [], True
    except (Stopped, DataError):
        return
    size = len(ranking) if is_core else 16
    while True:
        yield set(ranking[:size])
        if size >= len(ranking):
            return
        size *= 4


def _blame(model: Model, switches: range, control: Control, work: int) -> tuple[list[int], bool]:
    """Positions in `switches`, the likeliest first, and whether the search refuted them."""
    program, _ = Lowering(model, control).lower(USUAL_LIMIT, keeps_solutions=True)
    state = State(program, None, control)
    engine = state.builder.engine()
    brancher = activity_brancher(state, engine, 0)
    search = Search(engine, brancher)
    search.restart_unit = 50
    search.start(to_ints(item for switch in switches for item in (2 * switch, 1)))
    limit, result = engine.trail.work + work, PAUSED
    while result == PAUSED and engine.trail.work < limit:
        control.poll()
        result = search.run(engine.trail.work + SLICE)
    if result == EXHAUSTED:
        return search.failed_assumptions(), True
    activities = [brancher.activities[switch] for switch in switches]
    involved = [place for place, activity in enumerate(activities) if activity > 0]
    return sorted(involved, key=activities.__getitem__, reverse=True), False
