\Problem name: no_name

Minimize
obj: -0.25000 cones + bin
Subject To
cons0:  -4 cones + 7 Maximize <= 10
cons1:  2.50000 cones + 2 Maximize -4 bin <= 3
cons1_low: 2.50000 cones + 2 Maximize -4 bin >= 0.50000
cons2:  bin >= -5
Bounds
 -3 <= cones <= 0
 -2 <= Maximize <= 3
bin <= 0
 bin Free
Integers
cones Maximize bin 
End
