/* Sudoku. The givens go from data lines into macro variables, and from there into LINCONs. */
data puzzle;
   input c1-c9;
   datalines;
3 . . 8 . . 2 . .
. . . . 5 2 6 3 .
1 . . . . . . 8 .
5 . . . 8 . 1 . .
. 3 . . . . . 7 .
. . 8 . 6 . . . 4
. 7 . . . . . . 5
. 2 6 9 3 . . . .
. . 1 . . 8 . . 3
;

data _null_;
   set puzzle;
   array c{9};
   do column = 1 to 9;
      call symput(compress('given_' || put(_n_, best.) || '_' || put(column, best.)),
                  put(c{column}, best.));
   end;
run;

%macro sudoku;
   %local i j row column;
   proc clp out=solution;
      %do i = 1 %to 9;
         var (x_&i._1-x_&i._9) = [1, 9];
      %end;
      %do i = 1 %to 9;
         alldiff (x_&i._1-x_&i._9) (%do j = 1 %to 9; x_&j._&i %end;);
      %end;
      %do row = 1 %to 7 %by 3;
         %do column = 1 %to 7 %by 3;
            alldiff (%do i = &row %to &row + 2;
                        x_&i._&column-x_&i._%eval(&column + 2)
                     %end;);
         %end;
      %end;
      %do i = 1 %to 9;
         %do j = 1 %to 9;
            %if &&given_&i._&j ne . %then %do;
               lincon x_&i._&j = &&given_&i._&j;
            %end;
         %end;
      %end;
   run;
%mend sudoku;
%sudoku

* The solution is one row of 81 columns, so fold it into a grid;
data grid(keep=c1-c9);
   set solution;
   array x{9, 9} x_:;
   array c{9};
   do i = 1 to 9;
      do j = 1 to 9;
         c{j} = x{i, j};
      end;
      output;
   end;
run;

title 'The completed grid';
proc print data=grid noobs;
run;
