/* What to put in a hamper. PROC TRANSPOSE turns a list of goods into a Constraint data set. */
data goods;
   length item $ 12;
   infile datalines dsd;
   input item $ appeal grams cost stock;
   datalines;
cheese,9,400,7.50,2
crackers,3,150,2.25,3
chutney,5,300,3.80,2
fudge,4,120,3.10,4
port,14,1200,16.00,1
tea,4,125,4.40,2
;

proc transpose data=goods out=rows name=_ID_;
   id item;
   var appeal grams cost stock;
run;

%let budget = 40;

data model;
   length _TYPE_ $ 8;
   set rows;
   select (_ID_);
      when ('appeal') _TYPE_ = 'MAX';
      when ('stock') _TYPE_ = 'UPPERBD';
      otherwise do;
         _TYPE_ = 'LE';
         _RHS_ = ifn(_ID_ = 'grams', 2500, &budget);
      end;
   end;
run;

proc clp condata=model out=hamper usecondatavars=1;
run;

proc transpose data=hamper out=packed(rename=(col1=count) where=(count > 0)) name=item;
run;

proc sort data=packed;
   by descending count item;
run;

proc print noobs;
run;
