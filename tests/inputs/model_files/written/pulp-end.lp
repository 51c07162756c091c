\* plan *\
Maximize
OBJ: BOUND + 3 End - nan
Subject To
Constant: BOUND - 0.25 End + 3 nan <= 13.25
box0: BOUND <= 5
box1: nan <= 5
box2: End >= -5
cones: 2.5 BOUND - nan = 4.5
Bounds
 2 <= BOUND
 -inf <= End <= -2
 2 <= nan
Generals
BOUND
End
nan
End
