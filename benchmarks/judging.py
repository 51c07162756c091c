"""Turns what solvers claim into checked results."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from benchmarks.folders import Instance
from benchmarks.linear_model import Problem, total
from benchmarks.solvers import Claim
from benchmarks.writing import decimal_text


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
        objectives = [total(problem.objective, values) for values in claim.solutions]
        best = max(objectives) if result.goal == "MAX" else min(objectives)
        value = decimal_text(best)
        if claim.objective and Fraction(claim.objective) != best:
            remark = f"it reports {claim.objective} for a solution worth {value}"
            return result._replace(state="wrong", remark=remark)
    elif claim.solutions:
        value = "feasible"
    finished = claim.finished or value == "feasible"
    return result._replace(state="finished" if finished else "stopped", value=value)


def cross_check(results: Sequence[Result], answer: str) -> list[Result]:
    """Marks as wrong each result on a model that its known answer or a rival's solution refutes."""
    return [
        result._replace(state="wrong", remark=remark)
        if (remark := _refutation(result, results, answer))
        else result
        for result in results
    ]


def _beats(first: Fraction | None, second: Fraction | None) -> bool:
    return first is not None and (second is None or first > second)


def _refutation(result: Result, rivals: Sequence[Result], answer: str) -> str:
    if result.state not in ("finished", "stopped"):
        return ""
    finished = result.state == "finished"
    if answer == "feasible":
        if finished and result.merit() is None:
            return "the model is known to be feasible"
    elif answer:
        known = _merit(result.goal, answer)
        if _beats(result.merit(), known) or (finished and _beats(known, result.merit())):
            return f"the known answer is {answer}"
    for rival in rivals:
        if finished and _beats(rival.merit(), result.merit()):
            return f"{rival.solver} found {rival.value}"
    return ""
