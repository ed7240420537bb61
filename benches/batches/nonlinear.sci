-- Loops that multiply. Each claim is followed by a near miss.
given a, b, c : nat

def cubes(k : nat) = new s in (for i in k .. a + 1 do s := !s + i * i * i); !s
def squaredSum = new s in (for i in 0 .. a + 1 do s := !s + i); !s * !s
assert cubes 0 ~~ squaredSum
assert cubes 2 !~ squaredSum

def oddSquares(k : nat) = new s in (for i in k .. a do s := !s + (2 * i + 1) * (2 * i + 1)); !s
assert oddSquares 0 ~~ a * (4 * a * a - 1) / 3
assert oddSquares 1 !~ a * (4 * a * a - 1) / 3

def fifths(k : nat) =
  new s, i in (while !i != a do (i := !i + 1; s := !s + !i * !i * !i * !i * !i + k)); 12 * !s
assert fifths 0 ~~ a * a * (a + 1) * (a + 1) * (2 * a * a + 2 * a - 1)
assert fifths 1 !~ a * a * (a + 1) * (a + 1) * (2 * a * a + 2 * a - 1)

def grid(k : nat) =
  new s in (for i in 0 .. a do for j in k .. b do for l in 0 .. c do s := !s + 1); !s
assert grid 0 ~~ a * b * c
assert grid 1 !~ a * b * c

def table(k : nat) = new s in (for i in 0 .. a do for j in 0 .. b do s := !s + i * j + k); 4 * !s
assert table 0 ~~ a * (a - 1) * b * (b - 1)
assert table 1 !~ a * (a - 1) * b * (b - 1)

def geometric(k : nat) =
  new s, p := 1 in (for i in 0 .. a do (s := !s + !p; p := !p * (b + 1))); !s * b + k
def power(x : nat, y : nat) = new p := 1 in (for i in 0 .. y do p := !p * x); !p
assert geometric 1 ~~ power(b + 1, a)
assert geometric 0 !~ power(b + 1, a)

assert power(a, b) * power(a, c) ~~ power(a, b + c)
assert power(a, b) * power(a, c) !~ power(a, b * c)
assert power(a, c) * power(b, c) ~~ power(a * b, c)
assert power(a, c) + power(b, c) !~ power(a + b, c)
assert power(4, a) ~~ power(2, 2 * a)
assert power(4, a) !~ power(2, a + 2)

def odds(k : nat) =
  new r, t := 1, s := 1 in (while !s <= a + k do (r := !r + 1; t := !t + 2; s := !s + !t)); !r
def fromAbove = new r := a in (while !r * !r > a do r := !r - 1); !r
assert odds 0 ~~ fromAbove
assert odds 1 !~ fromAbove

def peasant(k : nat) =
  new x := a, y := b, z in
    (while !y != 0 do (
      if !y % 2 = 1 then (z := !z + !x + k; y := !y - 1);
      x := 2 * !x;
      y := !y / 2
    ));
    !z
def added = new z in (for i in 0 .. a do z := !z + b); !z
assert peasant 0 ~~ added
assert peasant 1 !~ added

def hardware(k : nat) =
  new r := a, d := b + 1, p := 1, q in
    (while !r >= !d do (d := 2 * !d; p := 2 * !p));
    (while !p != 1 do (
      d := !d / 2;
      p := !p / 2;
      if !r >= !d + k then (r := !r - !d; q := !q + !p)
    ));
    !q
assert hardware 0 ~~ a / (b + 1)
assert hardware 1 !~ a / (b + 1)

def rest(k : nat) = new r := a in (while !r >= b + k do r := !r - b); !r
assert rest 0 ~~ a % b
assert rest 1 !~ a % b

def euclid(x : nat, y : nat) =
  new u := x, v := y in (while !v != 0 do new t := !u % !v in u := !v; v := !t); !u
assert euclid(a + b, b) ~~ euclid(a, b)
assert euclid(2 * a, 2 * b) ~~ 2 * euclid(a, b)
assert euclid(2 * a, b) !~ euclid(a, b)

def dijkstra(k : nat) =
  new x := a + 1, y := b + 1, u := b + 1, v := a + 1 in
    (while !x != !y do
      if !x > !y then (x := !x - !y; v := !v + !u) else (y := !y - !x; u := !u + !v + k));
    !x * (!u + !v)
assert dijkstra 0 ~~ 2 * (a + 1) * (b + 1)
assert dijkstra 1 !~ 2 * (a + 1) * (b + 1)

def falling(k : nat) = new p := 1 in (for i in k .. b do p := !p * (a + b - i)); !p
def rising = new p := 1 in (for i in 0 .. b do p := !p * (a + 1 + i)); !p
assert falling 0 ~~ rising
assert falling 1 !~ rising

def modular(k : nat) = new p := 1 in (for i in k .. b do p := !p * a % 7); !p
assert modular 0 ~~ power(a, b) % 7
assert modular 1 !~ power(a, b) % 7

def logarithm(k : nat) = new l, x := a + k in (while !x > 1 do (x := !x / 2; l := !l + 1)); !l
def doublings = new l, p := 2 in (while !p <= a do (p := 2 * !p; l := !l + 1)); !l
assert logarithm 0 ~~ doublings
assert logarithm 1 !~ doublings

def weightedFactorials(k : nat) =
  new f := 1, s := k in (for i in 1 .. a + 1 do (f := !f * i; s := !s + i * !f)); !s
def factorial(x : nat) = new f := 1 in (for i in 1 .. x + 1 do f := !f * i); !f
assert weightedFactorials 1 ~~ factorial(a + 1)
assert weightedFactorials 0 !~ factorial(a + 1)

assert 4 * a * b <= (a + b) * (a + b) ~~ true
assert 5 * a * b <= (a + b) * (a + b) !~ true
assert (a + b + c) * (a + b + c) <= 3 * (a * a + b * b + c * c) ~~ true
assert (a + b + c) * (a + b + c) <= 2 * (a * a + b * b + c * c) !~ true
assert a + b <= a * b + 1 or a * b = 0 ~~ true
assert a + b <= a * b or a * b = 0 !~ true
assert (a * (b + 1) + c) / (b + 1) ~~ a + c / (b + 1)
assert (a * b + c) / (b + 1) !~ a + c / (b + 1)
assert (a * a * a + 5 * a) % 6 ~~ 0
assert (a * a * a + 5 * a) % 4 !~ 0
