\Problem name: no_name

Minimize
OBJROW: - x0 + 2 x1
Subject To
c1:  <= 3
c1_low: >= -1
c2:  2 x0 + 2 x1 <= -4
c3:  7 x0 -0.25000 x1 <= -18.25000
c3_low: 7 x0 -0.25000 x1 >= -22.25000
box0:  x0 >= -5
Bounds
x0 <= -2
 x0 Free
 1 <= x1 <= 4
Integers
x0 x1 
End
