"""Ways to make a small model look wide, without changing what its solutions are.

Each takes a model and its solutions, and returns another model and its solutions, one for one and
with the same objective values.
"""

from fractions import Fraction

from clp_cli.model import AllDifferent, Linear, Operand, Reified, Variable

SIZES = (7, 1000, 10**6, 10**9, 10**12)


def _with(model, variables=(), constraints=()):
    return model._replace(
        variables=[*model.variables, *variables], constraints=[*model.constraints, *constraints]
    )


def _rebound(model, place, **bounds):
    variables = list(model.variables)
    variables[place] = variables[place]._replace(**bounds)
    return model._replace(variables=variables)


def _fresh(model, lower=None, upper=None, later=0):
    return Variable(f"v{len(model.variables) + later}", lower, upper)


def _take_bound(rng, model):
    """The model without one bound, or with a huge one in its place, and that bound as a row."""
    place, side = rng.randrange(len(model.variables)), rng.choice(("upper", "upper", "lower"))
    bound, sign = getattr(model.variables[place], side), 1 if side == "upper" else -1
    if bound is None:
        return model, None
    huge = rng.choice((None, None, None, 10**9, 10**15, 10**19))
    looser = _rebound(model, place, **{side: huge and bound + sign * huge})
    return looser, Linear((place,), (sign,), "<=", sign * bound)


def bound_as_row(rng, model, solutions):
    model, row = _take_bound(rng, model)
    return _with(model, (), [row] if row else []), solutions


def bound_behind_a_switch(rng, model, solutions):
    """No bound can be derived from this, so the solver needs its working limit."""
    model, row = _take_bound(rng, model)
    if row is None:
        return model, solutions
    switched = Reified(len(model.variables), row)
    return _with(model, [_fresh(model, 1, 1)], [switched]), [(*values, 1) for values in solutions]


def bound_along_a_chain(rng, model, solutions):
    """A ring of inequalities makes many copies equal, and only the middle one has the bound."""
    model, row = _take_bound(rng, model)
    if row is None:
        return model, solutions
    (place,), length, first = row.variables, rng.choice((2, 5, 40)), len(model.variables)
    ring = [place, *range(first, first + length)]
    rows = [Linear(pair, (1, -1), "<=", 0) for pair in zip(ring, [*ring[1:], place], strict=True)]
    rows.append(row._replace(variables=(ring[len(ring) // 2],)))
    rows = rng.choice((rows, rows[::-1]))
    copies = [_fresh(model, later=later) for later in range(length)]
    return _with(model, copies, rows), [(*s, *[s[place]] * length) for s in solutions]


def _substituted(part, old, new, factor, shift):
    """A row or an objective, with `(new - shift) / factor` in the place of `old`."""
    if isinstance(part, Reified):
        return part._replace(row=_substituted(part.row, old, new, factor, shift))
    terms = list(zip(part.variables, part.coefficients, strict=True))
    constant = sum(Fraction(c * shift, factor) for variable, c in terms if variable == old)
    part = part._replace(
        variables=[new if variable == old else variable for variable, _ in terms],
        coefficients=[Fraction(c, factor) if variable == old else c for variable, c in terms],
    )
    if isinstance(part, Linear):
        return part._replace(rhs=part.rhs + constant)
    return part._replace(constant=part.constant - constant)


def rescaled_copy(rng, model, solutions):
    old, new = rng.randrange(len(model.variables)), len(model.variables)
    factor, shift = rng.choice((1, -1, 3, 1009, 10**6)), rng.choice((0, 1, -1)) * rng.choice(SIZES)

    def renamed(part):
        is_row = part is model.objective or isinstance(part, Linear | Reified)
        return _substituted(part, old, new, factor, shift) if part and is_row else part

    parts = [renamed(part) if rng.random() < 0.7 else part for part in model.constraints]
    link = Linear((new, old), (1, -factor), "=", shift)
    copied = model._replace(constraints=parts, objective=renamed(model.objective))
    lifted = [(*values, factor * values[old] + shift) for values in solutions]
    return _with(copied, [_fresh(model)], [link]), lifted


def shifted(rng, model, solutions):
    place, shift = rng.randrange(len(model.variables)), rng.choice((1, -1)) * rng.choice(SIZES)
    parts = []
    for part in model.constraints:
        if isinstance(part, AllDifferent):
            moved = [Operand(v, offset - shift * (v == place)) for v, offset in part.operands]
            part = AllDifferent(moved)
        elif isinstance(part, Linear) or (isinstance(part, Reified) and part.control != place):
            part = _substituted(part, place, place, 1, shift)
        elif place in part.scope():
            return model, solutions
        parts.append(part)
    _, lower, upper, *_ = model.variables[place]
    lower, upper = (None if bound is None else bound + shift for bound in (lower, upper))
    objective = model.objective and _substituted(model.objective, place, place, 1, shift)
    model = _rebound(
        model._replace(constraints=parts, objective=objective), place, lower=lower, upper=upper
    )
    return model, [(*s[:place], s[place] + shift, *s[place + 1 :]) for s in solutions]


def remainders(rng, model, solutions):
    """Adds the one pair with `p y - q z = x` and z below p."""
    old, new = rng.randrange(len(model.variables)), len(model.variables)
    p, q = rng.sample((7, 101, 1009, 100003, 999983), 2)
    pair = [_fresh(model), _fresh(model, 0, p - 1, later=1)]
    rests = [-values[old] * pow(q, -1, p) % p for values in solutions]
    lifted = [(*s, (s[old] + q * z) // p, z) for s, z in zip(solutions, rests, strict=True)]
    return _with(model, pair, [Linear((new, new + 1, old), (p, -q, -1), "=", 0)]), lifted


def fine_objective(rng, model, solutions):
    """Adds two terms that cancel, in steps so small that the engine cannot count them."""
    objective = model.objective
    if objective is None:
        return model, solutions
    old, new = rng.randrange(len(model.variables)), len(model.variables)
    tiny = Fraction(rng.randint(1, 999), 10 ** rng.choice((9, 17, 25)))
    objective = objective._replace(
        variables=[*objective.variables, old, new],
        coefficients=[*objective.coefficients, tiny, -tiny],
    )
    rows = [Linear((old, new), (1, -1), "<=", 0), Linear((old, new), (2, -2), ">=", -1)]
    model = _with(model._replace(objective=objective), [_fresh(model)], rows)
    return model, [(*values, values[old]) for values in solutions]


DISGUISES = {
    disguise.__name__: disguise
    for disguise in (
        bound_as_row,
        bound_behind_a_switch,
        bound_along_a_chain,
        rescaled_copy,
        shifted,
        remainders,
        fine_objective,
    )
}
