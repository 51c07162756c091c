"""Linear expressions, and the statements made of them: LINCON, REIFY, MAXIMIZE and MINIMIZE."""

from collections.abc import Iterator
from fractions import Fraction

from clp_cli.base.limits import MAX_DIGITS
from clp_cli.base.numerals import simplest
from clp_cli.inputs.statements.cursor import Cursor
from clp_cli.inputs.statements.keywords import KEYWORDS
from clp_cli.inputs.statements.lexer import NAME, NUMBER, Token
from clp_cli.inputs.statements.scope import Scope
from clp_cli.model import Linear, Number, Objective, Origin, Reified, Relation
from clp_cli.model.constraints.linear import NAMED_RELATIONS

MAX_NESTING = 50

_RELATIONS = NAMED_RELATIONS | {symbol: symbol for symbol in NAMED_RELATIONS.values()}
_MIRRORED: dict[Relation, Relation] = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}

#: A coefficient per variable, and the constant term under `_CONSTANT`.
_Sum = dict[int, Number]
_CONSTANT = -1
_TOO_LARGE = 10**MAX_DIGITS


def comparison(cursor: Cursor, scope: Scope) -> Iterator[Linear]:
    """One of LINCON's `[name:] a <= b [<= c ...]`."""
    first, name = cursor.token, ""
    if cursor.following.key == ":":
        name = cursor.name().text
        cursor.advance()
    origin = cursor.origin(first, name)
    left = _sum(cursor, scope)
    while True:
        relation = _relation(cursor)
        right = _sum(cursor, scope)
        yield _row(left, relation, right, origin)
        if cursor.token.key not in _RELATIONS:
            return
        if relation == "<>" or _RELATIONS[cursor.token.key] == "<>":
            raise cursor.syntax_error("'<>' cannot be chained; use commas, or ALLDIFF")
        left = right


def has_more(cursor: Cursor) -> bool:
    """Reads the comma after a comparison, which the last one may have too."""
    if cursor.accept(",") and not cursor.at_end:
        return True
    cursor.expect_end("an operator, ',' or ';'")
    return False


def reify(cursor: Cursor, scope: Scope) -> Iterator[Reified]:
    """`control: (a <= b) ...`"""
    for first in cursor.groups():
        origin = cursor.origin(first)
        if first.key in KEYWORDS and cursor.following.key != ":":
            raise cursor.unexpected("a variable and ':'")
        control = scope.variable(cursor)
        cursor.expect(":")
        cursor.expect("(")
        row = _row(_sum(cursor, scope), _relation(cursor), _sum(cursor, scope), origin)
        if cursor.token.key in ("AND", "OR", "&", "|", ",", *_RELATIONS):
            raise cursor.syntax_error(
                "REIFY takes one comparison; reify each on its own and join them with LINCON, "
                "as in p + q >= 1 for 'or'"
            )
        cursor.expect(")")
        if len(row.variables) == 1 and row.rhs * row.coefficients[0] < 0:
            scope.note_negative(row.variables[0], origin)
        yield Reified(control, row, origin)


def objective(cursor: Cursor, scope: Scope) -> Objective:
    origin = cursor.origin()
    terms = _sum(cursor, scope)
    cursor.expect_end("an operator or ';'")
    row = _row(terms, "=", {}, origin)
    maximize = cursor.statement.keyword == "MAXIMIZE"
    return Objective(row.variables, row.coefficients, maximize, -row.rhs, origin)


def _relation(cursor: Cursor) -> Relation:
    if cursor.token.key not in _RELATIONS:
        raise cursor.unexpected("an operator or a comparison (=, <=, >=, <>, <, >)")
    return _RELATIONS[cursor.advance().key]


def _row(left: _Sum, relation: Relation, right: _Sum, origin: Origin) -> Linear:
    """Variables go to the left and constants to the right, so `3 <= x` reads `x >= 3`."""
    if left.keys() <= {_CONSTANT} and not right.keys() <= {_CONSTANT}:
        left, right, relation = right, left, _MIRRORED.get(relation, relation)
    terms = dict(left)
    for variable, coefficient in right.items():
        terms[variable] = terms.get(variable, 0) - coefficient
    rhs = -terms.pop(_CONSTANT, 0)
    if 0 in terms.values():
        terms = {variable: value for variable, value in terms.items() if value}
    return Linear(
        tuple(terms), tuple(map(simplest, terms.values())), relation, simplest(rhs), origin
    )


def _sum(cursor: Cursor, scope: Scope, depth: int = 0) -> _Sum:
    total: _Sum = {}
    while True:
        first = cursor.token
        terms, factor = _product(cursor, scope, depth)
        for variable, coefficient in terms.items():
            total[variable] = _bounded(cursor, total.get(variable, 0) + factor * coefficient, first)
        if cursor.token.key not in ("+", "-"):
            return total


def _product(cursor: Cursor, scope: Scope, depth: int) -> tuple[_Sum, Number]:
    """Reads a term. Returns its one factor that holds variables, and the product of the others."""
    terms: _Sum | None = None
    factor: Number = 1
    dividing = False
    while True:
        if cursor.token.key in ("+", "-"):
            factor *= cursor.sign()
        token = cursor.token
        part = _factor(cursor, scope, depth)
        if isinstance(part, dict):
            if terms is not None or dividing:
                what = "dividing by a variable" if dividing else "a product of variables"
                raise cursor.semantic_error(f"{what} is not linear", token)
            terms = part
        elif dividing and part == 0:
            raise cursor.semantic_error("this divides by zero", token)
        else:
            factor = _bounded(cursor, Fraction(factor) / part if dividing else factor * part, token)
        if cursor.token.key not in ("*", "/"):
            return terms or {_CONSTANT: 1}, factor
        dividing = cursor.advance().key == "/"


def _factor(cursor: Cursor, scope: Scope, depth: int) -> _Sum | Number:
    token = cursor.token
    if token.kind == NAME:
        return {scope.variable(cursor): 1}
    if token.kind == NUMBER:
        after = cursor.following
        touching = after.offset == token.offset + len(token.text)
        if touching and after.kind == NAME and after.key not in _RELATIONS:
            message = "expected an operator; a coefficient needs '*', as in 2*x"
            raise cursor.syntax_error(message, after)
        return cursor.number()
    if token.key != "(":
        raise cursor.unexpected("a variable or a number")
    if depth == MAX_NESTING:
        raise cursor.syntax_error(f"parentheses may be nested at most {MAX_NESTING} deep")
    cursor.advance()
    inner = _sum(cursor, scope, depth + 1)
    cursor.expect(")")
    return inner[_CONSTANT] if inner.keys() == {_CONSTANT} else inner


def _bounded(cursor: Cursor, value: Number, token: Token) -> Number:
    """Keeps arithmetic on constants from growing without limit."""
    if abs(value.numerator) > _TOO_LARGE or value.denominator > _TOO_LARGE:
        message = f"this works out to a number of more than {MAX_DIGITS:,} digits"
        raise cursor.semantic_error(message, token)
    return value
