-- One algorithm for another, on all inputs. Each is followed by a near miss.
given m, n : exp

-- Multiplication by repeated addition.
assert new a := m, k := n, s in (while !k > 0 do (s := !s + !a; k := !k - 1)); !s ~~ m * n
assert new a := m, k := n, s := !a in (while !k > 1 do (s := !s + !a; k := !k - 1)); !s !~ m * n

-- Multiplication by doubling and halving.
def peasant (stop : exp) =
  new a := m, k := n, s in
    (while !k > stop do ((if !k % 2 = 1 then s := !s + !a); a := 2 * !a; k := !k / 2)); !s
assert peasant 0 ~~ m * n
assert peasant 1 !~ m * n

-- Division by repeated subtraction.
assert new a := n, q in (while !a >= 7 do (a := !a - 7; q := !q + 1)); !q ~~ n / 7
assert new a := n, q in (while !a > 7 do (a := !a - 7; q := !q + 1)); !q !~ n / 7

-- The remainder by repeated subtraction. Both diverge when the divisor is zero.
assert new a := m, k := n in (while !a >= !k do a := !a - !k); !a ~~ m % n
assert new a := m, k := n in (while !k > 0 and !a >= !k do a := !a - !k); !a !~ m % n

-- Binary against linear search, in a sorted array of eight.
def linear =
  new a[8], i, key := m in
    (while !i < 8 do (a[!i] := (if !i = 0 then 0 else !a[!i - 1]) + n; i := !i + 1));
    i := 0;
    (while !i < 8 and !a[!i] < !key do i := !i + 1);
    !i
def binary (top : exp) =
  new a[8], i, key := m, lo, hi := top in
    (while !i < 8 do (a[!i] := (if !i = 0 then 0 else !a[!i - 1]) + n; i := !i + 1));
    (while !lo < !hi do
      new mid := (!lo + !hi) / 2 in if !a[!mid] < !key then lo := !mid + 1 else hi := !mid);
    !lo
assert linear ~~ binary 8
assert linear !~ binary 7

-- Binary against linear search, for a square root.
def root = new k := n, s in (while (!s + 1) * (!s + 1) <= !k do s := !s + 1); !s
def bisect (above : exp) =
  new k := n, lo, hi := !k + above in
    (while !lo + 1 < !hi do
      new mid := (!lo + !hi) / 2 in if !mid * !mid <= !k then lo := !mid else hi := !mid);
    !lo
assert root ~~ bisect 1
assert root !~ bisect 0

-- Euclid's algorithm, with a temporary or with two steps in a round.
def euclid = new a := m, k := n in (while !k != 0 do new t := !a % !k in a := !k; k := !t); !a
def euclid_twice (small : exp) =
  new a := m, k := n in
    (while !k != 0 do (a := !a % !k; if !a <= small then (a := !k; k := 0) else k := !k % !a)); !a
assert euclid ~~ euclid_twice 0
assert euclid !~ euclid_twice 1

-- Fibonacci numbers, with and without a temporary.
def fibonacci =
  new k := n, a, f := 1 in (while !k > 0 do new t := !a + !f in a := !f; f := !t; k := !k - 1); !a
assert fibonacci
    ~~ new k := n, i, a, f := 1 in (while !i < !k do (f := !a + !f; a := !f - !a; i := !i + 1)); !a
assert fibonacci
    !~ new k := n, i, a, f := 1 in
      (while !i < !k do (f := (!a + !f) % 18446744073709551616; a := !f - !a; i := !i + 1)); !a

-- Horner's rule.
assert new t := n in 3 * !t * !t * !t + 2 * !t * !t + 5
    ~~ new t := n in ((3 * !t + 2) * !t) * !t + 5
assert new t := n in !t * !t - 2 * !t + 1 !~ new t := n in (!t - 1) * (!t - 1)

-- A midpoint that cannot overflow.
assert new lo := m, hi := !lo + n in (!lo + !hi) / 2
    ~~ new lo := m, hi := !lo + n in !lo + (!hi - !lo) / 2
assert new lo := m, hi := n in (!lo + !hi) / 2 !~ new lo := m, hi := n in !lo + (!hi - !lo) / 2

-- Division by three as a multiplication and a shift, which is exact for 16 bits.
assert n % 65536 / 3 ~~ n % 65536 * 43691 / 131072
assert n / 3 !~ n * 43691 / 131072
