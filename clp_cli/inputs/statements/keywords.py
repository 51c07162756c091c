"""The words that begin a statement."""

#: Each spelling, and the statement it begins.
KEYWORDS = {
    spelling: spellings[0]
    for spellings in (
        ("VARIABLE", "VAR", "VARIABLES"),
        ("LINCON", "LINEAR"),
        ("OBJ",),
        ("MAXIMIZE", "MAXIMISE", "MAX"),
        ("MINIMIZE", "MINIMISE", "MIN"),
        ("ALLDIFF", "ALLDIFFERENT"),
        ("ARRAY",),
        ("FOREACH",),
        ("ELEMENT",),
        ("GCC",),
        ("LEXICO", "LEXORDER"),
        ("PACK",),
        ("REIFY",),
        ("TABLE",),
        ("CUMULATIVE",),
        ("ACTIVITY", "ACT"),
        ("RESOURCE", "RES"),
        ("REQUIRES", "REQ"),
        ("SCHEDULE", "SCHED"),
    )
    for spelling in spellings
}

SCHEDULING = frozenset({"ACTIVITY", "RESOURCE", "REQUIRES", "SCHEDULE"})

#: SAS accepts these in any step. They change how output looks, never what it holds.
PRESENTATION = frozenset(
    {"OPTIONS", "OPTION", "GOPTIONS", "ODS", "FORMAT", "LABEL", "ATTRIB"}
    | {f"{word}{number}" for word in ("TITLE", "FOOTNOTE") for number in ("", *range(1, 11))}
)
