"""Simplifies a program before any engine is built. Every step is exact."""

from clp_cli.engine.presolve.working import FROZEN, MOVABLE, Working
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.presolve import cliques, machines
from clp_cli.solver.lowering.presolve.differences import read_differences
from clp_cli.solver.lowering.presolve.reductions import adopt, reduce
from clp_cli.solver.lowering.presolve.wide_tightening import tighten_wide_rows
from clp_cli.solver.lowering.program import Affine, Program, Row, Terms, add_term, dense, negated

_WIDE_ROUNDS = 4
#: Larger costs stay out of the compiled steps, and their variables are left alone.
_LARGEST_COST = 1 << 58


def presolve(program: Program, control: Control, *, keeps_solutions: bool) -> None:
    """Without `keeps_solutions`, one optimum is sure to stay, and rows alone are compacted."""
    # First, while each disequality still has the two variables that it was written with.
    if control.uses("distinct cliques"):
        cliques.find_distinct_groups(program, control)
    if differences := read_differences(program, control):
        if control.uses("machines"):
            machines.find_machines(program, control, differences)
        if differences.choices and control.uses("rectangles"):
            from clp_cli.solver.lowering.presolve.rectangles import find_rectangles

            find_rectangles(program, control, differences)
    if program.disequalities and control.uses("parallel rows"):
        _step_past_disequalities(program)
    _flatten(program, control)
    count, costs = len(program.lower), program.objective
    is_priced = max(map(abs, costs.values()), default=0) <= _LARGEST_COST
    rows = Working(
        program.matrix,
        program.matrix.count,
        program.view_bounds(),
        dense(costs if is_priced else {}, count),
    )
    for group in program.distinct:
        for member in group:
            rows.roles[member.variable] = MOVABLE
    for disequality in program.disequalities:
        for variable in disequality.terms:
            rows.roles[variable] = MOVABLE
    frozen = program.frozen.union(*(row.terms for row in program.rows), () if is_priced else costs)
    for variable in frozen:
        rows.roles[variable] = FROZEN
    reduce(rows, control, keeps_solutions=keeps_solutions, is_thorough=True)
    compacts = program.is_linear and not (keeps_solutions or frozen)
    adopt(program, rows, compacts=compacts)
    if is_priced:
        program.objective = rows.kept_costs()
    if not compacts:
        _follow_aliases(program, rows.postsolve.definitions.to_list())
        _flatten(program, control)


def _flatten(program: Program, control: Control) -> None:
    program.flatten()
    if program.rows and control.uses("tightening"):
        for _ in range(_WIDE_ROUNDS):
            if not tighten_wide_rows(program):
                break
        program.flatten()


def _step_past_disequalities(program: Program) -> None:
    """Moves a row's side off a value that a disequality on the same terms forbids."""
    forbidden: dict[frozenset[tuple[int, int]], set[int]] = {}
    for terms, rhs, _ in program.disequalities:
        program.tick(2 * len(terms))
        forbidden.setdefault(frozenset(terms.items()), set()).add(rhs)
        forbidden.setdefault(frozenset(negated(terms).items()), set()).add(-rhs)
    lengths = set(map(len, forbidden))
    for place, row in enumerate(program.rows):
        program.tick(1)
        if len(row.terms) in lengths and (values := forbidden.get(frozenset(row.terms.items()))):
            low, high = row.low + (row.low in values), row.high - (row.high in values)
            if low > high:
                raise Infeasible
            program.rows[place] = Row(row.terms, low, high, row.origin)


def _follow_aliases(program: Program, definitions: list[int]) -> None:
    """Points the constraints that are not rows at the variables that stayed."""
    aliases, end = program.aliases, len(definitions)
    while end:
        length, constant, variable = definitions[end - 3 : end]
        end -= 3 + length
        if length == 2 and abs(sign := definitions[end + 1]) == 1:
            inner = aliases.get(definitions[end]) or Affine(definitions[end])
            aliases[variable] = Affine(
                inner.variable, sign * inner.sign, sign * inner.offset + constant
            )
    if not aliases:
        return
    for place, (given, rhs, _) in enumerate(program.disequalities):
        terms: Terms = {}
        for variable, coefficient in given.items():
            other, sign, offset = aliases.get(variable) or Affine(variable)
            add_term(terms, other, sign * coefficient)
            rhs -= coefficient * offset
        program.disequalities[place] = program.disequalities[place]._replace(terms=terms, rhs=rhs)
    for group in program.distinct:
        for place, (variable, sign, offset) in enumerate(group):
            inner = aliases.get(variable) or Affine(variable)
            group[place] = Affine(inner.variable, sign * inner.sign, sign * inner.offset + offset)
