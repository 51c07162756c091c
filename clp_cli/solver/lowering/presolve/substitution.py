"""Eliminates variables that an equality defines."""

from collections import Counter

from clp_cli.solver.control import Control
from clp_cli.solver.lowering.program import Affine, Program, Terms, add_term

#: Substituting a slack into the objective copies its row there.
_LONGEST_COSTLY_ROW = 50


def outside_rows(program: Program) -> set[int]:
    """The variables that something other than a row constrains."""
    variables = set(program.frozen)
    variables.update(member.variable for group in program.distinct for member in group)
    variables.update(v for disequality in program.disequalities for v in disequality.terms)
    return variables


def _retire(program: Program, variable: int, terms: Terms, constant: int) -> None:
    """Records `variable = terms + constant`, and takes it out of the objective."""
    program.definitions.append((variable, terms, constant))
    program.lower[variable] = program.upper[variable] = 0
    cost = program.objective.pop(variable, 0)
    if cost:
        program.objective_offset += cost * constant
        for other, coefficient in terms.items():
            add_term(program.objective, other, cost * coefficient)


def merge_aliases(program: Program, control: Control) -> bool:
    """Replaces x wherever `x = y + c` or `x = -y + c`. Solutions correspond one to one."""
    aliases: dict[int, Affine] = {}

    def resolve(variable: int) -> Affine:
        found = Affine(variable)
        while found.variable in aliases:
            other, sign, offset = aliases[found.variable]
            found = Affine(other, found.sign * sign, found.sign * offset + found.offset)
        if variable in aliases:
            aliases[variable] = found
        return found

    def substituted(terms: Terms) -> tuple[Terms, int]:
        if aliases.keys().isdisjoint(terms.keys()):
            return terms, 0
        result: Terms = {}
        constant = 0
        for variable, coefficient in terms.items():
            other, sign, offset = resolve(variable)
            add_term(result, other, sign * coefficient)
            constant += coefficient * offset
        return result, constant

    for row in program.rows:
        if row.low != row.high or len(row.terms) != 2:
            continue
        control.poll()
        terms, constant = substituted(row.terms)
        if len(terms) != 2 or set(map(abs, terms.values())) != {1}:
            continue
        kept, gone = sorted(terms, key=lambda variable: (variable not in program.frozen, variable))
        if gone not in program.frozen:
            sign, offset = -terms[gone] * terms[kept], terms[gone] * (row.low - constant)
            ends = [sign * (bound[gone] - offset) for bound in (program.lower, program.upper)]
            program.restrict(kept, min(ends), max(ends))
            aliases[gone] = Affine(kept, sign, offset)
            _retire(program, gone, {kept: sign}, offset)
    if not aliases:
        return False
    for row in program.rows:
        row.terms, constant = substituted(row.terms)
        row.low, row.high = row.low - constant, row.high - constant
    for place, disequality in enumerate(program.disequalities):
        terms, constant = substituted(disequality.terms)
        rhs = disequality.rhs - constant
        program.disequalities[place] = disequality._replace(terms=terms, rhs=rhs)
    for group in program.distinct:
        for place, (variable, sign, offset) in enumerate(group):
            inner = resolve(variable)
            group[place] = Affine(inner.variable, sign * inner.sign, sign * inner.offset + offset)
    return True


def eliminate_slacks(program: Program, control: Control) -> bool:
    """A variable with coefficient 1 or -1 in one equality, and nowhere else, is just its range."""
    equalities = [row for row in program.rows if row.low == row.high]
    if not equalities:
        return False
    uses = Counter(variable for row in program.rows for variable in row.terms)
    excluded = outside_rows(program)
    has_changed = False
    for row in equalities:
        control.poll()
        slacks = [
            variable
            for variable, coefficient in row.terms.items()
            if uses[variable] == 1 and abs(coefficient) == 1 and variable not in excluded
        ]
        if not slacks:
            continue
        slack = max(slacks, key=lambda variable: program.upper[variable] - program.lower[variable])
        is_total = len(program.objective) == 1
        if slack in program.objective and len(row.terms) > _LONGEST_COSTLY_ROW and not is_total:
            continue
        sign = row.terms.pop(slack)
        least, most = program.extent({slack: sign})
        _retire(program, slack, {v: -sign * c for v, c in row.terms.items()}, sign * row.low)
        row.low, row.high = row.low - most, row.high - least
        has_changed = True
    return has_changed
