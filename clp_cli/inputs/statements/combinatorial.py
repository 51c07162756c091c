"""The statements of the global constraints. Each function reads one constraint of its statement."""

# A kind's file is loaded when `model` is first asked for it, which an annotation must not do.
from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Sized
from itertools import islice

from clp_cli import model
from clp_cli.inputs.statements.cursor import Cursor, suggestion
from clp_cli.inputs.statements.lexer import NAME, Token
from clp_cli.inputs.statements.scope import Scope
from clp_cli.model import Operand, Variable

_NUMBERS_AT_ONCE = 10_000
_BRACKETS_TO_BLANKS = str.maketrans("(),", "   ")
_ORDERS = ("LEX_LE", "LEX_LT", "LEX_GE", "LEX_GT")
_TASK_PARTS = {
    "START": "START",
    "DURATION": "DURATION",
    "DUR": "DURATION",
    "END": "END",
    "DEMAND": "DEMAND",
    "CAPACITY": "CAPACITY",
}


def alldiff(cursor: Cursor, scope: Scope) -> model.AllDifferent:
    """`(list)`"""
    first, origin = cursor.token, cursor.origin()
    variables: Sequence[int] = scope.variable_list(cursor, may_be_empty=True)
    if not variables:
        variables = scope.declared or range(len(scope.variables))
        scope.count(cursor, len(variables), first)
        if len(variables) < len(scope.variables):
            scope.monitor.note(
                f"{origin}: an empty ALLDIFF list covers the variables of the VARIABLE "
                f"statements, and not the other CONDATA columns."
            )
    return model.AllDifferent(tuple(map(Operand, variables)), origin)


def array(cursor: Cursor, scope: Scope) -> None:
    """`name[length](list)`"""
    name = cursor.name("the array's name")
    length = None
    if cursor.token.key in ("[", "{"):
        closing = "]" if cursor.advance().key == "[" else "}"
        length = None if cursor.accept("*") else cursor.integer("the array's length")
        cursor.expect(closing)
    members = scope.variable_list(cursor)
    if length not in (None, len(members)):
        message = f"{name.text} has length {length}, but its list has {len(members)} variables"
        raise cursor.semantic_error(message, name)
    if scope.arrays.setdefault(name.text.upper(), members) != members:
        raise cursor.semantic_error(f"the array {name.text} is already defined", name)


def foreach(cursor: Cursor, scope: Scope) -> model.AllDifferent:
    """`(array, DIFF, offset)`"""
    origin = cursor.origin(cursor.expect("("))
    name = cursor.name("the name of an array")
    members = scope.arrays.get(name.text.upper())
    if members is None:
        hint = suggestion(name.text, scope.arrays) or "; define it in an ARRAY statement"
        raise cursor.semantic_error(f"there is no array {name.text}{hint}", name)
    scope.count(cursor, len(members), name)
    cursor.accept(",")
    cursor.keyword(("DIFF",), "a FOREACH type")
    cursor.accept(",")
    offset = 0 if cursor.at(")") else cursor.integer("an integer offset or ')'")
    cursor.expect(")")
    operands = [Operand(member, offset * place) for place, member in enumerate(members, 1)]
    return model.AllDifferent(operands, origin)


def element(cursor: Cursor, scope: Scope) -> model.Element:
    """`(index, (entries), result)`"""
    origin = cursor.origin(cursor.expect("("))
    selector = scope.variable(cursor)
    cursor.accept(",")
    entries = scope.operand_list(cursor)
    cursor.accept(",")
    result = scope.variable(cursor)
    cursor.expect(")")
    if any(entry.offset < 0 for entry in entries):
        scope.note_negative(result, origin)
    return model.Element(selector, entries, result, origin)


