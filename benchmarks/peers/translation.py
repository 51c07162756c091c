"""What several peers need: finite domains, and rows that a MIP solver takes."""

from collections.abc import Iterator
from math import inf

from benchmarks.linear_model import Problem, Row

#: Stands in for a bound that neither the model nor its rows give.
WIDE = 10**7

#: Terms, and the least and most that their sum may be.
RangedRow = tuple[list[tuple[int, float]], float, float]


def finite_domains(problem: Problem) -> list[tuple[int, int]]:
    """Each variable's bounds. A missing upper one comes from a row of positive terms, if it can."""
    upper = [WIDE if bound is None else bound for bound in problem.upper]
    if None in problem.upper:
        for terms, relation, rhs in problem.rows:
            if relation in ("EQ", "LE", "LT") and all(
                coefficient > 0 and (least := problem.lower[variable]) is not None and least >= 0
                for variable, coefficient in terms
            ):
                for variable, coefficient in terms:
                    if problem.upper[variable] is None:
                        upper[variable] = min(upper[variable], rhs // coefficient)
    lower = [-WIDE if bound is None else bound for bound in problem.lower]
    return list(zip(lower, upper, strict=True))


def mixed_integer_form(problem: Problem) -> tuple[list[tuple[float, float]], list[RangedRow]]:
    """Column bounds and rows. Each disequality gets a 0/1 column and the tightest big-M pair."""
    bounds = [
        (-inf if lower is None else lower, inf if upper is None else upper)
        for lower, upper in zip(problem.lower, problem.upper, strict=True)
    ]
    domains = finite_domains(problem)
    rows: list[RangedRow] = []
    for written in problem.rows:
        row = written.whole() if written.relation in ("NE", "LT", "GT") else written
        if row.relation == "NE":
            rows += _either_side(row, domains, len(bounds))
            bounds.append((0, 1))
        else:
            terms = [(variable, float(coefficient)) for variable, coefficient in row.terms]
            least = -inf if row.relation == "LE" else float(row.rhs)
            rows.append((terms, least, inf if row.relation == "GE" else float(row.rhs)))
    return bounds, rows


def _either_side(row: Row, domains: list[tuple[int, int]], above: int) -> Iterator[RangedRow]:
    terms = [(variable, float(coefficient)) for variable, coefficient in row.terms]
    ends = [[weight * bound for bound in domains[variable]] for variable, weight in terms]
    least, most, rhs = sum(map(min, ends)), sum(map(max, ends)), float(row.rhs)
    yield [*terms, (above, rhs - 1 - most)], -inf, rhs - 1
    yield [*terms, (above, least - rhs - 1)], least, inf
