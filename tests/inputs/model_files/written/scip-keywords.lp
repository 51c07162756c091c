\ SCIP STATISTICS
\   Problem name     : model
\   Variables        : 4 (1 binary, 3 integer, 0 implicit integer, 0 continuous)
\   Constraints      : 6
Maximize
 Obj: +2 MIN -4 min -1 Subject +3 OBJSENSE +10
Subject to
 ROWS: = +0
 bounds: -4 min +1 MIN +3 Subject -4 OBJSENSE = +1
 infinity: +7 min +1 MIN +2.5 Subject <= -5.5
 box0: +1 min <= +5
 box2: +1 Subject >= -5
 box3: +1 OBJSENSE >= -5
Bounds
 0 <= MIN <= 0
 -inf <= Subject <= 0
 -inf <= OBJSENSE <= -2
Binaries
 MIN
Generals
 min Subject OBJSENSE
End
