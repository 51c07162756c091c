"""Turns what solvers claim into checked results."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from benchmarks.folders import Instance
from benchmarks.linear_model import Problem, total
from benchmarks.solvers import Claim
from benchmarks.writing import decimal_text

_TOLERANCE = Fraction(1, 10**6)


class Result(NamedTuple):
    model: str
    solver: str
    #: "MIN", "MAX", "all", or "" when any one solution will do.
    goal: str
    seconds: float = 0.0
    #: "finished", "stopped", "unsupported", "failed" or "wrong".
    state: str = "unsupported"
    #: From checked solutions only: the best objective, their count, "feasible", or "" for none.
    value: str = ""
    #: Why the state is "failed" or "wrong".
    remark: str = ""

    def merit(self) -> Fraction | None:
        """Larger is better; None when no solution was found."""
        return _merit(self.goal, self.value)


def _merit(goal: str, value: str) -> Fraction | None:
    if value in ("", "infeasible") or (goal == "all" and value == "0"):
        return None
    if not goal:
        return Fraction(0)
    return -Fraction(value) if goal == "MIN" else Fraction(value)


def goal_of(instance: Instance, problem: Problem) -> str:
    return "all" if instance.task == "all" else problem.sense


def check_claim(result: Result, claim: Claim, problem: Problem) -> Result:
    """Checks every solution, and takes the result's value from them rather than from the solver."""
    for values in claim.solutions:
        if fault := problem.fault(values):
            return result._replace(state="wrong", remark=f"its solution {fault}")
    value = ""
    if result.goal == "all":
        value = str(len(claim.solutions))
        if len(set(claim.solutions)) < len(claim.solutions):
            return result._replace(state="wrong", remark="it repeats a solution")
    elif claim.solutions and result.goal:
        objectives = [
            problem.constant + total(problem.objective, values) for values in claim.solutions
        ]
        best = max(objectives) if result.goal == "MAX" else min(objectives)
        value = decimal_text(best)
        # Decimals that never end are printed to 17 digits.
        slack = 0 if Fraction(value) == best else abs(best) / 10**16
        if claim.objective and abs(Fraction(claim.objective) - best) > slack:
            remark = f"it reports {claim.objective} for a solution worth {value}"
            return result._replace(state="wrong", remark=remark)
    elif claim.solutions:
        value = "feasible"
    finished = claim.finished or value == "feasible"
    return result._replace(state="finished" if finished else "stopped", value=value)


def cross_check(
    results: Sequence[Result], answer: str, *, is_rounded: bool = False
) -> list[Result]:
    """Marks as wrong each result on a model that its known answer or a rival's solution refutes.

    With `is_rounded` the answer is a published one, right to its last digit or to ten digits, and
    a proof need only be right to the solvers' usual tolerance.
    """
    return [
        result._replace(state="wrong", remark=remark)
        if (remark := _refutation(result, results, answer, is_rounded))
        else result
        for result in results
    ]


def _beats(first: Fraction | None, second: Fraction | None, margin: Fraction) -> bool:
    return first is not None and (second is None or first > second + margin)


def rounding_error(answer: str) -> Fraction:
    """How far from a published optimum a proven one may lie."""
    exponent = int(Decimal(answer).as_tuple().exponent)
    last_digit = Fraction(10) ** exponent if exponent else Fraction(0)
    return max(last_digit / 2, abs(Fraction(answer)) / (2 * 10**9)) + _TOLERANCE


def _refutation(result: Result, rivals: Sequence[Result], answer: str, is_rounded: bool) -> str:
    if result.state not in ("finished", "stopped"):
        return ""
    finished = result.state == "finished"
    if answer == "feasible":
        if finished and result.merit() is None:
            return "the model is known to be feasible"
    elif answer:
        known = _merit(result.goal, answer)
        margin = rounding_error(answer) if is_rounded and known is not None else Fraction(0)
        if _beats(result.merit(), known, margin) or (
            finished and _beats(known, result.merit(), margin)
        ):
            return f"the known answer is {answer}"
    for rival in rivals:
        if finished and _beats(rival.merit(), result.merit(), _TOLERANCE * is_rounded):
            return f"{rival.solver} found {rival.value}"
    return ""
