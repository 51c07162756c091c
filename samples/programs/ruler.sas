/* The shortest Golomb ruler, found by asking for a shorter one until there is none. */
%macro ruler(marks, longest);
   %local i j;
   proc clp out=attempt(keep=mark:);
      var mark1 = [0] (mark2-mark&marks) = [1, &longest];
      %do i = 2 %to &marks;
         var (gap&i._1-gap&i._%eval(&i - 1)) = [1, &longest];
         %do j = 1 %to &i - 1;
            lincon gap&i._&j = mark&i - mark&j;
         %end;
      %end;
      alldiff (%do i = 2 %to &marks; gap&i._1-gap&i._%eval(&i - 1) %end;);
   run;
%mend;

%macro shorten(marks);
   %local length;
   %let length = %eval(&marks ** 2);
   %do %until (%index(&_ORCLP_, INFEASIBLE));
      %ruler(&marks, %eval(&length - 1))
      %if %scan(&_ORCLP_, 4, %str( =)) = SOLN_LIMIT_REACHED %then %do;
         data best;
            set attempt;
            call symputx('length', mark&marks);
         run;
      %end;
   %end;
   %put The shortest ruler with &marks marks has length &length..;
%mend;

%shorten(6)

proc print data=best;
run;
