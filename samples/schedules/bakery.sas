/* A morning's baking, in minutes. A batch goes in the deck oven, which holds four trays, or
   takes the whole of the small oven. The counter opens at 120, and wants its rolls warm. */
proc clp schedule=plan;
   activity (loaves1-loaves3)=(45) (rolls1 rolls2)=(dur=20 fge=100 fle=120)
            croissants=(dur=25 sge=30) tarts=(35);
   resource deck=(4) small;
   requires (loaves1-loaves3)=(deck qty=3)
            (rolls1 rolls2 croissants)=(deck qty=2 or small)
            tarts=(deck or small);
   schedule minmakespan;
run;
