\ File written by HiGHS .lp file handler
min
 obj: +1 st  +10
st
 to: +2 st >= +4
 subject: +2 st >= +4
bounds
 st = 2
bin
gen
 st
semi
end
