\* plan *\
Maximize
OBJ: BOUNDS + 3 N - integer
Subject To
_dummy: __dummy = 0
MARKER: __dummy <= 2
box2: cones >= -5
Bounds
 -4 <= BOUNDS <= -1
 -3 <= N <= 0
 -inf <= cones <= -2
Generals
BOUNDS
N
cones
Binaries
integer
End
