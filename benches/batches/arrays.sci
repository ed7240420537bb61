-- Everyday array code. Each claim is followed by a near miss.
given n, m : nat
given a, b, c : cell[n]
def swap(i : nat, j : nat) = new t := !a[i] in a[i] := !a[j]; a[j] := !t

def largest(from : nat) = new s in (for i in from .. n do if !a[i] > !s then s := !a[i]); !s
def largestBackwards =
  new s, i := n in (while !i > 0 do (i := !i - 1; if !a[!i] >= !s then s := !a[!i])); !s
assert largest 0 ~~ largestBackwards
assert largest 1 !~ largestBackwards

def dot(from : nat) = new s in (for i in from .. n do s := !s + !a[i] * !b[i]); !s
def dotInTwo =
  new t[n], s in
    (for i in 0 .. n do t[i] := !b[i] * !a[i]); (for i in 0 .. n do s := !s + !t[i]); !s
assert dot 0 ~~ dotInTwo
assert dot 1 !~ dotInTwo

def zeros = new s in (for i in 0 .. n do if !a[i] = 0 then s := !s + 1); !s
def others(k : nat) = new s in (for i in 0 .. n do if !a[i] > k then s := !s + 1); !s
assert zeros ~~ n - others 0
assert zeros !~ n - others 1

def sums = for i in 1 .. n do a[i] := !a[i] + !a[i - 1]
def differences(k : nat) = for i in k .. n do a[n - i] := !a[n - i] - !a[n - i - 1]
assert sums; differences 1 ~~ skip
assert sums; differences 2 !~ skip

def rotated = if n > 0 then new t := !a[0] in (for i in 1 .. n do a[i - 1] := !a[i]); a[n - 1] := !t
assert rotated ~~ for i in 1 .. n do swap(i - 1, i)
assert rotated !~ for i in 1 .. n do swap(0, i)

def palindrome(to : nat) =
  new ok in (for i in 0 .. to do if !a[i] != !a[n - 1 - i] then ok := 1); !ok
assert palindrome n ~~ palindrome(n / 2)
assert palindrome n !~ palindrome(n / 3)

def last = new at := n in (for i in 0 .. n do if !a[i] = m then at := i); !at
def lastFromTheEnd(k : nat) =
  new at := n in (for i in k .. n do if !a[n - 1 - i] = m then (at := n - 1 - i; break)); !at
assert last ~~ lastFromTheEnd 0
assert last !~ lastFromTheEnd 1

def unswitched(k : nat) =
  if m > k then (for i in 0 .. n do a[i] := !b[i]) else (for i in 0 .. n do a[i] := !c[i])
assert unswitched 0 ~~ for i in 0 .. n do if m > 0 then a[i] := !b[i] else a[i] := !c[i]
assert unswitched 1 !~ for i in 0 .. n do if m > 0 then a[i] := !b[i] else a[i] := !c[i]

def stencil = for i in 1 .. n - 1 do b[i] := !a[i - 1] + !a[i] + !a[i + 1]
def sliding(k : nat) =
  if n > 2 then
    new p := !a[0], q := !a[k] in
      for i in 1 .. n - 1 do new z := !a[i + 1] in b[i] := !p + !q + !z; p := !q; q := !z
assert stencil ~~ sliding 1
assert stencil !~ sliding 0

def byParity(k : nat) =
  (for i in 0 .. (n + 1) / 2 do a[2 * i] := !b[2 * i] + 1);
  for i in k .. n / 2 do a[2 * i + 1] := !b[2 * i + 1] + 1
assert byParity 0 ~~ for i in 0 .. n do a[i] := !b[i] + 1
assert byParity 1 !~ for i in 0 .. n do a[i] := !b[i] + 1

def tiled(k : nat) =
  for t in 0 .. (n + k) / 4 do
    for j in 0 .. 4 do if 4 * t + j < n then a[4 * t + j] := 2 * !a[4 * t + j]
assert tiled 3 ~~ for i in 0 .. n do a[i] := !a[i] + !a[i]
assert tiled 2 !~ for i in 0 .. n do a[i] := !a[i] + !a[i]

