-- Insertion sort of 5000 pseudo-random numbers; gives the median.
new a[5000], seed := 1, i in
  while !i < 5000 do (
    seed := !seed * 48271 % 2147483647;
    (new j := !i in
      while !j > 0 and !a[!j - 1] > !seed do (a[!j] := !a[!j - 1]; j := !j - 1);
      a[!j] := !seed);
    i := !i + 1);
  !a[2500]
