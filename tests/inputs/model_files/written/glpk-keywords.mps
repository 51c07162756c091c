* Problem:
* Class:      MIP
* Rows:       3
* Columns:    3 (3 integer, 0 binary)
* Non-zeros:  6
* Format:     Free MPS
*
NAME
ROWS
 N R0000000
 L int
 E free
 G box2
COLUMNS
 M0000001 'MARKER' 'INTORG'
 cones R0000000 -0.25 free 2.5
 cones int -4
 Maximize free 2 int 7
 bin R0000000 1 box2 1
 bin free -4
 M0000002 'MARKER' 'INTEND'
RHS
 RHS1 R0000000 -7.5 int 10
 RHS1 free 0.5 box2 -5
RANGES
 RNG1 free 2.5
BOUNDS
 LO BND1 cones -3
 UP BND1 cones 0
 LO BND1 Maximize -2
 UP BND1 Maximize 3
 MI BND1 bin
 UP BND1 bin 0
ENDATA
