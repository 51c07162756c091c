"""The INPUT statement."""

from collections.abc import Callable
from functools import cache, partial

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.formats import suited
from clp_cli.sas.builtins.informats import Informat, parse_informat
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.datastep.flow import Action
from clp_cli.sas.datastep.infile import Infile
from clp_cli.sas.datastep.layout import EVERYTHING, NEW_PAGE, Field, Move, Style, read_layout
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import DEFAULT_LENGTH, Slot


def input_statement(parser: Expressions, current: Callable[[], Infile]) -> Action:
    elements, hold = read_layout(parser)
    steps = []
    for element in elements:
        if element == NEW_PAGE:
            raise Fault("INPUT has no pages.")
        is_named = isinstance(element, Field) and "=" in element.style.marks
        if isinstance(element, str) or is_named or element == EVERYTHING:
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


def _informat(style: Style, slot: Slot) -> Informat:
    is_text = "$" in style.marks or bool(slot.length)
    written = style.format or slot.informat or ("$." if is_text else "F.")
    informat = parse_informat(suited(written, for_text=True) if is_text else written)
    if style.columns and not style.format and informat.decimals:
        raise Fault(
            f"It is not clear whether column input takes the decimals of {slot.name}'s informat. "
            "Write them after the columns, or use formatted input."
        )
    return informat


def _reader(parser: Expressions, field: Field) -> Callable[[Infile], None]:
    target, style = field
    sample, vector = target.sample, parser.vector
    so_far = _informat(style, sample)
    listed = not style.columns and (not style.format or bool(set(style.marks) & set(":&")))
    width = len(style.columns) if style.columns else so_far.width
    vector.settle(sample, (width or DEFAULT_LENGTH) if so_far.for_text else 0)
    if bool(sample.length) != so_far.for_text:
        raise Fault(f"{sample.name} is used both as text and as a number.")
    sample.assigned = True
    width = width or sample.length or 1
    # An INFORMAT statement may still follow, and each element of an array may have its own.
    informat_of = cache(partial(_informat, style))

    def run(infile: Infile) -> None:
        if style.columns:
            infile.column = style.columns.start
        text = infile.listed_field("&" in style.marks) if listed else infile.fixed_field(width)
        infile.unfinished = True
        slot = target.slot()
        try:
            value = informat_of(slot).read(text)
        except ValueError:
            value = None
            if "?" not in style.marks:
                parser.session.warn_once(
                    f"{infile.place}: {quoted(text.strip())} is not valid for {slot.name}, "
                    "which is set to missing."
                )
        vector.store(slot, value)

    return run
