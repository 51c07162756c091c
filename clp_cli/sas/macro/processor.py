"""Runs macro syntax. Text goes to a receiver as it is made, so steps can run in between."""

import re
from collections.abc import Callable
from typing import Any, Protocol

from clp_cli.base.errors import ClpError, SemanticError, StatementError
from clp_cli.base.spelling import corrected, corrected_keyword, did_you_mean
from clp_cli.base.text import quoted
from clp_cli.inputs.statements.source import Source
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.symbols import variable_name
from clp_cli.sas.limits import MAX_MACRO_PASSES, MAX_NESTING, MAX_OPEN_PASSES, MAX_VALUE_LENGTH
from clp_cli.sas.macro import commands, syntax
from clp_cli.sas.macro.arithmetic import integer_value
from clp_cli.sas.macro.parser import Parser
from clp_cli.sas.macro.syntax import Block
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.origins import Call, DataLines, Place
from clp_cli.sas.syntax.quoting import split_arguments, unmask

_TRIGGER = re.compile(r"[&%][A-Za-z_]")
_AMPERSANDS = re.compile(r"&&|&([A-Za-z_][A-Za-z0-9_]*)\.?")
_KEYWORD_ARGUMENT = re.compile(r"([A-Za-z_]\w*)\s*=(.*)", re.S)
_BUFFERED = ("PARMBUFF", "PBUFF")
#: SAS's own macros for annotating graphs. They are passed on, and the step is then skipped.
ANNOTATE_MACROS = frozenset({
    "ANNOMAC", "ARROW", "BAR", "BAR2", "CIRCLE", "DCLANNO", "DRAW", "FRAME", "LABEL", "LINE",
    "MOVE", "POLY", "POLY2", "POLYCONT", "RECT", "SEQUENCE", "SGANNO", "SLICE", "SYSTEM",
})  # fmt: skip


class Receiver(Protocol):
    def write(self, text: str, place: Place, call: Call | None) -> None: ...

    def data_lines(self, lines: DataLines) -> None: ...


