"""Runs clp or PyJobShop on a plan, and checks the schedule."""

import csv
import sys
from collections import defaultdict
from collections.abc import Mapping

import click

from benchmarks.judging import Result
from benchmarks.peers import FINISHED, STOPPED
from benchmarks.processes import CLP, Run, run_timed, status_terms
from benchmarks.scheduling.plans import Booking, Plan, files_of
from benchmarks.solvers import GRACE_SECONDS, peer_environment

#: How long PyJobShop may take to build its model, on top of the limit.
_BUILDING_SECONDS = 40


def read_plan(name: str, stem: str) -> Plan:
    try:
        return Plan(stem)
    except (OSError, KeyError, ValueError) as error:
        raise click.ClickException(f"Cannot read {name}: {error}") from error


def clp_arguments(stem: str, plan: Plan, limit: float, *, minimizes: bool = True) -> list[str]:
    arguments = [f"--{flag}={path}" for flag, path in files_of(stem).items()]
    if minimizes:
        arguments.append("--min-tardiness" if plan.dues else "--min-makespan")
    return [*arguments, f"--maxtime={limit:g}"]


def run_clp(name: str, stem: str, plan: Plan, limit: float, *, minimizes: bool = True) -> Result:
    command = [*CLP, *clp_arguments(stem, plan, limit, minimizes=minimizes)]
    return _told(judge_clp(name, plan, run_timed(command, limit + GRACE_SECONDS)))


def judge_clp(name: str, plan: Plan, run: Run) -> Result:
    terms = status_terms(run.output)
    if terms.get("STATUS") != "OK":
        return Result(name, "clp", "MIN", run.seconds, "failed", remark=run.complaint())
    times, held = {}, defaultdict(dict)
    for row in csv.DictReader(run.output.splitlines()[:-1]):
        if row["START"]:
            times[row["ACTIVITY"]] = int(row["START"]), row.get("MODE", "")
        else:
            held[row["ACTIVITY"]][row["RESOURCE"]] = int(row["QTY"])
    schedule = {activity: Booking(*it, held[activity]) for activity, it in times.items()}
    is_proof = terms["SOLUTION_STATUS"] in ("OPTIMAL", "INFEASIBLE")
    result = _judged(name, "clp", run, plan, schedule, is_proof)
    stated = terms.get("OBJECTIVE" if plan.dues else "MIN_MAKESPAN", result.value)
    if result.value and stated != result.value:
        result = result._replace(state="wrong", remark=f"it misstates a cost of {result.value}")
    return result


def run_pyjobshop(name: str, stem: str, plan: Plan, limit: float) -> Result:
    command = [sys.executable, "-m", "benchmarks.scheduling.pyjobshop_peer", stem, str(limit)]
    run = run_timed(command, limit + _BUILDING_SECONDS, peer_environment())
    *lines, last = run.output.splitlines() or [""]
    if last not in (FINISHED, STOPPED):
        return _told(Result(name, "pyjobshop", "MIN", run.seconds, "failed", "", run.complaint()))
    schedule = {
        activity: Booking(int(start), mode, plan.modes[activity][mode].needs)
        for activity, start, mode in csv.reader(lines)
    }
    return _told(_judged(name, "pyjobshop", run, plan, schedule, last == FINISHED))


def _judged(
    name: str, solver: str, run: Run, plan: Plan, schedule: Mapping[str, Booking], is_proof: bool
) -> Result:
    result = Result(name, solver, "MIN", run.seconds, "finished" if is_proof else "stopped")
    if schedule and (fault := next(plan.faults(schedule), None)):
        return result._replace(state="wrong", remark=f"its schedule {fault}")
    return result._replace(value=str(plan.cost(schedule)) if schedule else "")


def _told(result: Result) -> Result:
    click.echo(f"{result.model:<22}{result.solver:<10}{result.seconds:7.2f} s", err=True)
    return result


def value_cell(result: Result) -> str:
    """A star is a proof."""
    return (result.value or "none") + "*" * (result.state == "finished")


def report_faults(results: list[Result]) -> None:
    """Fails if any is clp's."""
    for result in results:
        if result.remark:
            click.echo(f"- {result.solver} on {result.model}: {result.state}; {result.remark}")
    if any(result.remark and result.solver == "clp" for result in results):
        raise click.ClickException("clp failed or was wrong; see the list above.")
