data total;
   set results.saved;
   pieces = chairs + desks;
run;

proc print data=total;
run;
