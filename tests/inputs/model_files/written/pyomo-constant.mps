* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MIN
ROWS
 N  x5
 G  c_l_x6_
 L  c_u_x7_
 G  r_l_x8_
 L  r_u_x8_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x1 c_l_x6_ 3
     x1 c_u_x7_ -4
     x1 r_l_x8_ 2
     x1 r_u_x8_ 2
     x2 x5 7
     x2 c_l_x6_ 7
     x2 c_u_x7_ -0.25
     x2 r_l_x8_ 7
     x2 r_u_x8_ 7
     x3 c_l_x6_ -1
     x3 c_u_x7_ 7
     x3 r_l_x8_ -0.25
     x3 r_u_x8_ -0.25
     x4 x5 1
     x4 c_l_x6_ 3
     x4 c_u_x7_ 1
     x4 r_l_x8_ -0.25
     x4 r_u_x8_ -0.25
     ONE_VAR_CONSTANT x5 -7.5
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_l_x6_ 30
     RHS c_u_x7_ -2
     RHS r_l_x8_ 29.25
     RHS r_u_x8_ 31.75
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LI BOUND x1 0
 UI BOUND x1 5
 LI BOUND x2 1
 UI BOUND x2 4
 LI BOUND x3 -2
 UI BOUND x3 3
 LI BOUND x4 0
 UI BOUND x4 0
ENDATA
