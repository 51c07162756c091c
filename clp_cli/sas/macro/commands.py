"""The macro statements that are a keyword and some text."""

import re
from collections.abc import Callable

from clp_cli.base.errors import FileError, SemanticError
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.files import TextFile
from clp_cli.sas.data.symbols import variable_name
from clp_cli.sas.limits import MAX_ERRORS
from clp_cli.sas.macro import syntax
from clp_cli.sas.macro.expander import Expander
from clp_cli.sas.session import NO_SHELL, Aborted
from clp_cli.sas.syntax.origins import Place
from clp_cli.sas.syntax.quoting import unmask

_INCLUDED = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|(\w+)(?:\s*\(\s*['"]?([^)'"]+)['"]?\s*\))?)""")


class Jump(Exception):
    """%GOTO, or with no label %RETURN."""

    def __init__(self, label: str, place: Place) -> None:
        self.label = label
        self.place = place


def run(processor: Expander, node: syntax.Command) -> None:
    if node.keyword == "SYSEXEC":
        raise Fault(f"%SYSEXEC is refused: {NO_SHELL}.")
    if node.keyword not in _COMMANDS:
        raise Fault(f"%{node.keyword} is not supported.")
    block = _spell_out_names(node.text) if node.keyword == "PUT" else node.text
    try:
        text = processor.value(block).strip()
    except SemanticError as error:
        # Nothing depends on a %PUT of plain references, so the program can go on.
        harmless = node.keyword == "PUT" and all(type(it) is syntax.Text for it in block)
        if not harmless or len(processor.session.errors) + 1 >= MAX_ERRORS:
            raise
        processor.session.fail(error)
    else:
        _COMMANDS[node.keyword](processor, text, node.place)


def _spell_out_names(block: syntax.Block) -> syntax.Block:
    """`%put &=n;` is short for `%put N=&n;`."""
    nodes: list[syntax.Node] = []
    for node in block:
        if isinstance(node, syntax.Text):
            parts: list[str | syntax.Reference] = []
            for part in node.parts:
                pieces = re.split(r"&=([A-Za-z_]\w*)", part) if isinstance(part, str) else []
                parts.append(pieces[0] if pieces else part)
                for name, after in zip(pieces[1::2], pieces[2::2], strict=True):
                    reference = syntax.Reference(name.upper(), f"&{name}", node.place)
                    parts += f"{name.upper()}=", reference, after
            node = node._replace(parts=tuple(parts))
        nodes.append(node)
    return tuple(nodes)


def _let(processor: Expander, text: str, place: Place) -> None:
    written, equals, value = text.partition("=")
    if not equals:
        raise Fault("%LET needs a name, '=' and a value.")
    name, symbols = variable_name(unmask(written)), processor.symbols
    if name in processor.session.assignments and symbols.holder(name) is symbols.globals:
        given = processor.session.assignments[name]
        if symbols.globals[name] == given != value.strip():
            processor.warn(place, f"This %LET replaces the value that --set gave {name}.")
    symbols.set(name, value.strip())


def _put(processor: Expander, text: str, place: Place) -> None:
    symbols, log = processor.symbols, processor.session.log
    listing = text.upper()
    if listing not in ("_ALL_", "_USER_", "_GLOBAL_", "_LOCAL_", "_AUTOMATIC_"):
        log.line(unmask(text))
        return
    for scope, name, value in symbols.listed(1 if listing == "_LOCAL_" else None):
        wanted = {
            "_ALL_": True,
            "_AUTOMATIC_": scope == "AUTOMATIC",
            "_GLOBAL_": scope == "GLOBAL",
        }
        if wanted.get(listing, scope != "AUTOMATIC"):
            log.line(f"{scope} {name} {unmask(value)}")


def _declare(table: dict[str, str], text: str) -> None:
    for name in unmask(text).split():
        table.setdefault(variable_name(name), "")


def _local(processor: Expander, text: str, place: Place) -> None:
    if not processor.running:
        raise Fault("%LOCAL belongs inside a macro.")
    _declare(processor.symbols.tables[0], text)


def _global(processor: Expander, text: str, place: Place) -> None:
    _declare(processor.symbols.globals, text)


def _delete(processor: Expander, text: str, place: Place) -> None:
    for name in unmask(text).partition("/")[0].split():
        processor.symbols.globals.pop(variable_name(name), None)


def _return(processor: Expander, text: str, place: Place) -> None:
    if not processor.running:
        raise Fault("%GOTO and %RETURN belong inside a macro.")
    raise Jump(unmask(text).upper(), place)


def _goto(processor: Expander, text: str, place: Place) -> None:
    if not text:
        raise Fault("%GOTO needs a label.")
    _return(processor, text, place)


def _abort(processor: Expander, text: str, place: Place) -> None:
    raise Aborted(place.locate().describe("The program ended itself with %ABORT."))


def _include(processor: Expander, text: str, place: Place) -> None:
    session, text, at = processor.session, unmask(text), 0
    while at < len(text) and not text[at:].lstrip().startswith("/"):
        if not (item := _INCLUDED.match(text, at)):
            raise Fault("%INCLUDE needs a quoted path or the name from a FILENAME statement.")
        at = item.end()
        if item[3]:
            file = session.files.referenced(item[3])
            if member := (item[4] or "").strip():
                file = file._replace(
                    path=file.path / (member if "." in member else f"{member}.sas")
                )
        else:
            file = TextFile(session.files.path(item[1] or item[2] or ""))
        try:
            source = session.files.read_program(file)
        except FileError as error:
            raise FileError(place.locate().describe(str(error))) from None
        processor.include(source, place)


_COMMANDS: dict[str, Callable[[Expander, str, Place], None]] = {
    "ABORT": _abort,
    "GLOBAL": _global,
    "GOTO": _goto,
    "INC": _include,
    "INCLUDE": _include,
    "LET": _let,
    "LOCAL": _local,
    "PUT": _put,
    "RETURN": _return,
    "SYMDEL": _delete,
}
