"""Compares the solver with brute force, and checks the engine's explanations."""

import itertools
import os

from clp_cli.engine import is_compiled
from clp_cli.engine.arrays import Stack
from clp_cli.engine.search.depth_first import Search
from clp_cli.engine.search.ordered import IN_ORDER, OrderedBrancher
from clp_cli.engine.trail import DECISION
from clp_cli.model.check import first_violation
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.lowering.objective import Goal
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.run import solve
from clp_cli.solver.search.building import Builder
from clp_cli.solver.search.state import State


def seeds(count):
    """Interpreted, the engine is a hundred times slower, and gets a sample."""
    first = count * int(os.environ.get("CLP_SEED_ROUND", 0))
    return range(first, first + (count if is_compiled() else max(2, count // 12)))


class Recorder(Monitor):
    def __init__(self):
        self.found = []
        self.improvements = []
        self.bounds = []
        self.probes = []
        self.notes = []
        self.warnings = []
        self.details = []

    def __reduce__(self):
        raise TypeError("A real monitor holds open files, so it must not be sent to a worker.")

    def solutions(self, batch):
        self.found += map(tuple, batch)

    def improved(self, objective, values):
        self.improvements.append(objective)

    def bounded(self, bound):
        self.bounds.append(bound)

    def probing(self, target):
        self.probes.append(target)

    def detail(self, text):
        self.details.append(text)

    def note(self, text):
        self.notes.append(text)

    def warning(self, text):
        self.warnings.append(text)


def run(model, **settings):
    """The outcome and what the monitor heard. Every solution has passed the exact check."""
    recorder = Recorder()
    outcome = solve(model, Settings(**settings), recorder)
    assert first_violation(model, recorder.found) is None, model
    return outcome, recorder


def brute_force(model):
    """All solutions, in lexicographic order, whatever their objective value."""
    requirements = model.requirements()
    ranges = [range(variable.lower, variable.upper + 1) for variable in model.variables]
    return [
        values
        for values in itertools.product(*ranges)
        if all(part.holds(values) for part in requirements)
    ]


def optimal(model, solutions):
    if model.objective is None or not solutions:
        return solutions
    values = list(map(model.objective.value, solutions))
    best = max(values) if model.objective.maximize else min(values)
    return [solution for solution, value in zip(solutions, values, strict=True) if value == best]


def assert_finds_one_of(model, expected, **settings):
    outcome, recorder = run(model, **{"tolerance": 0, **settings})
    success = Verdict.OPTIMAL if model.objective else Verdict.ENOUGH
    assert outcome.verdict is (success if expected else Verdict.INFEASIBLE), (model, settings)
    assert len(recorder.found) == bool(expected), (model, settings)
    assert set(recorder.found) <= set(expected), (model, settings)


def assert_lists(model, expected, **settings):
    outcome, recorder = run(model, max_solutions=None, tolerance=0, **settings)
    assert sorted(recorder.found) == expected, (model, settings)
    assert outcome.verdict is (Verdict.EXHAUSTED if expected else Verdict.INFEASIBLE)


def assert_matches_brute_force(model):
    """One solution and all of them, with and without presolve, with and without learning."""
    expected = optimal(model, brute_force(model))
    learning = frozenset(
        {"backtracking", "sas order", "sampling", "branch and bound", "feasibility jump"}
    )
    for preprocess, disabled in ((True, frozenset()), (False, learning)):
        assert_finds_one_of(model, expected, preprocess=preprocess, disabled=disabled)
        assert_lists(model, expected, preprocess=preprocess, disabled=disabled)


def state_of(model, **settings):
    """Over the model's own variables, unless presolve is asked for. Raises `Infeasible`."""
    control = Control(Settings(**{"preprocess": False, "tolerance": 0, **settings}), Recorder())
    program, scale = Lowering(model, control).lower(0, keeps_solutions=False)
    return State(program, Goal(program, scale) if scale else None, control)


def assert_strategy_decides(model, make):
    """Runs the strategy that `make` gives for a state, alone. False means that it retired."""
    expected = optimal(model, brute_force(model))
    try:
        state = state_of(model)
    except Infeasible:
        assert not expected, model
        return False
    strategy = make(state)
    while not (state.is_settled or strategy.is_retired):
        strategy.work += strategy.advance(300)
        if expected and state.goal and not state.is_settled:
            assert state.least_cost() <= state.goal.cost(list(expected[0])), model
    if state.is_settled:
        found = state.best and tuple(state.program.model_values(state.best))
        assert found in (expected or [None]), model
    return state.is_settled


def program_solutions(engine):
    """Every assignment of all the engine's variables, auxiliaries too, that it accepts."""
    count = engine.trail.variable_count
    everything = to_ints(range(count))
    search = Search(engine, OrderedBrancher(engine, everything, count, IN_ORDER))
    search.learns = False
    found = Stack()
    total = search.collect(1 << 60, everything, found, 1 << 60)
    flat = found.to_list()
    return [flat[place * count : (place + 1) * count] for place in range(total)]


def assert_explanations_hold(model, rng, dives=6):
    """Returns how many explanations it checked, on random dives without presolve."""
    control = Control(Settings(preprocess=False), Monitor())
    try:
        program, _ = Lowering(model, control).lower(0, keeps_solutions=True)
    except Infeasible:
        return 0
    builder = Builder(program, control)
    solutions = program_solutions(builder.engine())
    assert {tuple(s[: len(model.variables)]) for s in solutions} == set(brute_force(model)), model
    engine = builder.engine()
    return check_dives(engine, engine.propagate, solutions, rng, dives, model)


def check_dives(engine, propagate, solutions, rng, dives, label):
    """Each reason must be true before its consequence, and no solution may contradict it."""
    trail = engine.trail
    checked = 0

    def holds(values, view, bound):
        value = values[view >> 1] if view < trail.zero else 0
        return (-value if view & 1 else value) >= bound

    def check(position, view, bound):
        flat = trail.reason.to_list()
        trail.reason.size = 0
        atoms = list(zip(flat[::2], flat[1::2], strict=True))
        assert all(trail.lower_at(v, position) >= b for v, b in atoms), label
        for values in solutions:
            assert holds(values, view, bound) or not all(holds(values, *a) for a in atoms), label

    for _ in range(0 if engine.is_infeasible else dives):
        engine.backtrack(0)
        while views := [view for view in range(trail.zero) if not trail.is_fixed(view)]:
            view = rng.choice(views)
            start = trail.size
            trail.decide(view, rng.randint(trail.lower[view] + 1, trail.upper(view)))
            is_consistent = propagate()
            for entry in range(start, trail.size):
                if trail.sources[entry] != DECISION:
                    bound = rng.randint(trail.old_bounds[entry] + 1, trail.bounds[entry])
                    engine.explain(entry, bound)
                    check(entry, trail.views[entry], bound)
                    checked += 1
            if not is_consistent:
                engine.explain_conflict()
                check(trail.size, trail.zero, 1)
                checked += 1
                break
    return checked
