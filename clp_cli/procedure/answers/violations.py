"""Says how an assignment breaks a constraint, giving the values on both sides."""

from collections import Counter, defaultdict

from clp_cli.model import (
    AllDifferent,
    Calendar,
    Cardinality,
    Changeovers,
    Constraint,
    Cumulative,
    Element,
    Extensional,
    Lexicographic,
    Linear,
    Pack,
    Reified,
    Values,
)
from clp_cli.procedure.answers.constraint_text import ConstraintText, exact


def violation(part: Constraint, values: Values, notation: ConstraintText) -> str:
    """`part` must be a constraint that `values` breaks."""
    names = notation.names
    match part:
        case Linear():
            return _sides(part, values)
        case Reified():
            truth = "true" if part.row.holds(values) else "false"
            control = f"{names[part.control]} is {values[part.control]}"
            return f"{control}, but the comparison is {truth}: {_sides(part.row, values)}"
        case AllDifferent():
            return _repeats(part, values, notation)
        case Element():
            position, count = values[part.selector], len(part.entries)
            if not 1 <= position <= count:
                return f"{names[part.selector]} is {position}, outside 1 to {count}"
            entry = part.entries[position - 1].value(values)
            return f"entry {position} is {entry}, but {names[part.result]} is {values[part.result]}"
        case Cardinality():
            return _miscounts(part, values)
        case Lexicographic():
            left, right = ([values[index] for index in side] for side in (part.left, part.right))
            return f"the left side is {left} and the right side is {right}"
        case Pack():
            return _misloads(part, values, notation)
        case Extensional():
            return f"{[values[index] for index in part.variables]} is not among the tuples"
        case Cumulative():
            return _overload(part, values, notation)
        case Calendar():
            position, time, load = next(part.overloads(values))
            starts = [names[task.scope()[0]] for task in part.running_at(time, values)]
            return _excess(time, load, starts, part.periods[position].capacity)
        case Changeovers():
            starts = [names[task.scope()[0]] for task in part.tasks]
            return "; ".join(
                f"{starts[other]} is {gap} after the end of the task at {starts[one]}, but the "
                f"changeover from {part.families[one]} to {part.families[other]} takes {needed}"
                if needed
                else f"the tasks at {starts[one]} and {starts[other]} overlap"
                for one, other, gap, needed in part.shortages(values)
            )


def _sides(row: Linear, values: Values) -> str:
    return f"the left side is {exact(row.activity(values))} and the right side is {exact(row.rhs)}"


def _repeats(part: AllDifferent, values: Values, notation: ConstraintText) -> str:
    takers = defaultdict(list)
    for operand in part.operands:
        takers[operand.value(values)].append(notation.operand(operand))
    return "; ".join(
        f"{' = '.join(shared)} = {value}" for value, shared in takers.items() if len(shared) > 1
    )


def _miscounts(part: Cardinality, values: Values) -> str:
    taken = Counter(values[index] for index in part.variables)
    limits = list(part.counts)
    if part.others_most is not None:
        others = taken.keys() - {value for value, _, _ in part.counts}
        limits += [(value, 0, part.others_most) for value in sorted(others)]
    return "; ".join(
        f"the count of {value} is {taken[value]}, outside {least} to {most}"
        for value, least, most in limits
        if not least <= taken[value] <= most
    )


def _misloads(part: Pack, values: Values, notation: ConstraintText) -> str:
    bins = range(part.first_bin, part.first_bin + len(part.loads))
    totals = dict.fromkeys(bins, 0)
    for item, size in zip(part.items, part.sizes, strict=True):
        if values[item] not in totals:
            return f"{notation.names[item]} is {values[item]}, outside {bins[0]} to {bins[-1]}"
        totals[values[item]] += size
    return "; ".join(
        f"bin {number} holds {total}, but {notation.names[load]} is {values[load]}"
        for (number, total), load in zip(totals.items(), part.loads, strict=True)
        if total != values[load]
    )


def _overload(part: Cumulative, values: Values, notation: ConstraintText) -> str:
    running = []
    for number, task in enumerate(part.tasks, 1):
        anchor = task.start if task.start and task.start.variable is not None else task.end
        name = notation.operand(anchor) if anchor and anchor.variable is not None else f"#{number}"
        span, demand = task.span(values), task.demand.value(values)
        presence = 1 if task.presence is None else values[task.presence]
        if span is None:
            parts = {"start": task.start, "duration": task.duration, "end": task.end}
            given = (f"{word} {time.value(values)}" for word, time in parts.items() if time)
            return f"task {name} cannot have {' and '.join(given)}"
        if demand < 0 or presence not in (0, 1):
            return f"task {name} has demand {demand} and presence {presence}"
        if demand * presence and span[0] < span[1]:
            running.append((*span, demand, name))
    capacity = part.capacity.value(values)
    changes: Counter[int] = Counter()
    for start, end, demand, _ in running:
        changes[start] += demand
        changes[end] -= demand
    load = 0
    for time in sorted(changes):
        load += changes[time]
        if load > capacity:
            names = [name for start, end, _, name in running if start <= time < end]
            return _excess(time, load, names, capacity)
    return f"the capacity is {capacity}"


def _excess(time: int | None, load: int, names: list[str], capacity: int) -> str:
    return (
        f"at time {time} the demand is {load} ({', '.join(names)}) and the capacity is {capacity}"
    )
