/* Load twelve pallets on as few vans as possible. A van carries 1,000 kg. */
proc clp out=loading;
   var (van1-van12) = [1,6];      /* the van that each pallet goes on */
   var (load1-load6) = [0,1000];
   var (used1-used6) = [0,1];

   pack ((van1-van12)
         (610, 540, 480, 430, 390, 350, 280, 260, 210, 180, 140, 110)
         (load1-load6));

   reify used1: (load1 > 0)  used2: (load2 > 0)  used3: (load3 > 0)
         used4: (load4 > 0)  used5: (load5 > 0)  used6: (load6 > 0);

   * The vans are alike, so number them from the heaviest;
   lincon load1 >= load2 >= load3 >= load4 >= load5 >= load6;

   minimize used1 + used2 + used3 + used4 + used5 + used6;
run;