def gcc(cursor: Cursor, scope: Scope) -> model.Cardinality:
    """`(list) = ((value, least, most) ... DL=least DU=most)`"""
    origin = cursor.origin()
    variables = scope.variable_list(cursor)
    cursor.expect("=")
    cursor.expect("(")
    triples = []
    usual = {"DL": 0, "DU": len(variables)}
    for _ in cursor.members():
        if cursor.accept("("):
            triples.append((cursor.integer("an integer value"), _count(cursor), _count(cursor)))
            cursor.expect(")")
        else:
            option = cursor.keyword(usual, "a (value, least, most) triple, DL= or DU=")
            cursor.expect("=")
            if not cursor.accept("."):
                usual[option] = cursor.integer("a count", least=0)
    counts: dict[int, tuple[int, int]] = {}
    for value, least, most in triples:
        least, most = usual["DL"] if least is None else least, usual["DU"] if most is None else most
        known = counts.get(value, (least, most))
        counts[value] = (max(least, known[0]), min(most, known[1]))
    if usual["DL"] > 0:
        domains = [scope.variables[variable] for variable in variables]
        unlisted = (value for value in _union(domains, len(counts)) if value not in counts)
        # One required value more than there are variables is already impossible.
        for value in list(islice(unlisted, len(variables) + 1)):
            counts[value] = (usual["DL"], usual["DU"])
    others_most = usual["DU"] if usual["DU"] < len(variables) else None
    listed = [(value, least, most) for value, (least, most) in counts.items()]
    return model.Cardinality(variables, listed, others_most, origin)


def _count(cursor: Cursor) -> int | None:
    cursor.accept(",")
    return None if cursor.accept(".") else cursor.integer("a count", least=0)


def _union(domains: Sequence[Variable], spare: int) -> Iterator[int]:
    """The domains' values, each once. An endless domain yields more than can ever be taken."""
    reach = len(domains) + spare + 1
    spans = []
    for _, lower, upper, *_ in domains:
        if lower is None:
            lower = (upper or 0) - reach
        spans.append((lower, lower + reach if upper is None else upper))
    spans.sort()
    unseen = spans[0][0]
    for lower, upper in spans:
        yield from range(max(lower, unseen), upper + 1)
        unseen = max(unseen, upper + 1)


def lexico(cursor: Cursor, scope: Scope) -> model.Lexicographic:
    """`((list) LEX_LE (list))`"""
    origin = cursor.origin()
    enclosed = cursor.following.key == "(" and cursor.accept("(")
    left = scope.variable_list(cursor)
    order = cursor.keyword(_ORDERS, "LEX_LE or LEX_LT")
    second = cursor.token
    right = scope.variable_list(cursor)
    _require_length(cursor, right, left, "the first list", second)
    if enclosed:
        cursor.expect(")")
    if order in ("LEX_GE", "LEX_GT"):
        left, right = right, left
    return model.Lexicographic(left, right, order.endswith("T"), origin)


def pack(cursor: Cursor, scope: Scope) -> model.Pack:
    """`((items) (sizes) (loads))`"""
    origin = cursor.origin(cursor.expect("("))
    items = scope.variable_list(cursor)
    cursor.accept(",")
    second = cursor.token
    sizes = scope.integer_list(cursor)
    _require_length(cursor, sizes, items, "the list of items", second)
    if min(sizes) < 0:
        raise cursor.semantic_error("a size cannot be negative", second)
    cursor.accept(",")
    loads = scope.variable_list(cursor)
    cursor.expect(")")
    first_bin = _first_bin([scope.variables[item] for item in items], len(loads))
    if first_bin != 1:
        scope.monitor.note(
            f"{origin}: PACK numbers its bins from {first_bin}, the lowest value of any item."
        )
    return model.Pack(items, sizes, loads, first_bin, origin)


def _first_bin(items: Sequence[Variable], bins: int) -> int:
    """The items' lowest value, unless their domains are too wide to say and leave room for 1."""
    lowers = [item.lower for item in items if item.lower is not None]
    uppers = [item.upper for item in items if item.upper is not None]
    if len(lowers) < len(items):
        return 1
    lowest = min(lowers)
    if lowest < 1 and (len(uppers) < len(items) or max(uppers) >= bins):
        return 1
    return lowest


