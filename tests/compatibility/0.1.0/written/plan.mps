NAME clp
OBJSENSE
    MAX
ROWS
 N  profit
 L  budget
 L  paint
 G  orders
 L  mix_below
 G  mix_above
COLUMNS
    MARKER  'MARKER'  'INTORG'
    chairs  profit  20
    chairs  budget  3
    chairs  paint  1
    chairs  orders  1
    chairs  mix_below  1
    chairs  mix_above  1
    desks  profit  32.5
    desks  budget  4
    desks  paint  2
    desks  orders  1
    shelves  profit  12
    shelves  paint  1
    shelves  mix_below  -1
    shelves  mix_above  -1
    mix_side  mix_below  -6
    mix_side  mix_above  -7
    MARKER  'MARKER'  'INTEND'
RHS
    _RHS_  budget  20
    _RHS_  paint  12
    _RHS_  orders  4
    _RHS_  mix_below  -1
    _RHS_  mix_above  -6
BOUNDS
 LO _BOUND_  chairs  0
 UP _BOUND_  chairs  5
 LO _BOUND_  desks  0
 PL _BOUND_  desks
 LO _BOUND_  shelves  0
 UP _BOUND_  shelves  6
 LO _BOUND_  mix_side  0
 UP _BOUND_  mix_side  1
ENDATA
