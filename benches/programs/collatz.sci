-- The total number of Collatz steps from every start below 100000.
new total, start := 1 in
  while !start < 100000 do (
    (new n := !start in
      while !n != 1 do (
        if !n % 2 = 0 then n := !n / 2 else n := 3 * !n + 1;
        total := !total + 1));
    start := !start + 1);
  !total
