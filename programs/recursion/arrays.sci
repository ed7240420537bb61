-- Recursion over an array of any size.
given n, wanted : nat
given a : cell[n]

def total(k : nat) : exp = if k = 0 then 0 else total(k - 1) + !a[k - 1]
def totalFrom(i : nat) : exp = if i >= n then 0 else !a[i] + totalFrom(i + 1)
assert total n ~~ totalFrom 0
assert total n ~~ new t in (for i in 0 .. n do t := !t + !a[i]); !t
assert total n !~ totalFrom 1
assert total n !~ a[0] := 0; total n

def count(i : nat) : exp = if i >= n then 0 else (if !a[i] = wanted then 1 else 0) + count(i + 1)
assert count 0 ~~ new t in (for i in 0 .. n do if !a[i] = wanted then t := !t + 1); !t
assert count 0 !~ new t in (for i in 0 .. n do if !a[i] = wanted then t := 1); !t
