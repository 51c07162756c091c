"""Where a runaway program is stopped. docs/programs.md lists these."""

#: Characters in a program, or in a file that INFILE reads.
MAX_FILE_LENGTH = 1 << 28
#: Macro calls and %INCLUDEs inside one another.
MAX_NESTING = 250
#: Macro calls, loop passes and jumps from one step to the next.
MAX_MACRO_PASSES = 5_000_000
#: The text of one step, in characters and in the pieces that macros made it from.
MAX_STEP_LENGTH = 1 << 26
MAX_STEP_PIECES = 3_000_000
#: Characters in one macro value.
MAX_VALUE_LENGTH = 1 << 20
#: Characters in a DATA step value. This one is SAS's own.
MAX_TEXT_LENGTH = 32_767
#: Variables and array elements in one DATA step.
MAX_VARIABLES = 1_000_000
#: Rows times columns in one data set.
MAX_CELLS = 50_000_000
#: Failed steps. A loop that waits for a solution would otherwise repeat its error for ever.
MAX_ERRORS = 10
