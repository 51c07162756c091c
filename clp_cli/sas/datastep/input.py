"""The INPUT statement."""

from collections.abc import Callable

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.formats import parse_informat
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.datastep.flow import Action
from clp_cli.sas.datastep.infile import Infile
from clp_cli.sas.datastep.layout import Field, Move, read_layout
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import DEFAULT_LENGTH


def input_statement(parser: Expressions, current: Callable[[], Infile]) -> Action:
    elements, hold = read_layout(parser)
    steps = []
    for element in elements:
        if isinstance(element, str) or (isinstance(element, Field) and "=" in element.style.marks):
            raise Fault("INPUT takes neither quoted text nor named values.")
        steps.append(_mover(element) if isinstance(element, Move) else _reader(parser, element))

    def run() -> None:
        infile = current()
        if not infile.held or (infile.held == "@@" and infile.column >= len(infile.line)):
            infile.next_line()
        infile.unfinished, infile.flows_by_design = False, bool(hold)
        start = infile.column
        for step in steps:
            step(infile)
        parser.vector.reads += infile.column > start
        infile.held = hold

    return run


def _mover(move: Move) -> Callable[[Infile], None]:
    def run(infile: Infile) -> None:
        if move.sign == "/":
            infile.next_line()
        else:
            base = infile.column if move.sign == "+" else -1
            infile.column = min(max(0, base + int(move.amount() or 0)), len(infile.line))

    return run


def _reader(parser: Expressions, field: Field) -> Callable[[Infile], None]:
    target, style = field
    sample, vector = target.sample, parser.vector
    is_text = "$" in style.marks or bool(sample.length)
    written = style.format or sample.informat or ("$." if is_text else "F.")
    informat = parse_informat("$" * (is_text and not written.startswith("$")) + written)
    listed = not style.columns and (not style.format or bool(set(style.marks) & set(":&")))
    width = len(style.columns) if style.columns else informat.width
    vector.settle(sample, (width or DEFAULT_LENGTH) if informat.for_text else 0)
    if bool(sample.length) != informat.for_text:
        raise Fault(f"{sample.name} is used both as text and as a number.")
    sample.assigned = True
    width = width or sample.length or 1

    def run(infile: Infile) -> None:
        if style.columns:
            infile.column = style.columns.start
        text = infile.listed_field("&" in style.marks) if listed else infile.fixed_field(width)
        infile.unfinished = True
        slot = target.slot()
        try:
            value = informat.read(text)
        except ValueError:
            value = None
            if "?" not in style.marks:
                parser.session.warn_once(
                    f"{infile.place}: {quoted(text.strip())} is not valid for {slot.name}, "
                    "which is set to missing."
                )
        vector.store(slot, value)

    return run
