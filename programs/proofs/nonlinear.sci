-- Loops whose invariants are not linear. Each takes a number `k`: 0 gives the loop that was meant,
-- and 1 a near miss.
given a, b, c : exp

-- Sums.
def fourth_powers (k : nat) =
  new n := a, i, s in (while !i < !n + k do (i := !i + 1; s := !s + !i * !i * !i * !i)); !s
def faulhaber = new n := a in !n * (!n + 1) * (2 * !n + 1) * (3 * !n * !n + 3 * !n - 1) / 30
assert fourth_powers 0 ~~ faulhaber
assert fourth_powers 1 !~ faulhaber

def sevenths (k : nat) =
  new n := a, s in (while !n > k do (s := !s + !n * !n * !n * !n * !n * !n * !n; n := !n - 1)); !s
def sevenths_upwards =
  new n := a, s in (for i in 1 .. !n + 1 do s := !s + i * i * i * i * i * i * i); !s
assert sevenths 0 ~~ sevenths_upwards
assert sevenths 1 !~ sevenths_upwards

def differences (k : nat) =
  new n := a, x, y := 1, z := 6 in
    (while !n > 0 do (x := !x + !y; y := !y + !z; z := !z + 6 + k; n := !n - 1)); !x
def cube = new n := a in !n * !n * !n
assert differences 0 ~~ cube
assert differences 1 !~ cube

def progression (k : nat) =
  new t := a, d := b, n := c, s in (for i in k .. !n do (s := !s + !t * !t; t := !t + !d)); 6 * !s
def progression_closed =
  new t := a, d := b, n := c in
    6 * !n * !t * !t + 6 * !t * !d * !n * (!n - 1) + !d * !d * (!n - 1) * !n * (2 * !n - 1)
assert progression 0 ~~ progression_closed
assert progression 1 !~ progression_closed

def triangles (k : nat) =
  new n := a, s in (for i in 0 .. !n do for j in k .. i + 1 do s := !s + j + 1); !s
def tetrahedral = new n := a in !n * (!n + 1) * (!n + 2) / 6
assert triangles 0 ~~ tetrahedral
assert triangles 1 !~ tetrahedral

-- Geometric sums and powers.
def threes (k : nat) =
  new n := a, p := 1, s in (for i in k .. !n do (s := !s + !p; p := 3 * !p)); !s
def threes_closed = new n := a, p := 1 in (while !n > 0 do (p := 3 * !p; n := !n - 1)); !p / 2
assert threes 0 ~~ threes_closed
assert threes 1 !~ threes_closed

def horner (k : nat) = new z := a, n := b, s := k in (for i in 0 .. !n do s := !s * !z + 1); !s
def by_terms =
  new z := a, n := b, p := 1, s in (for i in 0 .. !n do (s := !s + !p; p := !p * !z)); !s
assert horner 0 ~~ by_terms
assert horner 1 !~ by_terms

def weighted (k : nat) =
  new n := a, p := 1, s := 1 in (for i in 0 .. !n do (s := !s + (i + 1 + k) * !p; p := 2 * !p)); !s
def weighted_closed = new n := a, p := 1 in (for i in 0 .. !n do p := 2 * !p); !n * !p + 2 - !p
assert weighted 0 ~~ weighted_closed
assert weighted 1 !~ weighted_closed

def squaring (k : nat) =
  new x := a, n := b, r := 1 in
    (while !n > k do ((if !n % 2 = 1 then r := !r * !x); x := !x * !x; n := !n / 2)); !r
def power = new x := a, n := b, r := 1 in (for i in 0 .. !n do r := !r * !x); !r
assert squaring 0 ~~ power
assert squaring 1 !~ power

-- Doubling and halving.
def ternary (k : nat) =
  new x := a, y := b, p in (while !y > k do (p := !p + !x * (!y % 3); x := 3 * !x; y := !y / 3)); !p
assert ternary 0 ~~ a * b
assert ternary 1 !~ a * b

def both_halved (k : nat) =
  new x := a, y := b, p := 1, q in
    (while !x != 0 and !y != 0 do
      if !x % 2 = 0 and !y % 2 = 0 then (x := !x / 2; y := !y / 2; p := (4 - k) * !p)
      else if !x % 2 = 1 then (x := !x - 1; q := !q + !y * !p)
      else (y := !y - 1; q := !q + !x * !p));
    !q
assert both_halved 0 ~~ a * b
assert both_halved 1 !~ a * b

def shifted_remainder (k : nat) =
  new r := a, y := b + 1, d := !y in
    (while !d <= !r do d := 2 * !d);
    (while !d > !y do (d := !d / 2; if !d + k <= !r then r := !r - !d));
    !r
assert shifted_remainder 0 ~~ a % (b + 1)
assert shifted_remainder 1 !~ a % (b + 1)

def chunks (k : nat) =
  new r := a, y := b + 1, q in
    (while !r >= !y do
      new m := 1, d := !y in
        (while !r >= 2 * !d do (m := 2 * !m + k; d := 2 * !d)); r := !r - !d; q := !q + !m);
    !q
assert chunks 0 ~~ a / (b + 1)
assert chunks 1 !~ a / (b + 1)

def root = new n := a, r in (while (!r + 1) * (!r + 1) <= !n do r := !r + 1); !r
def bisection (k : nat) =
  new n := a, low, high := !n + 1 in
    (while !low + 1 < !high do
      new middle := (!low + !high) / 2 in
        if !middle * !middle + k <= !n then low := !middle else high := !middle);
    !low
assert bisection 0 ~~ root
assert bisection 1 !~ root

