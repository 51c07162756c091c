Maximize
 worth: + 9 tent + 4.5 stove + 2 fuel
Subject To
 weight: + 5 tent + 2 stove + 1 fuel >= 10
 weight_2: + 5 tent + 2 stove + 1 fuel <= 14
 pair: + 1 stove - 1 fuel = 0
Bounds
 0 <= tent <= 2
 0 <= stove <= 3
 0 <= fuel <= 5
General
 tent stove fuel
End
