\* plan *\
Minimize
OBJ: bin + 2 binary
Subject To
MAX: 7 bin + 2.5 binary >= 10
box0: bin >= -5
box2: BND <= 5
Bounds
 0 <= BND
 -inf <= bin <= 3
 0 <= binary <= 5
Generals
BND
bin
binary
End
