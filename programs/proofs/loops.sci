-- What compilers do to loops, for every number of rounds. Each is followed by a near miss.
given b, e, m, n : exp
given c, d : comm
given x, y : var

-- Peeling the first round.
def squares = new k := n, i in while !i < !k do (x := !i * !i; i := !i + 1)
def peeled (next : exp) =
  new k := n, i := next in if !k > 0 then (x := 0; while !i < !k do (x := !i * !i; i := !i + 1))
assert squares ~~ peeled 1
assert squares !~ peeled 2

-- Peeling a loop that does nothing but compute.
def hash = new k := n, h := e in (while !k > 0 do (h := !h * !h % 1009 + 1; k := !k - 1)); !h
def hash_peeled (last : exp) =
  new k := n, h := e in
    (if !k > 0 then
      (
        h := !h * !h % 1009 + 1;
        k := !k - 1;
        while !k > last do (h := !h * !h % 1009 + 1; k := !k - 1)
      ));
    !h
assert hash ~~ hash_peeled 0
assert hash !~ hash_peeled 1

-- Reversal: counting down for counting up.
def repeat = new k := n, i in while !i < !k do (c; i := !i + 1)
assert repeat ~~ new k := n in while !k > 0 do (c; k := !k - 1)
assert repeat !~ new k := n in while !k > 1 do (c; k := !k - 1)

-- Reversal of a sum.
def sum_up = new k := n, i, s in (while !i < !k do (i := !i + 1; s := !s + !i)); !s
assert sum_up ~~ new k := n, s in (while !k > 0 do (s := !s + !k; k := !k - 1)); !s
assert sum_up !~ new k := n, s in (while !k > 0 do (k := !k - 1; s := !s + !k)); !s

-- A closed form.
assert sum_up ~~ new k := n in !k * (!k + 1) / 2
assert sum_up !~ new k := n in !k * (!k + 1) / 2 % 4294967296

-- Unswitching.
def switched =
  new f := e, k := n, s in
    (while !k > 0 do ((if !f then s := !s + 2 else s := !s + !k); k := !k - 1)); !s
def unswitched (limit : exp) =
  new f := e, k := n, s in
    (if !f < limit then (while !k > 0 do (s := !s + 2; k := !k - 1))
      else (while !k > 0 do (s := !s + !k; k := !k - 1)));
    !s
assert switched ~~ unswitched 1
assert switched !~ unswitched 2

-- Hoisting a product.
assert new u := e, v := m in while b do x := !u * !v + 1
    ~~ new u := e, v := m, t := !u * !v in while b do x := !t + 1
assert new u := e, v := m in while b do (x := !u * !v + 1; u := !u + 1)
    !~ new u := e, v := m, t := !u * !v in while b do x := !t + 1

-- Hoisting a division, which is only safe behind the loop's test: the divisor may be zero.
def dividing = new u := e, v := m, k := n in while !k > 0 do (x := !u / !v; k := !k - 1)
assert dividing
    ~~ new u := e, v := m, k := n in
      if !k > 0 then new t := !u / !v in while !k > 0 do (x := !t; k := !k - 1)
assert dividing
    !~ new u := e, v := m, k := n, t := !u / !v in while !k > 0 do (x := !t; k := !k - 1)

-- Fusion of loops that write to different variables.
def fused = new k := n, i in while !i < !k do (x := !i; y := 2 * !i; i := !i + 1)
def split (start : exp) =
  new k := n, i in
    (while !i < !k do (x := !i; i := !i + 1));
    i := start;
    while !i < !k do (y := 2 * !i; i := !i + 1)
assert fused ~~ split 0
assert fused !~ split 1

-- Fusion of loops that feed one result.
def both =
  new k := n, i, s, t in (while !i < !k do (s := !s + 3; t := !t + !i; i := !i + 1)); !s + !t
def each (start : exp) =
  new k := n, i, s, t in
    (while !i < !k do (s := !s + 3; i := !i + 1));
    i := start;
    (while !i < !k do (t := !t + !i; i := !i + 1));
    !s + !t
assert both ~~ each 0
assert both !~ each 2