class _Capture:
    """Receives text that becomes a value."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self._length = 0

    def write(self, text: str, place: Place, call: Call | None) -> None:
        self.parts.append(text)
        self._length += len(text)
        if self._length > MAX_VALUE_LENGTH:
            raise Fault(f"A value has grown past the limit of {MAX_VALUE_LENGTH:,} characters.")

    def data_lines(self, lines: DataLines) -> None:
        raise Fault("DATALINES cannot be part of a macro value.")


class Processor:
    def __init__(self, session: Session, receiver: Receiver) -> None:
        self.session = session
        self.symbols = session.symbols
        self.macros: dict[str, syntax.Macro] = {}
        #: The running macros, innermost last.
        self.running: list[syntax.Macro] = []
        self._call: Call | None = None
        self._receiver = receiver
        #: Blanks to write before the next text, and whether that is the first of its macro.
        self._gap = ""
        self._fresh = False
        self._passes = 0
        self._steps_seen = 0
        self._calls = 0
        #: For each running macro, how often it has been called from within its outermost call.
        self._recursions: dict[str, int] = {}
        self._rescanning: list[str] = []
        self._actions: dict[type, Callable[[Any], None]] = {
            syntax.Text: self._text,
            syntax.Gap: self._leave_gap,
            syntax.Indirect: self._indirect,
            syntax.Invocation: self._invoke,
            syntax.Command: lambda node: commands.run(self, node),
            syntax.Label: lambda node: None,
            syntax.If: self._if,
            syntax.Count: self._count,
            syntax.Repeat: self._repeat,
            syntax.Group: lambda node: self._run(node.body),
            syntax.Macro: lambda node: self.macros.__setitem__(node.name, node),
            DataLines: lambda node: self._receiver.data_lines(node),
        }

    def run(self, source: Source) -> None:
        for node in Parser(source, self.session.poll).program():
            self._run((node,))

    def include(self, source: Source, place: Place) -> None:
        outer = self._enter(f"{source.name}, included", place)
        try:
            self.run(source)
        finally:
            self._call = outer

    def value(self, block: Block) -> str:
        """The text that a block makes, on one line and still masked."""
        if len(block) == 1 and type(block[0]) is syntax.Text:
            return self._expand(block[0]).replace("\n", " ")
        outside = self._receiver, self._gap, self._fresh
        self._receiver = capture = _Capture()
        self._gap, self._fresh = "", False
        try:
            self._run(block)
        finally:
            self._receiver, self._gap, self._fresh = outside
        return "".join(capture.parts).replace("\n", " ")

    def integer(self, text: str) -> int:
        macro = self.running[-1] if self.running else None
        options = macro.options if macro else ()
        if "MINOPERATOR" in options or (
            self.session.in_operator and "NOMINOPERATOR" not in options
        ):
            return integer_value(text, (macro and macro.in_delimiter) or self.session.in_delimiter)
        return integer_value(text)

    def rescan(self, text: str, place: Place) -> str:
        """Resolves the references and calls that a value holds."""
        if not (("&" in text or "%" in text) and _TRIGGER.search(text)):
            return text
        if text in self._rescanning or len(self._rescanning) >= MAX_NESTING:
            raise Fault(f"The text {quoted(unmask(text))} refers to itself without end.")
        self._count_pass(place)
        self._rescanning.append(text)
        try:
            return self.value(Parser(Source(text, ""), self.session.poll, place).value())
        finally:
            self._rescanning.pop()

    def warn(self, place: Place, message: str) -> None:
        self.session.warn_once(f"{place.locate().place}: {message}")

    def _run(self, block: Block) -> None:
        start = jumps = 0
        while True:
            try:
                for node in block[start:] if start else block:
                    self._actions[type(node)](node)
                return
            except commands.Jump as jump:
                start = _after_label(block, jump.label)
                if not start:
                    raise
                jumps += 1
                self._count_pass(jump.place, jumps)
            except Fault as fault:
                raise self._error(SemanticError, node.place, str(fault)) from None

    def _count_pass(self, place: Place, open_passes: int = 0) -> None:
        """`open_passes` is how often this loop or recursion has gone round with no end in sight."""
        if open_passes > MAX_OPEN_PASSES:
            message = (
                f"This loop or recursion is past the limit of {MAX_OPEN_PASSES:,} passes. Check "
                "that it ends, and that a macro inside it does not share its index (use %LOCAL)."
            )
            raise self._error(SemanticError, place, message)
        self._passes += 1
        if self._passes & 63:
            return
        self.session.poll()
        if self._steps_seen != self.session.steps_run:
            self._steps_seen, self._passes = self.session.steps_run, 0
        elif self._passes >= MAX_MACRO_PASSES:
            message = (
                f"The limit of {MAX_MACRO_PASSES:,} macro calls and loop passes between two "
                "steps was reached. Check that this loop ends."
            )
            raise self._error(SemanticError, place, message)

    def _error(self, kind: type[ClpError], place: Place, message: str) -> ClpError:
        return kind(place.locate(self._call).describe(message))

    # Text

    def _write(self, text: str, place: Place) -> None:
        if not text:
            return
        if self._gap:
            gap, self._gap = self._gap, ""
            self._receiver.write(gap, place, self._call)
        self._fresh = False
        self._receiver.write(text, place, self._call)

    def _leave_gap(self, node: syntax.Gap) -> None:
        if not self._fresh and "\n" not in self._gap:
            self._gap = node.text

    def _text(self, node: syntax.Text) -> None:
        self._write(self._expand(node), node.place)

    def _expand(self, node: syntax.Text) -> str:
        return "".join([part if isinstance(part, str) else self._get(part) for part in node.parts])

    def _get(self, reference: syntax.Reference) -> str:
        try:
            value = self.symbols.get(reference.name)
            if value is not None:
                return self.rescan(value, reference.place)
        except Fault as fault:
            raise self._error(SemanticError, reference.place, str(fault)) from None
        self.warn(reference.place, f"There is no macro variable {reference.name}.")
        return reference.written

    def _indirect(self, node: syntax.Indirect) -> None:
        text = "".join(
            [part if isinstance(part, str) else self.value((part,)) for part in node.parts]
        )

        def one_level(match: re.Match[str]) -> str:
            value = self.symbols.get(match[1].upper()) if match[1] else "&"
            return match[0] if value is None else value.strip()

        for _ in range(MAX_NESTING):
            if "&&" not in text or len(text) > MAX_VALUE_LENGTH:
                break
            text = _AMPERSANDS.sub(one_level, text)
        whole = _AMPERSANDS.fullmatch(text)
        if whole and whole[1]:
            text = self._get(syntax.Reference(whole[1].upper(), text, node.place))
        else:
            text = self.rescan(text, node.place)
        self._write(text, node.place)

    # Control

    def _holds(self, condition: Block) -> bool:
        return self.integer(self.value(condition)) != 0

    def _if(self, node: syntax.If) -> None:
        self._run(node.then if self._holds(node.condition) else node.otherwise)

    def _count(self, node: syntax.Count) -> None:
        name = variable_name(unmask(self.value(node.name)))
        index, last = self.integer(self.value(node.first)), self.integer(self.value(node.last))
        step = self.integer(self.value(node.step)) if node.step else 1
        if step == 0:
            raise Fault("The %BY value of this loop is zero.")
        table = self.symbols.holder(name) or self.symbols.tables[0]
        planned = (last - index) // step + 1
        # A loop that long can end only by a jump.
        passes = -planned if planned <= MAX_MACRO_PASSES else 0
        while True:
            table[name] = written = str(index)
            if index > last if step > 0 else index < last:
                return
            passes += 1
            self._count_pass(node.place, passes)
            self._run(node.body)
            # The body, or a macro that it calls, may have moved the index.
            if (now := table.get(name, written)) is not written:
                index = self.integer(now)
            index += step

    def _repeat(self, node: syntax.Repeat) -> None:
        passes = 0
        while node.until or self._holds(node.condition):
            passes += 1
            self._count_pass(node.place, passes)
            self._run(node.body)
            if node.until and self._holds(node.condition):
                return

    # Calls

    def _invoke(self, node: syntax.Invocation) -> None:
        written = node.name + unmask(self.value(node.name_tail)) if node.name_tail else node.name
        name = written.strip().upper()
        macro = self.macros.get(name)
        if macro is not None:
            self._call_macro(macro, node)
            return
        from clp_cli.sas.macro import functions

        if name in functions.FUNCTIONS:
            self._write(functions.call(self, name, node), node.place)
        elif name in ANNOTATE_MACROS and not isinstance(self._receiver, _Capture):
            self._write(f" %{name};" if not node.in_quotes else f"%{written}", node.place)
        elif node.in_quotes or isinstance(self._receiver, _Capture):
            self.warn(node.place, f"There is no macro %{name}.")
            self._write(f"%{written}{self._parenthesised(node)}", node.place)
        else:
            guess = corrected_keyword(name, functions.FUNCTIONS) or corrected(name, self.macros)
            hint = f"Did you mean %{guess}?" if guess else "Define it, or %INCLUDE its file."
            raise self._error(StatementError, node.place, f"There is no macro %{name}. {hint}")

    def _parenthesised(self, node: syntax.Invocation) -> str:
        return "" if node.arguments is None else f"({self.value(node.arguments)})"

    def _enter(self, what: str, place: Place, recursions: int = 0) -> Call | None:
        outer = self._call
        if outer and outer.depth >= MAX_NESTING:
            raise Fault(f"Macro calls and %INCLUDEs are nested past the limit of {MAX_NESTING}.")
        self._count_pass(place, recursions)
        self._call = Call(what, place, outer)
        return outer

    def _call_macro(self, macro: syntax.Macro, node: syntax.Invocation) -> None:
        takes_list = macro.parameters is not None or not macro.options.isdisjoint(_BUFFERED)
        table = self._bind(macro, node) if takes_list else {}
        recursions = self._recursions[macro.name] = self._recursions.get(macro.name, -1) + 1
        outer = self._enter(f"macro %{macro.name.lower()}, called", node.place, recursions)
        fresh, self._fresh = self._fresh, True
        self._calls += 1
        self.symbols.globals.update(SYSINDEX=str(self._calls), SYSMACRONAME=macro.name)
        self.symbols.enter(macro.name, table)
        self.running.append(macro)
        try:
            self._run(macro.body)
        except commands.Jump as jump:
            if jump.label:
                message = (
                    f"%{macro.name} has no label %{jump.label}: that can be reached from here."
                )
                raise self._error(SemanticError, jump.place, message) from None
        finally:
            self.running.pop()
            if not recursions:
                del self._recursions[macro.name]
            self.symbols.leave()
            self._call = outer
        self.symbols.globals["SYSMACRONAME"] = self.running[-1].name if self.running else ""
        if self._fresh:
            self._fresh = fresh
        else:
            self._gap = ""
        if not takes_list and node.written.strip():
            self._write(self._parenthesised(node), node.place)

    def _bind(self, macro: syntax.Macro, node: syntax.Invocation) -> dict[str, str]:
        parameters = macro.parameters or {}
        buffered = not macro.options.isdisjoint(_BUFFERED)
        text = self.value(node.arguments or ())
        table = {"SYSPBUFF": "" if node.arguments is None else f"({text})"} if buffered else {}
        positional = [name for name, default in parameters.items() if default is None]
        for argument in split_arguments(text) if text.strip() else ():
            named = _KEYWORD_ARGUMENT.fullmatch(argument)
            if named and named[1].upper() in parameters:
                table[named[1].upper()] = named[2].strip()
            elif named and not buffered and re.search(rf"\b{named[1]}\s*=", node.written):
                hint = did_you_mean(named[1], parameters)
                raise Fault(f"%{macro.name} has no parameter {named[1].upper()}.{hint}")
            elif positional:
                table[positional.pop(0)] = argument
            elif argument and not buffered:
                raise Fault(f"%{macro.name} is given more positional values than it takes.")
        # A default may refer to the parameters before it.
        self.symbols.enter(macro.name, table)
        try:
            for name, default in parameters.items():
                if name not in table:
                    table[name] = self.value(default or ()).strip()
        finally:
            self.symbols.leave()
        return table


def _after_label(block: Block, label: str) -> int:
    """Where a block resumes after a jump, or 0 if the label is not in it."""
    for index, node in enumerate(block, 1):
        if isinstance(node, syntax.Label) and node.name == label:
            return index
    return 0
