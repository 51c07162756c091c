\* Problem: my plan *\

Minimize
 c0: - x0 + 2 x1
\* constant term = -7.5 *\

Subject To
 c1: - ~r_1 = -1
 c2: + 2 x1 + 2 x0 <= -4
 c3: - 0.25 x1 + 7 x0 - ~r_3 = -22.25
 box0: + x0 >= -5

Bounds
 0 <= ~r_1 <= 4
 0 <= ~r_3 <= 4
 -Inf <= x0 <= -2
 1 <= x1 <= 4

Generals
 x0
 x1

End
