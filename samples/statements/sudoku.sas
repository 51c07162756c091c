/* A sudoku with rows a to i. Asking for two solutions shows that it has only one. */
proc clp out=grid domain=[1,9] maxsolns=2;
   var (a1-a9 b1-b9 c1-c9 d1-d9 e1-e9 f1-f9 g1-g9 h1-h9 i1-i9);

   * Rows, columns and boxes;
   alldiff (a1-a9) (b1-b9) (c1-c9) (d1-d9) (e1-e9) (f1-f9) (g1-g9) (h1-h9) (i1-i9);
   alldiff (a1 b1 c1 d1 e1 f1 g1 h1 i1) (a2 b2 c2 d2 e2 f2 g2 h2 i2) (a3 b3 c3 d3 e3 f3 g3 h3 i3)
           (a4 b4 c4 d4 e4 f4 g4 h4 i4) (a5 b5 c5 d5 e5 f5 g5 h5 i5) (a6 b6 c6 d6 e6 f6 g6 h6 i6)
           (a7 b7 c7 d7 e7 f7 g7 h7 i7) (a8 b8 c8 d8 e8 f8 g8 h8 i8) (a9 b9 c9 d9 e9 f9 g9 h9 i9);
   alldiff (a1-a3 b1-b3 c1-c3) (a4-a6 b4-b6 c4-c6) (a7-a9 b7-b9 c7-c9)
           (d1-d3 e1-e3 f1-f3) (d4-d6 e4-e6 f4-f6) (d7-d9 e7-e9 f7-f9)
           (g1-g3 h1-h3 i1-i3) (g4-g6 h4-h6 i4-i6) (g7-g9 h7-h9 i7-i9);

   * The givens;
   lincon a1 = 3, a5 = 6, a8 = 1;
   lincon b5 = 9, b9 = 2;
   lincon c3 = 1, c4 = 3, c5 = 5, c8 = 7;
   lincon d2 = 1, d6 = 7, d8 = 3;
   lincon e6 = 6;
   lincon f2 = 3, f3 = 4, f4 = 5, f6 = 2;
   lincon g2 = 5, g7 = 8, g9 = 3;
   lincon h1 = 4, h9 = 1;
   lincon i3 = 7, i4 = 8, i5 = 1;
run;
