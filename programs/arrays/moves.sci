-- Moving cells within arrays of every size. Each claim is followed by a near miss.
given n, m : nat
given a, b : cell[n]

def swap(i : nat, j : nat) = new t := !a[i] in a[i] := !a[j]; a[j] := !t
def reverse(from : nat, to : nat) =
  new i := from, j := to in while !i + 1 < !j do (j := !j - 1; swap(!i, !j); i := !i + 1)

-- Reversal in place, or through a copy.
assert reverse(0, n)
    ~~ new r[n] in (for i in 0 .. n do r[i] := !a[n - 1 - i]); for i in 0 .. n do a[i] := !r[i]
assert reverse(0, n) !~ for i in 0 .. n do swap(i, n - 1 - i)

-- Swapping all the way puts everything back.
assert for i in 0 .. n do swap(i, n - 1 - i) ~~ skip
assert for i in 1 .. n do swap(i, n - 1 - i) !~ skip

-- A rotation by one, by swaps or by shifting.
def rotate =
  if n > 0 then new first := !a[0] in (for i in 1 .. n do a[i - 1] := !a[i]); a[n - 1] := !first
assert rotate ~~ for i in 1 .. n do swap(i - 1, i)
assert rotate !~ for i in 1 .. n do swap(0, i)

-- A rotation by any amount is three reversals.
def rotated =
  new r[n] in
    (for i in 0 .. n do r[i] := !a[if i + m < n then i + m else i + m - n]);
    for i in 0 .. n do a[i] := !r[i]
assert if m <= n then rotated ~~ if m <= n then (reverse(0, m); reverse(m, n); reverse(0, n))
assert if m <= n then rotated !~ if m <= n then (reverse(0, n); reverse(0, m); reverse(m, n))

-- Swapping neighbours twice.
def pairs(from : nat) = for i in 0 .. (n - from) / 2 do swap(2 * i + from, 2 * i + from + 1)
assert pairs 0; pairs 0 ~~ skip
assert pairs 0; pairs 1 !~ skip

-- An overlapping move has to run backwards.
def moved = new r[n] in (for i in 0 .. n do r[i] := !a[i]); for i in m .. n do a[i] := !r[i - m]
assert moved ~~ new i := n in while !i > m do (i := !i - 1; a[!i] := !a[!i - m])
assert moved !~ for i in m .. n do a[i] := !a[i - m]

-- Exchanging two arrays, through a third.
def exchange = for i in 0 .. n do new t := !a[i] in a[i] := !b[i]; b[i] := !t
assert exchange
    ~~ new r[n] in
      (for i in 0 .. n do r[i] := !a[i]);
      (for i in 0 .. n do a[i] := !b[i]);
      for i in 0 .. n do b[i] := !r[i]
assert exchange !~ (for i in 0 .. n do a[i] := !b[i]); for i in 0 .. n do b[i] := !a[i]

-- Removing a value in place, with or without the stores that change nothing.
def remove = new k in (for i in 0 .. n do if !a[i] != m then (a[!k] := !a[i]; k := !k + 1)); !k
assert remove
    ~~ new k in
      (for i in 0 .. n do if !a[i] != m then ((if !k < i then a[!k] := !a[i]); k := !k + 1)); !k
assert remove !~ new k in (for i in 0 .. n do if !a[i] != m then (swap(!k, i); k := !k + 1)); !k

-- A histogram, by a `for` or by a `while`.
def histogram = for i in 0 .. n do b[!a[i]] := !b[!a[i]] + 1
assert histogram ~~ new i in while !i < n do new v := !a[!i] in b[!v] := 1 + !b[!v]; i := !i + 1
assert histogram !~ for i in 0 .. n do b[!a[i]] := !b[i] + 1

-- A partition puts the small cells first.
def partition = new k in (for i in 0 .. n do if !a[i] < m then (swap(!k, i); k := !k + 1)); !k
assert new k := partition in for i in 0 .. n do if (i < !k) != (!a[i] < m) then diverge
    ~~ new k := partition in skip
assert new k := partition in for i in 0 .. n do if (i < !k) != (!a[i] <= m) then diverge
    !~ new k := partition in skip
