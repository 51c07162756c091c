\* Source Pyomo model name=unknown *\

min 
x5:
+7 x2
+1 x4
-7.5 ONE_VAR_CONSTANT

s.t.

c_l_x6_:
+3 x1
+7 x2
-1 x3
+3 x4
>= 30

c_u_x7_:
-4 x1
-0.25 x2
+7 x3
+1 x4
<= -2

r_l_x8_:
+2 x1
+7 x2
-0.25 x3
-0.25 x4
>= 29.25

r_u_x8_:
+2 x1
+7 x2
-0.25 x3
-0.25 x4
<= 31.75

c_e_ONE_VAR_CONSTANT: 
ONE_VAR_CONSTANT = 1.0

bounds
   0 <= x1 <= 5
   1 <= x2 <= 4
   -2 <= x3 <= 3
   0 <= x4 <= 0
general
  x1
  x2
  x3
  x4
end
