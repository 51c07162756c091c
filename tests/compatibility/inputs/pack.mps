NAME          PACK
OBJSENSE
    MAX
ROWS
 N  worth
 L  weight
 E  pair
COLUMNS
    MARKER    'MARKER'  'INTORG'
    tent      worth     9    weight   5
    stove     worth     4.5  weight   2
    stove     pair      1
    fuel      worth     2    weight   1
    fuel      pair      -1
    MARKER    'MARKER'  'INTEND'
RHS
    RHS       weight    14
RANGES
    RNG       weight    4
BOUNDS
 UP BND       tent      2
 UP BND       stove     3
 UP BND       fuel      5
ENDATA
