"""How large an input may be. Each limit is far above real use, and docs/files.md lists them."""

MAX_COLUMNS = 1_000_000
MAX_ROWS = 5_000_000
MAX_FILLED_CELLS = 50_000_000
#: Characters in one number, and the size of its exponent. A double needs under 330 of each.
MAX_DIGITS = 1_000
#: Names in one range such as `x1-x500`.
MAX_NAME_RANGE = 1_000_000
#: Characters in one row of a text table.
MAX_LINE_LENGTH = 1 << 25
#: Bytes that a compressed file may unpack to.
MAX_UNPACKED_BYTES = 1 << 29
#: Rows times columns of a SAS7BDAT file, which is unpacked whole.
MAX_SAS_CELLS = 200_000_000
#: Excel's own limits.
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
