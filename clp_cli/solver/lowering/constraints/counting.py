"""Sums over the variables that take a given value, which GCC and PACK are made of."""

from collections.abc import Iterable

from clp_cli.model import Origin
from clp_cli.solver.lowering.program import Program, Terms, add_term

#: Up to this width a domain gets value variables even if few of them are asked about.
WIDEST_FOR_HOLES = 256


def width(program: Program, variable: int) -> int:
    return program.upper[variable] - program.lower[variable]


def give_holes(program: Program, variable: int, origin: Origin) -> bool:
    """Gives a variable value variables if it can have them. Returns whether it has them."""
    if (
        variable not in program.encodings
        and width(program, variable)
        and program.can_encode(variable)
    ):
        program.equals(variable, program.lower[variable], origin)
    return variable in program.encodings


def has_literals(program: Program, variable: int) -> bool:
    """Whether a 0/1 view, or a constant, says for each value that the variable has it."""
    lower, upper = program.lower[variable], program.upper[variable]
    return variable in program.encodings or lower == upper or (lower, upper) == (0, 1)


def give_literals(program: Program, variable: int, origin: Origin) -> bool:
    return has_literals(program, variable) or give_holes(program, variable, origin)


def weight_taking(
    program: Program, weights: Iterable[tuple[int, int]], value: int, origin: Origin
) -> tuple[Terms, int]:
    """The total weight of the variables that equal `value`, as terms and a constant."""
    terms: Terms = {}
    constant = 0
    for variable, weight in weights:
        lower, upper = program.lower[variable], program.upper[variable]
        if not lower <= value <= upper:
            continue
        if lower == upper:
            constant += weight
        elif encoding := program.encodings.get(variable):
            add_term(terms, encoding.first + value - encoding.least, weight)
        elif upper - lower == 1:
            add_term(terms, variable, weight if value == upper else -weight)
            constant += -weight * lower if value == upper else weight * upper
        elif upper - lower <= WIDEST_FOR_HOLES:
            add_term(terms, program.equals(variable, value, origin), weight)
        else:
            add_term(terms, program.sum_equals({variable: 1}, value, origin), weight)
    return terms, constant


def is_worth_encoding(program: Program, variable: int, asked: int) -> bool:
    """Whether value variables cost less than telling `asked` values apart one by one."""
    return 1 < width(program, variable) <= max(WIDEST_FOR_HOLES, 8 * asked)
