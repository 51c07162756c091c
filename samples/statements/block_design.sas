/* A tasting: seven judges each compare three of seven wines, and every two wines meet exactly
   once. That is the (7,3,1) block design, and there are 30 ways to label it. */
proc clp out=design findallsolns;
   var (a1-a7 b1-b7 c1-c7) = [1,7];         /* judge 1 tastes wines a1 < b1 < c1 */
   var (ab1-ab7 ac1-ac7 bc1-bc7) = [12,67]; /* the pair of wines 2 and 5 is written 25 */

   lincon a1 < b1, b1 < c1, ab1 = 10*a1 + b1, ac1 = 10*a1 + c1, bc1 = 10*b1 + c1;
   lincon a2 < b2, b2 < c2, ab2 = 10*a2 + b2, ac2 = 10*a2 + c2, bc2 = 10*b2 + c2;
   lincon a3 < b3, b3 < c3, ab3 = 10*a3 + b3, ac3 = 10*a3 + c3, bc3 = 10*b3 + c3;
   lincon a4 < b4, b4 < c4, ab4 = 10*a4 + b4, ac4 = 10*a4 + c4, bc4 = 10*b4 + c4;
   lincon a5 < b5, b5 < c5, ab5 = 10*a5 + b5, ac5 = 10*a5 + c5, bc5 = 10*b5 + c5;
   lincon a6 < b6, b6 < c6, ab6 = 10*a6 + b6, ac6 = 10*a6 + c6, bc6 = 10*b6 + c6;
   lincon a7 < b7, b7 < c7, ab7 = 10*a7 + b7, ac7 = 10*a7 + c7, bc7 = 10*b7 + c7;

   * There are 21 pairs and 21 places for one, so none may repeat;
   alldiff (ab1-ab7 ac1-ac7 bc1-bc7);

   * Every wine is tasted three times;
   gcc (a1-a7 b1-b7 c1-c7) = (dl=3 du=3);

   * Judges are interchangeable, so put their lists in order;
   lexico ((a1 b1) lex_lt (a2 b2)) ((a2 b2) lex_lt (a3 b3))
          ((a3 b3) lex_lt (a4 b4)) ((a4 b4) lex_lt (a5 b5))
          ((a5 b5) lex_lt (a6 b6)) ((a6 b6) lex_lt (a7 b7));
run;
