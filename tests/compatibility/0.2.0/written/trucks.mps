NAME clp
ROWS
 N  cost
 G  load
 L  drivers
COLUMNS
    MARKER  'MARKER'  'INTORG'
    van  cost  90
    van  load  3
    van  drivers  1
    truck  cost  200
    truck  load  8
    truck  drivers  1
    Hire  cost  35
    Hire  load  1
    objective_constant  cost  12.5
    MARKER  'MARKER'  'INTEND'
RHS
    _RHS_  load  23
    _RHS_  drivers  4
BOUNDS
 LO _BOUND_  van  0
 UP _BOUND_  van  3
 LO _BOUND_  truck  0
 PL _BOUND_  truck
 LO _BOUND_  Hire  0
 UP _BOUND_  Hire  1
 LO _BOUND_  objective_constant  1
 UP _BOUND_  objective_constant  1
ENDATA
