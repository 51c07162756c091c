\ The cheapest fleet for a day's loads.
Minimize
 cost: 90 van + 200 truck + 35 Hire + 12.5
Subject To
 load: 3 van + 8 truck + Hire >= 23
 drivers: van + truck <= 4
Bounds
 van <= 3
General
 van truck
Binary
 Hire
End