def table(cursor: Cursor, scope: Scope) -> model.Extensional:
    """`(list) = ((values) ...)`"""
    origin = cursor.origin()
    variables = scope.variable_list(cursor)
    cursor.accept("=")
    if (plain := _plain_tuples(cursor, scope, len(variables))) is not None:
        return model.Extensional(variables, plain, origin)
    cursor.expect("(")
    tuples = set()
    for token in cursor.members():
        values = scope.integer_list(cursor)
        _require_length(cursor, values, variables, "the list of variables", token)
        tuples.add(tuple(values))
    return model.Extensional(variables, frozenset(tuples), origin)


def _plain_tuples(cursor: Cursor, scope: Scope, width: int) -> frozenset[tuple[int, ...]] | None:
    """Reads tuples of nothing but integers without making tokens. None leaves the cursor alone."""
    text, opening = cursor.source.text, cursor.token
    row = rf"\(\s*+(?:-?[0-9]{{1,18}}(?![-0-9])\s*+,?\s*+){{{width}}}\)\s*+,?\s*+"
    rows = re.compile(rf"(?:{row}){{1,{max(1, _NUMBERS_AT_ONCE // width)}}}")
    blanks = re.compile(r"\(\s*").match(text, opening.offset, cursor.statement.end)
    if not blanks:
        return None
    numbers: list[int] = []
    end = blanks.end()
    while stretch := rows.match(text, end, cursor.statement.end):
        numbers += map(int, stretch[0].translate(_BRACKETS_TO_BLANKS).split())
        end = stretch.end()
        cursor.poll()
    if not text.startswith(")", end, cursor.statement.end):
        return None
    scope.count(cursor, len(numbers), opening)
    cursor.resume_at(end + 1)
    return frozenset(zip(*[iter(numbers)] * width, strict=True))


def cumulative(cursor: Cursor, scope: Scope) -> model.Cumulative:
    """`(START=(list) DURATION=(list) END=(list) DEMAND=(list) CAPACITY=c)`"""
    opening = cursor.expect("(")
    lists: dict[str, list[Operand]] = {}
    capacity = None
    for token in cursor.members():
        option = _TASK_PARTS[cursor.keyword(_TASK_PARTS, "a CUMULATIVE option")]
        if option in lists or (option == "CAPACITY" and capacity):
            raise cursor.syntax_error(f"{option}= is given twice", token)
        cursor.expect("=")
        if option == "CAPACITY":
            capacity = _capacity(cursor, scope)
            continue
        lists[option] = operands = scope.operand_list(cursor)
        first = next(iter(lists))
        _require_length(cursor, operands, lists[first], f"the {first}= list", token)
        if option in ("DURATION", "DEMAND") and any(operand.offset < 0 for operand in operands):
            raise cursor.semantic_error(f"a {option.lower()} cannot be negative", token)
    times = [lists.get(option) for option in ("START", "DURATION", "END")]
    if times.count(None) > 1:
        message = "CUMULATIVE needs at least two of START=, DURATION= and END="
        raise cursor.semantic_error(message, opening)
    count = len(next(iter(lists.values())))
    absent: Sequence[Operand | None] = [None] * count
    starts, durations, ends = (operands or absent for operands in times)
    demands = lists.get("DEMAND", [Operand(None, 1)] * count)
    tasks = [model.Task(*parts) for parts in zip(starts, durations, ends, demands, strict=True)]
    return model.Cumulative(tasks, capacity or Operand(None, 1), cursor.origin(opening))


def _capacity(cursor: Cursor, scope: Scope) -> Operand:
    enclosed = cursor.accept("(")
    if cursor.token.kind == NAME:
        capacity = Operand(scope.variable(cursor))
    else:
        capacity = Operand(None, cursor.integer("a capacity", least=0))
    if enclosed:
        cursor.expect(")")
    return capacity


def _require_length(cursor: Cursor, given: Sized, other: Sized, what: str, token: Token) -> None:
    if len(given) != len(other):
        message = f"this list has length {len(given)}, but {what} has length {len(other)}"
        raise cursor.semantic_error(message, token)
