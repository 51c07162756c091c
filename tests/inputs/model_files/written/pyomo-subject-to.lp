\* Source Pyomo model name=unknown *\

min 
obj:
+2.5 Constant
+1 subject
+7 to

s.t.

c_u_e_:
+2.5 Constant
-1 to
-4 MAX
<= -14.5

c_l_MIN_:
-0.25 Constant
+2.5 subject
-0.25 to
-4 MAX
>= -7.0

c_u_box1_:
+1 subject
<= 5

c_u_box2_:
+1 MAX
<= 5

c_l_box3_:
+1 to
>= -5

bounds
   0 <= Constant <= 1
   2 <= subject <= +inf
   -inf <= to <= 3
   2 <= MAX <= +inf
general
  subject
  to
  MAX
binary
  Constant
end
