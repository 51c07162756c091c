proc sql;
   select item, pieces * price as worth from results.demand order by item;
quit;
