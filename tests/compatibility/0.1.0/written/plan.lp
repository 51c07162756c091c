Maximize
 profit: + 20 chairs + 32.5 desks + 12 shelves + 0 mix_side
Subject To
 budget: + 3 chairs + 4 desks <= 20
 paint: + 1 chairs + 2 desks + 1 shelves <= 12
 orders: + 1 chairs + 1 desks >= 4
 mix_below: + 1 chairs - 1 shelves - 6 mix_side <= -1
 mix_above: + 1 chairs - 1 shelves - 7 mix_side >= -6
Bounds
 0 <= chairs <= 5
 0 <= desks <= +inf
 0 <= shelves <= 6
 0 <= mix_side <= 1
General
 chairs desks shelves mix_side
End
