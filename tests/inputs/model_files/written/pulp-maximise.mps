*SENSE:Maximize
NAME          plan
ROWS
 N  nan
 E  ROWS
 E  bounds
 L  infinity
 L  box0
 G  box2
 G  box3
COLUMNS
    MARK      'MARKER'                 'INTORG'
    MIN       bounds     1.000000000000e+00
    MIN       infinity   1.000000000000e+00
    MIN       nan        2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    OBJSENSE  bounds    -4.000000000000e+00
    OBJSENSE  box3       1.000000000000e+00
    OBJSENSE  nan        3.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    Subject   bounds     3.000000000000e+00
    Subject   infinity   2.500000000000e+00
    Subject   box2       1.000000000000e+00
    Subject   nan       -1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    min       bounds    -4.000000000000e+00
    min       infinity   7.000000000000e+00
    min       box0       1.000000000000e+00
    min       nan       -4.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       ROWS       0.000000000000e+00
    RHS       bounds     1.000000000000e+00
    RHS       infinity  -5.500000000000e+00
    RHS       box0       5.000000000000e+00
    RHS       box2      -5.000000000000e+00
    RHS       box3      -5.000000000000e+00
BOUNDS
 FX BND       MIN        0.000000000000e+00
 MI BND       OBJSENSE
 UP BND       OBJSENSE  -2.000000000000e+00
 MI BND       Subject 
 UP BND       Subject    0.000000000000e+00
 LO BND       min        0.000000000000e+00
ENDATA