def exchange = for i in 0 .. n do new t := !a[i] in a[i] := !b[i]; b[i] := !t
def exchangeWhole(k : nat) =
  new t[n] in
    (for i in 0 .. n do t[i] := !a[i]);
    (for i in 0 .. n do a[i] := !b[i]);
    for i in k .. n do b[i] := !t[i]
assert exchange ~~ exchangeWhole 0
assert exchange !~ exchangeWhole 1

def quadratic(k : nat) =
  for i in 0 .. n do new s in (for j in 0 .. i + k do s := !s + !a[j]); b[i] := !s
def running = new s in for i in 0 .. n do (s := !s + !a[i]; b[i] := !s)
assert quadratic 1 ~~ running
assert quadratic 0 !~ running

def isSorted = new ok in (for i in 1 .. n do if !a[i - 1] > !a[i] then (ok := 1; break)); !ok
def allPairs(k : nat) =
  new ok in (for i in 0 .. n do for j in i + k .. n do if !a[i] > !a[j] then ok := 1); !ok
assert isSorted ~~ allPairs 1
assert isSorted !~ allPairs 2

assert (for i in 0 .. n do a[i] := i); new s in (for i in 0 .. n do s := !s + !a[i]); 2 * !s
    ~~ (for i in 0 .. n do a[i] := i); n * (n - 1)
assert (for i in 0 .. n do a[i] := i); new s in (for i in 0 .. n do s := !s + !a[i]); 2 * !s
    !~ (for i in 0 .. n do a[i] := i); n * n

def table(k : nat) =
  new t[n + 2] in t[k] := 1; (for i in 2 .. n + 2 do t[i] := !t[i - 1] + !t[i - 2]); !t[n]
def twoCells = new p, q := 1 in (for i in 0 .. n do new z := !p + !q in p := !q; q := !z); !p
assert table 1 ~~ twoCells
assert table 0 !~ twoCells

def compact(k : nat) =
  new j in (for i in 0 .. n do if !a[i] > k then (b[!j] := !a[i]; j := !j + 1)); !j
def compactSkipping =
  new i, j in
    (while !i < n do (if !a[!i] != 0 then (j := !j + 1; b[!j - 1] := !a[!i]); i := !i + 1)); !j
assert compact 0 ~~ compactSkipping
assert compact 1 !~ compactSkipping

def least = new at in (for i in 1 .. n do if !a[i] < !a[!at] then at := i); !a[!at]
def leastValue(k : nat) = new v := !a[0] in (for i in k .. n do if !a[i] < !v then v := !a[i]); !v
assert least ~~ leastValue 1
assert least !~ leastValue 2

def reverse = new i, j := n in while !i + 1 < !j do (j := !j - 1; swap(!i, !j); i := !i + 1)
assert reverse
    ~~ new t[n] in (for i in 0 .. n do t[i] := !a[n - 1 - i]); for i in 0 .. n do a[i] := !t[i]
assert reverse !~ for i in 0 .. n do a[i] := !a[n - 1 - i]

def histogram(k : nat) =
  new h[3] in (for i in 0 .. n do h[!a[i] % 3] := !h[!a[i] % 3] + 1); !h[0] + !h[1] + k * !h[2]
assert histogram 1 ~~ n
assert histogram 0 !~ n

def horner = new s in (for i in 0 .. n do s := 2 * !s + !a[i]); !s
def weights(k : nat) =
  new s, p := k in (for i in 0 .. n do (s := !s + !p * !a[n - 1 - i]; p := 2 * !p)); !s
assert horner ~~ weights 1
assert horner !~ weights 2

def twoSums(k : nat) =
  new s, t in
    (for i in 0 .. m do if i < n then s := !s + !a[i]);
    (for i in m + k .. n do t := !t + !a[i]);
    !s + !t
assert twoSums 0 ~~ new s in (for i in 0 .. n do s := !s + !a[i]); !s
assert twoSums 1 !~ new s in (for i in 0 .. n do s := !s + !a[i]); !s
