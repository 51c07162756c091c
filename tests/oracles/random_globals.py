"""Small random global constraints, with negative values, repeated variables and short lists."""

from clp_cli.model import (
    AllDifferent,
    Break,
    Calendar,
    Cardinality,
    Changeovers,
    Cumulative,
    Element,
    Extensional,
    Lexicographic,
    Operand,
    Pack,
    Task,
    Variable,
)


def small_variables(rng, count):
    lowers = [rng.randint(-2, 1) for _ in range(count)]
    return [
        Variable(f"x{index}", lower, lower + rng.choice((0, 1, 2, 3, 3, 4)))
        for index, lower in enumerate(lowers)
    ]


def _pick(rng, variables, length):
    if length <= len(variables) and rng.random() < 0.7:
        return rng.sample(range(len(variables)), length)
    return rng.choices(range(len(variables)), k=length)


def _value(rng, variable):
    """Usually a value of the domain, now and then one just outside it."""
    margin = rng.random() < 0.15
    return rng.randint(variable.lower - margin, variable.upper + margin)


def all_different(rng, variables):
    chosen = _pick(rng, variables, rng.randint(1, len(variables)))
    return AllDifferent([Operand(variable, rng.choice((0, 0, -1, 2))) for variable in chosen])


def element(rng, variables):
    selector, result = _pick(rng, variables, 2)
    if rng.random() < 0.15:
        result = selector
    share = rng.choice((0, 0.5, 1))
    entries = [
        Operand(variable, rng.choice((0, 0, 0, -1, 1)))
        if rng.random() < share
        else Operand(None, _value(rng, variables[result]))
        for variable in _pick(rng, variables, rng.randint(1, 5))
    ]
    return Element(selector, entries, result)


def cardinality(rng, variables):
    chosen = _pick(rng, variables, rng.randint(1, len(variables) + 1))
    counts = []
    for _ in range(rng.randint(0, 3)):
        least = rng.choice((0, 0, 1, 1, 2))
        value = _value(rng, variables[rng.choice(chosen)])
        counts.append((value, least, least + rng.choice((0, 1, 1, 2, 9))))
    return Cardinality(chosen, counts, rng.choice((None, None, 0, 1, 2)))


def lexicographic(rng, variables):
    length = rng.randint(1, 4)
    chosen = _pick(rng, variables, 2 * length)
    return Lexicographic(chosen[:length], chosen[length:], rng.random() < 0.5)


def pack(rng, variables):
    items, bins = rng.randint(1, 4), rng.randint(1, 3)
    chosen = _pick(rng, variables, items + bins)
    sizes = [rng.choice((0, 1, 1, 1, 2, 2, 3, -1)) for _ in range(items)]
    first_bin = min(variables[item].lower for item in chosen[:items]) + rng.randint(0, 2)
    return Pack(chosen[:items], sizes, chosen[items:], first_bin)


def extensional(rng, variables):
    chosen = _pick(rng, variables, rng.randint(1, 4))
    tuples = frozenset(
        tuple(_value(rng, variables[variable]) for variable in chosen)
        for _ in range(rng.choice((0, 1, 4, 10, 10, 30, 30, 100)))
    )
    return Extensional(chosen, tuples)


def _plain_tasks(rng, variables):
    """Each has a start, and a constant duration and demand. Some are optional."""
    tasks = []
    for start in _pick(rng, variables, rng.randint(1, 3)):
        duration, demand = (Operand(None, rng.choice((0, 1, 1, 2))) for _ in range(2))
        presence = rng.randrange(len(variables)) if rng.random() < 0.2 else None
        tasks.append(Task(Operand(start), duration, None, demand, presence))
    return tasks


def cumulative(rng, variables):
    def amount():
        is_variable = rng.random() < 0.4
        return Operand(rng.randrange(len(variables)) if is_variable else None, rng.randint(-1, 2))

    tasks = _plain_tasks(rng, variables)
    changed = rng.sample(("start", "duration", "end", "demand"), rng.randint(0, 2))
    tasks[0] = tasks[0]._replace(**{field: amount() for field in changed})
    return Cumulative(tasks, amount())


def calendar(rng, variables):
    spans = [(rng.choice((None, -2)), -1), (rng.choice((-1, 0)), 1), (3, rng.choice((None, 4)))]
    periods = [Break(*span, rng.randint(0, 1)) for span in spans if rng.random() < 0.7]
    return Calendar(_plain_tasks(rng, variables), periods)


def changeovers(rng, variables):
    tasks = _plain_tasks(rng, variables)
    durations = {(one, other): rng.choice((0, 1, 3)) for one in "pq" for other in "pq"}
    return Changeovers(tasks, [rng.choice("pq") for _ in tasks], durations)


MAKERS = (all_different, element, cardinality, lexicographic, pack, extensional)