def digit_by_digit (k : nat) =
  new r := a, q := 1, p in
    (while !q + k <= !r do q := 4 * !q);
    (while !q != 1 do (
      q := !q / 4;
      new h := !p + !q in p := !p / 2; if !r >= !h then (p := !p + !q; r := !r - !h)));
    !p
assert digit_by_digit 0 ~~ root
assert digit_by_digit 1 !~ root

def newton (k : nat) =
  new n := a, x := !n, y := (!n + 1) / 2 in
    (while !y + k < !x do (x := !y; y := (!x + !n / !x) / 2)); !x
assert newton 0 ~~ root
assert newton 1 !~ root

def cube_root (k : nat) =
  new n := a, r, step := 1 in
    (while !n >= !step + k do (n := !n - !step; r := !r + 1; step := !step + 6 * !r)); !r
def plain_cube_root =
  new n := a, r in (while (!r + 1) * (!r + 1) * (!r + 1) <= !n do r := !r + 1); !r
assert cube_root 0 ~~ plain_cube_root
assert cube_root 1 !~ plain_cube_root

-- Divisors and multiples.
def euclid (m : nat) (n : nat) =
  new u := m, v := n in (while !v != 0 do new t := !u % !v in u := !v; v := !t); !u
def subtractive (k : nat) =
  new u := a + 1, v := b + 1 in
    (while !u != !v and !v > k do if !u > !v then u := !u - !v else v := !v - !u); !u
def gcd = new m := a + 1, n := b + 1 in euclid (!m) (!n)
assert subtractive 0 ~~ gcd
assert subtractive 1 !~ gcd

def stein (k : nat) =
  new u := a + 1, v := b + 1, f := 1 in
    (while !u != !v do
      if !u % 2 = 0 and !v % 2 = 0 then (u := !u / 2; v := !v / 2; f := (2 - k) * !f)
      else if !u % 2 = 0 then u := !u / 2
      else if !v % 2 = 0 then v := !v / 2
      else if !u > !v then u := !u - !v
      else v := !v - !u);
    !f * !u
assert stein 0 ~~ gcd
assert stein 1 !~ gcd

def multiple (k : nat) =
  new x := a + 1, y := b + 1, u := !y, v := !x in
    (while !x != !y do
      if !x > !y then (x := !x - !y; v := !v + !u) else (y := !y - !x; u := !u + !v + k));
    (!u + !v) / 2
def lcm = new m := a + 1, n := b + 1 in !m * !n / euclid (!m) (!n)
assert multiple 0 ~~ lcm
assert multiple 1 !~ lcm

def bezout (k : nat) =
  new m := a + 1, n := b + 1, x := !m, y := !n, p := 1, q, r, s := 1 in
    (while !x != !y do
      if !x > !y then (x := !x - !y; p := !p + !r; q := !q + !s)
      else (y := !y - !x; r := !r + !p; s := !s + !q + k));
    !p * !m - !q * !n
assert bezout 0 ~~ gcd
assert bezout 1 !~ gcd

-- Products upwards and downwards.
def factorial (k : nat) =
  new n := a, p := 1 in (while !n > 2 * k do (p := !p * !n; n := !n - 1)); !p
def factorial_upwards = new n := a, p := 1 in (for i in 1 .. !n + 1 do p := !p * i); !p
assert factorial 0 ~~ factorial_upwards
assert factorial 1 !~ factorial_upwards

def odd_product (k : nat) =
  new n := a, p := 1 in (while !n > 0 do (n := !n - 1; p := !p * (2 * !n + 1 + k))); !p
def odd_product_upwards = new n := a, p := 1 in (for i in 0 .. !n do p := !p * (2 * i + 1)); !p
assert odd_product 0 ~~ odd_product_upwards
assert odd_product 1 !~ odd_product_upwards

def rising (k : nat) =
  new x := a, n := b, p := 1 in (while !n > k do (n := !n - 1; p := !p * (!x + !n))); !p
def rising_upwards = new x := a, n := b, p := 1 in (for i in 0 .. !n do p := !p * (!x + i)); !p
assert rising 0 ~~ rising_upwards
assert rising 1 !~ rising_upwards

-- Inequalities and remainders.
def holds (test : nat -o nat -o nat -o exp) = new u := a, v := b, w := c in test (!u) (!v) (!w)
def always = holds (\u v w. true)
assert holds (\u v w. 2 * u * v <= u * u + v * v) ~~ always
assert holds (\u v w. 2 * u * v < u * u + v * v) !~ always
assert holds (\u v w. u * v + v * w + w * u <= u * u + v * v + w * w) ~~ always
assert holds (\u v w. u * v + v * w + 2 * w * u <= u * u + v * v + w * w) !~ always
assert holds (\u v w. 12 * u * v <= 4 * u * u + 9 * v * v) ~~ always
assert holds (\u v w. 13 * u * v <= 4 * u * u + 9 * v * v) !~ always
assert holds (\u v w. u * u * v + u * v * v <= u * u * u + v * v * v) ~~ always
assert holds (\u v w. 2 * u * u * v <= u * u * u + v * v * v) !~ always
assert holds (\u v w. 3 * u * v * w <= u * u * u + v * v * v + w * w * w) ~~ always
assert holds (\u v w. 4 * u * v * w <= u * u * u + v * v * v + w * w * w) !~ always
assert holds (\u v w. u % (w + 1) * (v % (w + 1)) % (w + 1) = u * v % (w + 1)) ~~ always
assert holds (\u v w. u % (w + 1) * (v % (w + 1)) = u * v % (w + 1)) !~ always
assert holds (\u v w. u / (v + 1) / (w + 1) = u / ((v + 1) * (w + 1))) ~~ always
assert holds (\u v w. u / (v + 1) * (w + 1) = u * (w + 1) / (v + 1)) !~ always
