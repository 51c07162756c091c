options missing='?';
libname results '.';

data orders;
   input item $ shop $ pieces price;
   datalines;
chairs north 2 20
chairs south 3 20
desks north 1 32.5
desks south . 32.5
;
run;

proc sql;
   create table results.demand as
      select item, sum(pieces) as pieces, max(price) as price
      from orders where shop like '%th' group by item having calculated pieces > 0 order by item;
   select pieces into :chairs trimmed from results.demand where item = 'chairs';
   select o.shop, o.pieces, d.pieces as total
      from orders o left join results.demand d on o.item = d.item
      where o.price > (select min(price) from orders) order by o.shop;
quit;

proc clp condata='plan.csv' out=best;
   lincon chairs >= &chairs;
run;

proc append base=history data=best;
run;

proc means data=orders noprint nway;
   class item;
   var pieces;
   output out=means(drop=_type_) mean=usual;
run;

proc datasets library=work nolist;
   delete best;
quit;

proc print data=history;
run;

proc print data=means;
run;
