/* What to bake. A join and a summary turn recipes and deliveries into a Constraint data set. */
data products;
   input product $ price;
   datalines;
bread 3.20
cake 11.50
scones 4.80
;

data recipes;
   input product $ item $ grams @@;
   datalines;
bread flour 500   bread butter 20
cake flour 300    cake butter 250    cake sugar 250
scones flour 350  scones butter 90   scones sugar 40
;

data deliveries;
   input item $ grams pence;
   datalines;
flour 4000 400
flour 2500 300
butter 1000 800
butter 500 460
sugar 1000 110
;

proc summary data=deliveries nway;
   class item;
   var grams pence;
   output out=stock(drop=_type_ _freq_) sum=;
run;

/* One row for each coefficient: a product's use of an item, or its margin. */
proc sql;
   create table cells as
   select r.item as _ID_, 'LE' as _TYPE_, s.grams as _RHS_, r.product, r.grams as amount
      from recipes as r inner join stock as s on r.item = s.item
   union
   select 'margin', 'MAX', ., p.product,
          round(p.price - sum(r.grams * s.pence / s.grams) / 100, 0.01)
      from products as p, recipes as r, stock as s
      where p.product = r.product and r.item = s.item
      group by p.product, p.price
   order by _ID_;
quit;

proc transpose data=cells out=model(drop=_name_);
   by _ID_ _TYPE_ _RHS_;
   id product;
   var amount;
run;

proc clp condata=model out=baking usecondatavars=1;
run;
