-- The sieve of sieve.sci, with `for` as its outer loop.
new composite[5000000], count in
  (for i in 2 .. 5000000 do
    if !composite[i] = 0 then (
      count := !count + 1;
      new j := i * i in while !j < 5000000 do (composite[!j] := 1; j := !j + i)));
  !count
