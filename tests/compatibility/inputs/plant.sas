proc clp actdata='plant.csv' resdata='machines.csv' caldata='stops.csv' setupdata='cleaning.csv'
         startdate='01MAR2027:06:00'dt interval=hour mintardiness schedtime=times;
   schedule finish='2027-03-02';
run;

proc print data=times;
run;

proc clp actdata='tasks.csv' resdata='crew.csv' minmakespan schedtime=shortest;
run;
