proc clp findallsolns varselect=fifo varassign=min;
   var (a b c)=[1,3] price=[0,99] is_low=[0,1];
   alldiff(a b c);
   element(a, (10, 20, 30), price);
   reify is_low: (b <= 1);
   gcc (a b) = ((3, 1, 1));
   lexico((c b) lex_lt (a b));
run;
