/* A balanced incomplete block design: each taster tries k of v wines, and each pair of wines
   meets in the same number of flights. Try: clp tasting.sas --set wines=9 */
%macro design(v, k, lambda=1, out=flights);
   %local r b i j other;
   %let r = %eval(&lambda * (&v - 1) / (&k - 1));
   %let b = %eval(&v * &r / &k);
   %if &r * (&k - 1) ne &lambda * (&v - 1) or &b * &k ne &v * &r %then %do;
      %put WARNING: No design has &v wines in flights of &k..;
      %goto done;
   %end;

   proc clp out=&out(keep=x:) domain=[0, 1];
      %do i = 1 %to &v;
         var (x&i._1-x&i._&b);
         gcc (x&i._1-x&i._&b) = ((1, &r, &r));
      %end;
      %do j = 1 %to &b;
         lincon 0 %do i = 1 %to &v; + x&i._&j %end; = &k;
      %end;
      %do i = 2 %to &v;
         lexico ((x&i._1-x&i._&b) lex_lt (x%eval(&i - 1)_1-x%eval(&i - 1)_&b));
         %do other = 1 %to &i - 1;
            %let pair = both&i._&other;
            var (&pair._1-&pair._&b);
            %do j = 1 %to &b;
               reify &pair._&j: (x&i._&j + x&other._&j = 2);
            %end;
            gcc (&pair._1-&pair._&b) = ((1, &lambda, &lambda));
         %end;
      %end;
   run;

   data tasters(keep=taster wines);
      set &out;
      array x{&v, &b} _numeric_;
      length taster 8 wines $ 40;
      do taster = 1 to &b;
         wines = '';
         do wine = 1 to &v;
            if x{wine, taster} then wines = catx(' ', wines, byte(64 + wine));
         end;
         output;
      end;
   run;
   proc print;
   run;
%done:
%mend;

%global wines;
%if %length(&wines) = 0 %then %let wines = 7;
%design(&wines, 3)
