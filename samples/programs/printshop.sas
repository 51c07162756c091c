/* A job shop. Each line is one order: four pairs of a machine and its minutes, in sequence. */
data operations(keep=_:);
   length _ACTIVITY_ _SUCCESSOR_ _RESOURCE_ $ 16;
   input order $ @;
   do step = 1 to 4;
      input _RESOURCE_ $ _DURATION_ @;
      _ACTIVITY_ = cats(order, step);
      if step < 4 then _SUCCESSOR_ = cats(order, step + 1);
      else _SUCCESSOR_ = ' ';
      output;
   end;
   datalines;
menus    press 30  cutter 10  folder 20  packer  5
flyers   press 20  folder 15  cutter 10  packer 10
tickets  cutter 15 press  25  folder  5  packer 10
posters  cutter  5 press  35  packer 15  folder 10
;

data machines;
   input _RESOURCE_ $ _CAPACITY_ @@;
   datalines;
press 1  cutter 1  folder 1  packer 1
;

proc clp actdata=operations resdata=machines schedtime=plan;
   schedule finish=125;
run;

proc gantt data=plan;
   id activity;
run;
