"""PACK: a row per bin over the items' value variables, and one for the total."""

from clp_cli.model import Linear, Pack
from clp_cli.solver.constraints.counting import give_holes, weight_taking, width
from clp_cli.solver.program import Program, add_term, summed
from clp_cli.solver.scaling import integer_terms


def implied_rows(constraint: Pack) -> list[Linear]:
    items, sizes, loads, first_bin, origin = constraint
    least_load = sum(size for size in sizes if size < 0)
    ranges = [(item, first_bin, first_bin + len(loads) - 1) for item in items]
    ranges += [(load, least_load, sum(sizes) - least_load) for load in loads]
    return [
        Linear((variable,), (sign,), "<=", bound, origin)
        for variable, least, most in ranges
        for sign, bound in ((1, most), (-1, -least))
    ] + [Linear(loads, (1,) * len(loads), "=", sum(sizes), origin)]


def lower(program: Program, constraint: Pack) -> None:
    items, sizes, loads, first_bin, origin = constraint
    for item in items:
        program.restrict(item, first_bin, first_bin + len(loads) - 1)
    weights, _ = integer_terms(items, sizes, origin)
    for item in weights:
        if width(program, item) > 1:
            give_holes(program, item, origin)
    for number, load in enumerate(loads, first_bin):
        terms, constant = weight_taking(program, weights.items(), number, origin)
        add_term(terms, load, -1)
        program.add_row(terms, -constant, -constant, origin)
    program.add_row(summed((load, 1) for load in loads), sum(sizes), sum(sizes), origin)
