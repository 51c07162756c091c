\ How many crews to start on each shift, and whether to hire the crane.
Minimize
 cost: 640 early + 680 late + 845.5 night + 300 crane
Subject To
 morning: early + night >= 5
 afternoon: early + late + 2 crane >= 9
 evening: late + night >= 4
 balance: -2 <= early - late <= 2
Bounds
 night <= 3
General
 early late night
Binary
 crane
End
