"""A kind of constraint that the package knows nothing of. It is all that a new kind needs."""

from typing import NamedTuple

from clp_cli.model import Constraint, Element, Linear, Operand, Origin, Switched


class _Fields(NamedTuple):
    result: int
    variables: tuple
    origin: Origin = Origin()


class Maximum(_Fields, Constraint):
    def scope(self):
        return (self.result, *self.variables)

    def holds(self, values):
        return values[self.result] == max(values[it] for it in self.variables)

    def renumbered(self, new):
        return self._replace(result=new[self.result], variables=[new[it] for it in self.variables])

    def decompose(self, space):
        """A new variable is the position of the first of the largest."""
        first = space.new_variable(1, len(self.variables))
        yield Element(first, list(map(Operand, self.variables)), self.result)
        for position, variable in enumerate(self.variables, 1):
            is_before = space.new_variable(0, 1)
            yield Switched(is_before, Linear([first], [1], ">", position))
            yield Switched(is_before, Linear([first], [1], "<=", position), 0)
            yield Linear([variable, self.result, is_before], [1, -1, 1], "<=", 0)


def maximum(cursor, scope):
    """Its parser: `maximum (result a b ...)`."""
    result, *variables = scope.variable_list(cursor)
    return Maximum(result, variables, cursor.origin())
