* Problem:    my plan
* Class:      MIP
* Rows:       4
* Columns:    2 (2 integer, 0 binary)
* Non-zeros:  5
* Format:     Fixed MPS
*
NAME          my_plan
ROWS
 N  R0000000
 E  c1
 L  c2
 E  c3
 G  box0
COLUMNS
    M0000001  'MARKER'                 'INTORG'
    x0        R0000000            -1   box0                 1
    x0        c3                   7   c2                   2
    x1        R0000000             2   c3               -0.25
    x1        c2                   2
    M0000002  'MARKER'                 'INTEND'
RHS
    RHS1      R0000000          -7.5   c1                  -1
    RHS1      c2                  -4   c3              -22.25
    RHS1      box0                -5
RANGES
    RNG1      c1                   4   c3                   4
BOUNDS
 MI BND1      x0      
 UP BND1      x0                  -2
 LO BND1      x1                   1
 UP BND1      x1                   4
ENDATA
