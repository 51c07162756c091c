"""Lays the options that act on a model or its answer over a loaded problem."""

from functools import partial

from clp_cli.base.deadline import Deadline
from clp_cli.base.errors import SemanticError
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.procedure.problem import Dataset, Problem
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict


def with_answer_options(
    problem: Problem, options: Options, context: Context, outer: Deadline
) -> Problem:
    """`outer` is the command's deadline, without the step's own MAXTIME=."""
    if options.nosolve and (options.verify is not None or options.slacks is not None):
        raise SemanticError("--nosolve stops before there is anything to verify or to have slack.")
    if options.export:
        from clp_cli.procedure.answers.export import export

        export(problem.model, options.export, context)
    if options.nosolve:
        return _Unsolved(problem.model, ())
    slacks: list[Dataset] = []
    if options.slacks is not None:
        from clp_cli.procedure.answers.slacks import slack_dataset

        slacks.append(slack_dataset(problem.model, options.slacks))
    if options.verify is not None:
        from clp_cli.procedure.answers.verify import Verification

        reading = context.read_options(options)
        read = partial(problem.read_solutions, options.verify, reading, bool(options.complete))
        return Verification(problem.model, slacks, context.deadline.wait_for(read), context)
    problem.datasets += slacks
    if options.evalvarsel is not None:
        from clp_cli.procedure.answers.evaluation import Evaluated

        problem = Evaluated(problem, options, outer, context.log)
    if options.explain:
        from clp_cli.procedure.answers.explain import Explained

        problem = Explained(problem, context)
    return problem


class _Unsolved(Problem):
    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        return Outcome(Verdict.ENOUGH)

    def conclude(self, result: Result) -> Result:
        return Result()
