/* A week's roster for five nurses. ana1 is Ana's shift on Monday: 0 off, 1 day, 2 night.
   It grants as many of their requests as the rules allow. */
proc clp out=roster;
   var (ana1-ana7 ben1-ben7 cho1-cho7 dev1-dev7 eva1-eva7) = [0,2];
   var (wish1-wish7) = [0,1];

   * Each day needs two nurses by day and one by night;
   gcc (ana1 ben1 cho1 dev1 eva1) = ((1,2,2) (2,1,1))
       (ana2 ben2 cho2 dev2 eva2) = ((1,2,2) (2,1,1))
       (ana3 ben3 cho3 dev3 eva3) = ((1,2,2) (2,1,1))
       (ana4 ben4 cho4 dev4 eva4) = ((1,2,2) (2,1,1))
       (ana5 ben5 cho5 dev5 eva5) = ((1,2,2) (2,1,1))
       (ana6 ben6 cho6 dev6 eva6) = ((1,2,2) (2,1,1))
       (ana7 ben7 cho7 dev7 eva7) = ((1,2,2) (2,1,1));

   * Everyone has two or three days off, and at most two nights;
   gcc (ana1-ana7) = ((0,2,3) (2,0,2))
       (ben1-ben7) = ((0,2,3) (2,0,2))
       (cho1-cho7) = ((0,2,3) (2,0,2))
       (dev1-dev7) = ((0,2,3) (2,0,2))
       (eva1-eva7) = ((0,2,3) (2,0,2));

   * No day shift straight after a night: only a 2 followed by a 1 gives 3;
   lincon 2*ana1 - ana2 <> 3, 2*ana2 - ana3 <> 3, 2*ana3 - ana4 <> 3,
          2*ana4 - ana5 <> 3, 2*ana5 - ana6 <> 3, 2*ana6 - ana7 <> 3;
   lincon 2*ben1 - ben2 <> 3, 2*ben2 - ben3 <> 3, 2*ben3 - ben4 <> 3,
          2*ben4 - ben5 <> 3, 2*ben5 - ben6 <> 3, 2*ben6 - ben7 <> 3;
   lincon 2*cho1 - cho2 <> 3, 2*cho2 - cho3 <> 3, 2*cho3 - cho4 <> 3,
          2*cho4 - cho5 <> 3, 2*cho5 - cho6 <> 3, 2*cho6 - cho7 <> 3;
   lincon 2*dev1 - dev2 <> 3, 2*dev2 - dev3 <> 3, 2*dev3 - dev4 <> 3,
          2*dev4 - dev5 <> 3, 2*dev5 - dev6 <> 3, 2*dev6 - dev7 <> 3;
   lincon 2*eva1 - eva2 <> 3, 2*eva2 - eva3 <> 3, 2*eva3 - eva4 <> 3,
          2*eva4 - eva5 <> 3, 2*eva5 - eva6 <> 3, 2*eva6 - eva7 <> 3;

   * Requests;
   reify wish1: (ana6 + ana7 = 0)     /* Ana, Ben and Cho each want the weekend off */
         wish2: (ben6 + ben7 = 0)
         wish3: (cho6 + cho7 = 0)
         wish4: (dev1 + dev2 = 4)     /* Dev wants Monday and Tuesday night */
         wish5: (dev3 = 1)            /* and then Wednesday's day shift */
         wish6: (eva1 + eva2 = 0)
         wish7: (eva7 = 2);

   maximize wish1 + wish2 + wish3 + wish4 + wish5 + wish6 + wish7;
run;
