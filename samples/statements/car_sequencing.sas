/* Order twelve cars on an assembly line so that no station is overloaded.

   model   cars   sunroof   tow bar   battery
     1       3       x                   x
     2       2       x         x
     3       2                 x         x
     4       3                           x
     5       2                                  */
proc clp out=line;
   var (car1-car12) = [1,5];
   var (roof1-roof12 tow1-tow12 bat1-bat12) = [0,1];

   gcc (car1-car12) = ((1,3,3) (2,2,2) (3,2,2) (4,3,3) (5,2,2));

   * Sunroofs: at most one car in any two;
   element (car1, (1,1,0,0,0), roof1) (car2, (1,1,0,0,0), roof2)
           (car3, (1,1,0,0,0), roof3) (car4, (1,1,0,0,0), roof4)
           (car5, (1,1,0,0,0), roof5) (car6, (1,1,0,0,0), roof6)
           (car7, (1,1,0,0,0), roof7) (car8, (1,1,0,0,0), roof8)
           (car9, (1,1,0,0,0), roof9) (car10, (1,1,0,0,0), roof10)
           (car11, (1,1,0,0,0), roof11) (car12, (1,1,0,0,0), roof12);
   lincon roof1 + roof2 <= 1, roof2 + roof3 <= 1, roof3 + roof4 <= 1, roof4 + roof5 <= 1,
          roof5 + roof6 <= 1, roof6 + roof7 <= 1, roof7 + roof8 <= 1, roof8 + roof9 <= 1,
          roof9 + roof10 <= 1, roof10 + roof11 <= 1, roof11 + roof12 <= 1;

   * Tow bars: at most one car in any three;
   element (car1, (0,1,1,0,0), tow1) (car2, (0,1,1,0,0), tow2)
           (car3, (0,1,1,0,0), tow3) (car4, (0,1,1,0,0), tow4)
           (car5, (0,1,1,0,0), tow5) (car6, (0,1,1,0,0), tow6)
           (car7, (0,1,1,0,0), tow7) (car8, (0,1,1,0,0), tow8)
           (car9, (0,1,1,0,0), tow9) (car10, (0,1,1,0,0), tow10)
           (car11, (0,1,1,0,0), tow11) (car12, (0,1,1,0,0), tow12);
   lincon tow1 + tow2 + tow3 <= 1, tow2 + tow3 + tow4 <= 1,
          tow3 + tow4 + tow5 <= 1, tow4 + tow5 + tow6 <= 1,
          tow5 + tow6 + tow7 <= 1, tow6 + tow7 + tow8 <= 1,
          tow7 + tow8 + tow9 <= 1, tow8 + tow9 + tow10 <= 1,
          tow9 + tow10 + tow11 <= 1, tow10 + tow11 + tow12 <= 1;

   * Batteries: at most two cars in any three;
   element (car1, (1,0,1,1,0), bat1) (car2, (1,0,1,1,0), bat2)
           (car3, (1,0,1,1,0), bat3) (car4, (1,0,1,1,0), bat4)
           (car5, (1,0,1,1,0), bat5) (car6, (1,0,1,1,0), bat6)
           (car7, (1,0,1,1,0), bat7) (car8, (1,0,1,1,0), bat8)
           (car9, (1,0,1,1,0), bat9) (car10, (1,0,1,1,0), bat10)
           (car11, (1,0,1,1,0), bat11) (car12, (1,0,1,1,0), bat12);
   lincon bat1 + bat2 + bat3 <= 2, bat2 + bat3 + bat4 <= 2,
          bat3 + bat4 + bat5 <= 2, bat4 + bat5 + bat6 <= 2,
          bat5 + bat6 + bat7 <= 2, bat6 + bat7 + bat8 <= 2,
          bat7 + bat8 + bat9 <= 2, bat8 + bat9 + bat10 <= 2,
          bat9 + bat10 + bat11 <= 2, bat10 + bat11 + bat12 <= 2;
run;
