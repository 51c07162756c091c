/* A 4 x 4 magic square, with rows a to d. --findallsolns gives all 7,040. */
proc clp out=square domain=[1,16];
   var (a1-a4 b1-b4 c1-c4 d1-d4);
   alldiff ();
   * Rows;
   lincon a1 + a2 + a3 + a4 = 34, b1 + b2 + b3 + b4 = 34,
          c1 + c2 + c3 + c4 = 34, d1 + d2 + d3 + d4 = 34;
   * Columns;
   lincon a1 + b1 + c1 + d1 = 34, a2 + b2 + c2 + d2 = 34,
          a3 + b3 + c3 + d3 = 34, a4 + b4 + c4 + d4 = 34;
   * Diagonals;
   lincon a1 + b2 + c3 + d4 = 34, a4 + b3 + c2 + d1 = 34;
run;
