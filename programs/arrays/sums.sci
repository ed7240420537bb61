-- Reductions and running totals over arrays of every size. Each claim is followed by a near miss.
given n, m : nat
given a, b : cell[n]

def total(r : array, from : nat, to : nat) = new s in (for i in from .. to do s := !s + !r[i]); !s

-- In two halves.
assert total(a, 0, n) ~~ total(a, 0, n / 2) + total(a, n / 2, n)
assert total(a, 0, n) !~ total(a, 0, n / 2) + total(a, (n + 1) / 2, n)

-- In two accumulators.
def paired(odd : nat) = new s, t in
  (for i in 0 .. n / 2 do (s := !s + !a[2 * i]; t := !t + !a[2 * i + 1]));
  (if n % 2 = odd then s := !s + !a[n - 1]); !s + !t
assert total(a, 0, n) ~~ paired 1
assert total(a, 0, n) !~ paired 2

-- A sum of sums.
assert total(a, 0, n) + total(b, 0, n) ~~ new s in (for i in 0 .. n do s := !s + !a[i] + !b[i]); !s
assert total(a, 0, n) + total(b, 0, n)
    !~ new s in (for i in 0 .. n do s := !s + !a[i] + !b[n - i - 2]); !s

-- A factor moves out.
assert 3 * total(a, 0, n) ~~ new s in (for i in 0 .. n do s := !s + 3 * !a[i]); !s
assert 3 * total(a, 0, n) !~ new s in (for i in 0 .. n do s := 3 * (!s + !a[i])); !s

-- A dot product, through an array of products.
def dot = new s in (for i in 0 .. n do s := !s + !a[i] * !b[i]); !s
assert dot ~~ new p[n] in (for i in 0 .. n do p[i] := !b[i] * !a[i]); total(p, 0, n)
assert dot !~ new p[n] in (for i in 1 .. n do p[i] := !b[i] * !a[i]); total(p, 0, n)

-- Prefix sums, in linear and in quadratic time.
def running = new s in for i in 0 .. n do (s := !s + !a[i]; b[i] := !s)
assert running ~~ for i in 0 .. n do b[i] := total(a, 0, i + 1)
assert running !~ for i in 0 .. n do b[i] := total(a, 0, i)

-- The last prefix sum is the total.
assert running; if n = 0 then 0 else !b[n - 1] ~~ running; total(a, 0, n)
assert running; if n = 0 then 0 else !b[n - 1] !~ running; total(a, 1, n)

-- Differences undo prefix sums.
def accumulate = for i in 1 .. n do a[i] := !a[i] + !a[i - 1]
assert accumulate; for i in 1 .. n do a[n - i] := !a[n - i] - !a[n - i - 1] ~~ skip
assert accumulate; for i in 1 .. n do a[i] := !a[i] - !a[i - 1] !~ skip

-- The greatest cell, from either end.
def greatest = new top in (for i in 0 .. n do if !a[i] > !top then top := !a[i]); !top
assert greatest
    ~~ new top in (for i in 0 .. n do if !a[n - 1 - i] >= !top then top := !a[n - 1 - i]); !top
assert greatest !~ new top in (for i in 1 .. n do if !a[n - i] >= !top then top := !a[n - i]); !top

-- No cell is above it.
assert new top := greatest in for i in 0 .. n do if !a[i] > !top then diverge ~~ skip
assert new top := greatest in for i in 0 .. n do if !a[i] >= !top then diverge !~ skip

-- Counting the cells that pass a test, or those that fail it.
def small = new k in (for i in 0 .. n do if !a[i] < m then k := !k + 1); !k
assert small ~~ new k := n in (for i in 0 .. n do if !a[i] >= m then k := !k - 1); !k
assert small !~ new k := n in (for i in 0 .. n do if !a[i] > m then k := !k - 1); !k

-- A product, from either end.
def product = new p := 1 in (for i in 0 .. n do p := !p * !a[i]); !p
assert product ~~ new p := 1 in (for i in 0 .. n do p := !a[n - 1 - i] * !p); !p
assert product !~ new p := 1 in (for i in 0 .. n - 1 do p := !a[n - 1 - i] * !p); !p

-- A total that is kept in a cell of an array.
assert if n > 0 then b[0] := total(a, 0, n)
    ~~ if n > 0 then (b[0] := 0; for i in 0 .. n do b[0] := !b[0] + !a[i])
assert if n > 0 then a[0] := total(a, 0, n)
    !~ if n > 0 then (a[0] := 0; for i in 0 .. n do a[0] := !a[0] + !a[i])

-- A table of Fibonacci numbers, and the last two of them.
def table = new f[m + 2] in f[1] := 1; (for i in 2 .. m + 2 do f[i] := !f[i - 1] + !f[i - 2]); !f[m]
assert table ~~ new x, y := 1 in (for i in 0 .. m do new z := !x + !y in x := !y; y := !z); !x
assert table !~ new x, y := 1 in (for i in 0 .. m do (x := !y; y := !x + !y)); !x

-- The sum of ones.
assert new r[n] in (for i in 0 .. n do r[i] := 1); total(r, 0, n) ~~ n
assert new r[n] in (for i in 1 .. n do r[i] := 1); total(r, 0, n) !~ n
