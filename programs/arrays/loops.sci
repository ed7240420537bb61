-- Loop transformations on arrays of every size. Each claim is followed by a near miss.
given n, m : nat
given a, b, c : cell[n]

-- Fusion of three passes.
def passes =
  (for i in 0 .. n do a[i] := !b[i] + m);
  (for i in 0 .. n do b[i] := 2 * !a[i]);
  for i in 0 .. n do c[i] := !a[i] * !b[i]
assert passes ~~ for i in 0 .. n do (a[i] := !b[i] + m; b[i] := 2 * !a[i]; c[i] := !a[i] * !b[i])
assert passes !~ for i in 0 .. n do (a[i] := !b[i] + m; c[i] := !a[i] * !b[i]; b[i] := 2 * !a[i])

-- Fusion with the second loop one round behind.
def smooth =
  (for i in 0 .. n do a[i] := !c[i] + 1); for i in 1 .. n do b[i - 1] := !a[i] + !a[i - 1]
assert smooth ~~ for i in 0 .. n do (a[i] := !c[i] + 1; if i > 0 then b[i - 1] := !a[i] + !a[i - 1])
assert smooth
    !~ for i in 0 .. n do ((if i > 0 then b[i - 1] := !a[i] + !a[i - 1]); a[i] := !c[i] + 1)

-- Fission of two recurrences.
def both = for i in 1 .. n do (a[i] := !a[i - 1] + !c[i]; b[i] := !b[i - 1] + !a[i])
assert both
    ~~ (for i in 1 .. n do a[i] := !a[i - 1] + !c[i]); for i in 1 .. n do b[i] := !b[i - 1] + !a[i]
assert both
    !~ (for i in 1 .. n do b[i] := !b[i - 1] + !a[i]); for i in 1 .. n do a[i] := !a[i - 1] + !c[i]

-- Peeling the last round.
def add(i : nat) = a[i] := !a[i] + !b[i]
def adding = for i in 0 .. n do add i
assert adding ~~ if n > 0 then ((for i in 0 .. n - 1 do add i); add(n - 1))
assert adding !~ (for i in 0 .. n - 1 do add i); add(n - 1)

-- Unrolling by four, with a loop for the rest.
def unrolled(slack : nat) = new i in
  (while !i + slack <= n do (add(!i); add(!i + 1); add(!i + 2); add(!i + 3); i := !i + 4));
  while !i < n do (add(!i); i := !i + 1)
assert adding ~~ unrolled 4
assert adding !~ unrolled 3

-- Splitting the range at any point.
assert if m <= n then adding
    ~~ if m <= n then ((for i in m .. n do add i); for i in 0 .. m do add i)
assert if m <= n then adding
    !~ if m <= n then ((for i in m + 1 .. n do add i); for i in 0 .. m do add i)

-- The even cells, then the odd.
assert adding ~~ (for i in 0 .. (n + 1) / 2 do add(2 * i)); for i in 0 .. n / 2 do add(2 * i + 1)
assert adding !~ (for i in 0 .. n / 2 do add(2 * i)); for i in 0 .. n / 2 do add(2 * i + 1)

-- Tiling.
def tiled(tiles : nat) =
  for t in 0 .. tiles do for i in 4 * t .. (if 4 * t + 4 < n then 4 * t + 4 else n) do add i
assert adding ~~ tiled((n + 3) / 4)
assert adding !~ tiled(n / 4)

-- Counting down, until the counter is zero.
assert adding ~~ new i := n in while !i != 0 do (i := !i - 1; add(!i))
assert adding !~ new i := n in while !i > 1 do (i := !i - 1; add(!i))

-- Unswitching.
def switching = for i in 0 .. n do if m > 2 then a[i] := !b[i] else a[i] := !c[i]
assert switching
    ~~ if m > 2 then (for i in 0 .. n do a[i] := !b[i]) else for i in 0 .. n do a[i] := !c[i]
assert switching
    !~ if m > 3 then (for i in 0 .. n do a[i] := !b[i]) else for i in 0 .. n do a[i] := !c[i]

-- Hoisting a load of a cell that the loop leaves alone.
def scaled = for i in 1 .. n do a[i] := !a[0] * !b[i]
assert scaled ~~ if n > 1 then new first := !a[0] in for i in 1 .. n do a[i] := !first * !b[i]
assert scaled !~ new first := !a[0] in for i in 1 .. n do a[i] := !first * !b[i]

-- A temporary array becomes a number.
def through =
  new t[n] in (for i in 0 .. n do t[i] := !b[i] + !c[i]); for i in 0 .. n do a[i] := !t[i] * !t[i]
assert through ~~ for i in 0 .. n do new t := !b[i] + !c[i] in a[i] := !t * !t
assert through !~ for i in 0 .. n do a[i] := !b[i] * !b[i] + !c[i] * !c[i]

-- A stencil in place, with the old neighbour kept in a number.
def stencil =
  new old[n] in
    (for i in 0 .. n do old[i] := !a[i]); for i in 1 .. n - 1 do a[i] := !old[i - 1] + !old[i + 1]
assert stencil
    ~~ if n > 0 then
      new left := !a[0] in
        for i in 1 .. n - 1 do new here := !a[i] in a[i] := !left + !a[i + 1]; left := !here
assert stencil !~ for i in 1 .. n - 1 do a[i] := !a[i - 1] + !a[i + 1]

-- A store that is overwritten, unless its test fails.
def clipped = (for i in 0 .. n do a[i] := !b[i]); for i in 0 .. n do if !a[i] > m then a[i] := m
assert clipped ~~ for i in 0 .. n do a[i] := (if !b[i] < m then !b[i] else m)
assert clipped !~ for i in 0 .. n do a[i] := (if !b[i] <= m + 1 then !b[i] else m)

-- An index that wraps round, kept in a number.
def wrapped = new before := n - 1 in for i in 0 .. n do (a[i] := !b[i] + !b[!before]; before := i)
assert wrapped ~~ for i in 0 .. n do a[i] := !b[i] + !b[if i = 0 then n - 1 else i - 1]
assert wrapped !~ for i in 0 .. n do a[i] := !b[i] + !b[i - 1]

-- A gather diverges on a bad index, whichever way it runs.
def gather = for i in 0 .. n do a[i] := !b[!c[i]]
assert gather ~~ for i in 0 .. n do a[n - 1 - i] := !b[!c[n - 1 - i]]
assert gather !~ for i in 0 .. n do if !c[i] < n then a[i] := !b[!c[i]]

-- One round too many.
assert for i in 0 .. n + 1 do a[i] := 0 ~~ diverge
assert for i in 1 .. n + 1 do a[i] := 0 !~ diverge
