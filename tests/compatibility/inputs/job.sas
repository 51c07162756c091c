libname results '.';

data rows;
   input _type_ $ chairs desks _rhs_;
   if _type_ = 'LE' then _rhs_ = &budget;
   datalines;
MAX 20 32.5 .
LE 3 4 .
;
run;

%macro plan(least);
   proc clp condata=rows out=results.&sysparm;
      lincon chairs >= &least;
   run;
%mend;
%plan(1)

proc print data=results.&sysparm;
run;
