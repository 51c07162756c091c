/* The fewest vans for each day's parcels. SELECT ... INTO sizes a model for every day. */
data parcels;
   input day $ kg @@;
   datalines;
Mon 40 Mon 35 Mon 30 Mon 25 Mon 20 Mon 50
Tue 60 Tue 55 Tue 70 Tue 45 Tue 30
Wed 15 Wed 80
;

%let capacity = 100;

%macro plan;
   proc sql noprint;
      create table fleet (day char(3), parcels num, vans num);
      select distinct day into :day1- from parcels;
      %let days = &sqlobs;
   quit;

   %do d = 1 %to &days;
      proc sql noprint;
         select count(*), ceil(sum(kg) / &capacity) into :n trimmed, :least trimmed
            from parcels where day = "&&day&d";
         select kg into :weights separated by ', '
            from parcels where day = "&&day&d" order by kg desc;
      quit;

      proc clp out=loading(keep=vans);
         var (van1-van&n) = [1, &n]  (load1-load&n) = [0, &capacity]  vans = [&least, &n];
         pack ((van1-van&n) (&weights) (load1-load&n));
         %do i = 1 %to &n;
            lincon van&i <= vans;
         %end;
         minimize vans;
      run;

      proc sql;
         insert into fleet select "&&day&d", &n, vans from loading;
      quit;
   %end;
%mend;
%plan

proc print data=fleet;
run;