-- Exchanging independent loops.
def total = new s in (while b do s := !s + e); x := !s
def count = new k := n in while !k > 0 do (y := !k; k := !k - 1)
def count_x = new k := n in while !k > 0 do (x := !k; k := !k - 1)
assert total; count ~~ count; total
assert total; count_x !~ count_x; total

-- Unrolling by two, with a last round for odd counts.
assert repeat ~~ new k := n, i in (while !i + 1 < !k do (c; c; i := !i + 2)); if !i < !k then c
assert repeat !~ new k := n, i in while !i < !k do (c; c; i := !i + 2)

-- Unrolling a loop that does nothing but compute.
def hash_unrolled (rest : exp) =
  new k := n, h := e in
    (while !k > 1 do (h := !h * !h % 1009 + 1; h := !h * !h % 1009 + 1; k := !k - 2));
    (if !k = rest then h := !h * !h % 1009 + 1);
    !h
assert hash ~~ hash_unrolled 1
assert hash !~ hash_unrolled 0

-- Inversion: the test moves to the end.
def inverted (first : exp) =
  new k := n, i, go in if !k >= first then while !go do (x := !i * !i; i := !i + 1; go := !i < !k)
assert squares ~~ inverted 1
assert squares !~ inverted 0

-- Strength reduction of a square.
def odd_steps (step : exp) =
  new k := n, i, q, o := 1 in while !i < !k do (x := !q; q := !q + !o; o := !o + step; i := !i + 1)
assert squares ~~ odd_steps 2
assert squares !~ odd_steps 3

-- Strength reduction with a stride that is an input.
def strided = new w := m, k := n, i in while !i < !k do (x := !i * !w; i := !i + 1)
assert strided ~~ new w := m, k := n, j in while !k > 0 do (x := !j; j := !j + !w; k := !k - 1)
assert strided !~ new w := m, k := n, j in while !j < !k * !w do (x := !j; j := !j + !w)

-- Flattening a nest.
def nest =
  new k := n, i in
    while !i < !k do ((new j in while !j < 4 do (x := 4 * !i + !j; j := !j + 1)); i := !i + 1)
assert nest ~~ new k := n, t in while !t < 4 * !k do (x := !t; t := !t + 1)
assert nest !~ new k := n, t in while !t < 4 * !k do (x := !t % 4000; t := !t + 1)

-- Splitting the range of the index.
def ranged =
  new h := m, k := n, i in while !i < !k do ((if !i < !h then x := 0 else x := !i); i := !i + 1)
assert ranged ~~ new h := m, k := n, i in
  (while !i < !k and !i < !h do (x := 0; i := !i + 1)); while !i < !k do (x := !i; i := !i + 1)
assert ranged !~ new h := m, k := n, i in
  (while !i < !h do (x := 0; i := !i + 1)); while !i < !k do (x := !i; i := !i + 1)

-- Software pipelining: each round reads for the next.
def copying = new k := n in while !k > 0 do (x := e + 1; k := !k - 1)
assert copying ~~ new k := n in if !k > 0 then
  new t := e in (while !k > 1 do (x := !t + 1; t := e; k := !k - 1)); x := !t + 1
assert copying !~ new k := n, t := e in while !k > 0 do (x := !t + 1; t := e; k := !k - 1)

-- Deleting a dead loop, which has to end.
assert new k := n, i in (while !i < !k do i := !i + 3); c ~~ new k := n in c
assert new k := n, i in (while !i != !k do i := !i + 3); c !~ new k := n in c

-- Sinking a store out of a loop.
def last = new k := n, i, t in (while !i < !k do (t := 2 * !i + 1; c; i := !i + 1)); !t
assert last ~~ new k := n, i in (while !i < !k do (c; i := !i + 1)); 2 * !i - 1
assert last !~ new k := n, i in (while !i < !k do (c; i := !i + 1)); 2 * (!i - 1) + 1

-- Interchange of a nest.
def grid (rows columns : exp) =
  new s, i in
    (while !i < rows do ((new j in while !j < columns do (s := !s + 1; j := !j + 1)); i := !i + 1));
    !s
assert new u := m, v := n in grid (!u) (!v) ~~ new u := m, v := n in grid (!v) (!u)
assert new u := m, v := n in grid (!u) (!v) !~ new u := m, v := n in grid (!v) (!u + 1)
