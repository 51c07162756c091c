"""Reductions that fix a variable because some optimal solution has it so."""

from collections import defaultdict

from clp_cli.solver.control import Control
from clp_cli.solver.lowering.presolve.substitution import outside_rows
from clp_cli.solver.lowering.program import Program, Terms

#: Pairs of columns that the search for dominated ones may compare.
_DOMINANCE_BUDGET = 10_000


def fix_by_direction(program: Program, control: Control) -> bool:
    """Fixes a variable that neither a row nor the objective keeps from one of its bounds."""
    held_up = outside_rows(program)
    held_down = set(held_up)
    for place, row in enumerate(program.rows):
        if place % 64 == 0:
            control.poll()
        if row.has_low and row.has_high:
            held_up.update(row.terms)
            held_down.update(row.terms)
            continue
        positive, negative = (held_up, held_down) if row.has_low else (held_down, held_up)
        for variable, coefficient in row.terms.items():
            (positive if coefficient > 0 else negative).add(variable)
    has_fixed = False
    for variable in range(len(program.lower)):
        if program.is_fixed(variable):
            continue
        cost = program.objective.get(variable, 0)
        lower, upper = program.lower[variable], program.upper[variable]
        falls = cost >= 0 and variable not in held_up
        rises = cost <= 0 and variable not in held_down
        if falls and rises:
            value = min(max(0, lower), upper)
        elif falls or rises:
            value = lower if falls else upper
            # A far bound may be the working limit, which is no value to report.
            if abs(value) > 10**6 and not cost:
                continue
        else:
            continue
        program.restrict(variable, value, value)
        has_fixed = True
    return has_fixed


def fix_dominated(program: Program, control: Control) -> None:
    """Sets a 0/1 variable to 0 when another can always take its place at no greater cost.

    The better one must be at least as good in every row, and must never be needed as well: either
    a row forbids having both, or it satisfies all the rows of the worse one by itself.
    """
    lower, upper, costs = program.lower, program.upper, program.objective
    columns: dict[int, Terms] = defaultdict(dict)
    covers, packs = set(), set()
    for place, row in enumerate(program.rows):
        if place % 64 == 0:
            control.poll()
        for variable, coefficient in row.terms.items():
            columns[variable][place] = coefficient
        if set(row.terms.values()) == {1} and min(map(lower.__getitem__, row.terms)) >= 0:
            if row.high <= 1:
                packs.add(place)
            elif row.low <= 1 and not row.has_high:
                covers.add(place)
    excluded = outside_rows(program)
    free = {v for v in columns if (lower[v], upper[v]) == (0, 1) and v not in excluded}
    budget = _DOMINANCE_BUDGET
    # Twins first, which one pass finds.
    cheapest: dict[frozenset[tuple[int, int]], int] = {}
    candidates = []
    for variable in sorted(free, key=lambda variable: costs.get(variable, 0)):
        column = columns[variable]
        only_covers = covers.issuperset(column) and costs.get(variable, 0) >= 0
        if not only_covers and packs.isdisjoint(column):
            continue
        if cheapest.setdefault(frozenset(column.items()), variable) != variable:
            upper[variable] = 0
        elif only_covers:
            candidates.append(variable)
    for variable in sorted(candidates, key=lambda variable: len(columns[variable])):
        if budget < 0:
            break
        column = columns[variable]
        rivals = min((program.rows[place].terms for place in column), key=len)
        budget -= len(rivals)
        for rival in rivals:
            if costs.get(rival, 0) > costs.get(variable, 0) or rival == variable:
                continue
            is_open = rival in free and upper[rival] == 1
            if is_open and column.keys() <= columns[rival].keys() <= covers:
                upper[variable] = 0
                break
