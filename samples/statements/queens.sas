/* Eight queens, none attacking another. row1 is the row of the queen in column 1.
   --findallsolns gives all 92 boards. */
proc clp out=board;
   var (row1-row8) = [1,8];
   array queens[8] (row1-row8);
   foreach (queens, diff, 0);    /* rows */
   foreach (queens, diff, -1);   /* rising diagonals */
   foreach (queens, diff, 1);    /* falling diagonals */
run;
