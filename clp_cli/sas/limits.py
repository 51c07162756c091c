"""Where a runaway program is stopped. docs/programs.md lists these."""

#: Characters in a program, or in a file that INFILE reads.
MAX_FILE_LENGTH = 1 << 28
#: Macro calls and %INCLUDEs inside one another.
MAX_NESTING = 250
#: Macro calls, loop passes and jumps from one step to the next.
MAX_MACRO_PASSES = 3_000_000
#: Passes of one loop whose end cannot be told at its start, or recursive calls under one call.
#: Nearly every runaway is one of these, so it is stopped long before a large model would be.
MAX_OPEN_PASSES = 200_000
#: The text of one step, in characters, in statements, and in the pieces that macros made it from.
MAX_STEP_LENGTH = 1 << 26
MAX_STEP_STATEMENTS = 500_000
MAX_STEP_PIECES = 3_000_000
#: Characters in one macro value: four times what SAS allows.
MAX_VALUE_LENGTH = 1 << 18
#: Characters in a DATA step value. This one is SAS's own.
MAX_TEXT_LENGTH = 32_767
#: Variables and array elements in one DATA step.
MAX_VARIABLES = 1_000_000
#: Rows in one data set, and rows times columns.
MAX_ROWS = 2_000_000
MAX_CELLS = 50_000_000
#: Rows that one query of PROC SQL may put into groups.
MAX_GROUPED_ROWS = 20_000_000
#: Failed steps. A loop that waits for a solution would otherwise repeat its error for ever.
MAX_ERRORS = 10
