"""Lets statements and the objective's bounds add to the model of a file, as to CONDATA."""

from collections import defaultdict

from clp_cli.base.numerals import NO_BOUND
from clp_cli.inputs.assembly import Condata, Declaration
from clp_cli.model import Linear, Model, Origin, Reified


def as_condata(model: Model) -> Condata:
    """Every bound is declared, so that no default domain applies to the file's variables."""
    sides: dict[tuple[str, Origin], dict[int, int]] = defaultdict(dict)
    for index, (_, lower, upper, lower_origin, upper_origin) in enumerate(model.variables):
        sides["LOWERBD", lower_origin][index] = -NO_BOUND if lower is None else lower
        sides["UPPERBD", upper_origin][index] = NO_BOUND if upper is None else upper
    declarations = [
        Declaration(kind, list(bounds), list(bounds.values()), origin)
        for (kind, origin), bounds in sides.items()
    ]
    rows = [row for row in model.constraints if isinstance(row, Linear)]
    return Condata([name for name, *_ in model.variables], rows, declarations, model.objective)


def with_reified_rows(assembled: Model, model: Model) -> Model:
    """Adds the file's only constraints that CONDATA cannot hold."""
    reified = [part for part in model.constraints if isinstance(part, Reified)]
    if not reified:
        return assembled
    position = {name: index for index, (name, *_) in enumerate(assembled.variables)}
    moved = {index: position[name] for index, (name, *_) in enumerate(model.variables)}
    renumbered = [part.renumbered(moved) for part in reified]
    return assembled._replace(constraints=[*assembled.constraints, *renumbered])
