\ File written by HiGHS .lp file handler
min
 obj: -0.25 RHS1 +2.5 obj +2 Infinity  +10
st
 min: +1 generals -0.25 RHS1 +1 obj +3 Infinity >= +10.25
 box2: +1 obj <= +5
bounds
 generals <= 5
 -2 <= RHS1 <= 3
 Infinity <= 5
bin
gen
 generals
 RHS1
 obj
 Infinity
semi
end
