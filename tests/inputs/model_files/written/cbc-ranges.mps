NAME          no_name 
ROWS
 N  OBJROW
 L  c1
 L  c2
 L  c3
 G  box0
COLUMNS
    x0        OBJROW     -1.           c2        2.          
    x0        c3        7.             box0      1.          
    x1        OBJROW    2.             c2        2.          
    x1        c3         -0.25      
RHS
    RHS       OBJROW    7.5            c1        3.          
    RHS       c2         -4.           c3         -18.25     
    RHS       box0       -5.        
RANGES
    RANGE     c1        4.             c3        4.          
BOUNDS
 MI BOUND     x0              -1e+30
 UI BOUND     x0         -2.        
 LO BOUND     x1        1.          
 UI BOUND     x1        4.          
ENDATA
