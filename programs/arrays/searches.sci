-- Searches in arrays of every size. Each claim is followed by a near miss.
given n, key : nat
given a, b : cell[n]

def find = new at := n in (for i in 0 .. n do if !a[i] = key then (at := i; break)); !at

-- With a flag, and no break.
assert find ~~ new at := n in (for i in 0 .. n do if !at = n and !a[i] = key then at := i); !at
assert find !~ new at := n in (for i in 0 .. n do if !a[i] = key then at := i); !at

-- The first match is the last one from the other end.
assert find ~~ new at := n in (for i in 0 .. n do if !a[n - 1 - i] = key then at := n - 1 - i); !at
assert find
    !~ new at := n in (for i in 0 .. n do if !a[n - 1 - i] = key then (at := n - 1 - i; break)); !at

-- With a sentinel, in a copy.
def guarded(last : nat) = new r[n + 1], i in
  (for j in 0 .. n do r[j] := !a[j]); r[n] := last; (while !r[!i] != key do i := !i + 1); !i
assert find ~~ guarded key
assert find !~ guarded 0

-- Whether there is a match, by counting.
assert find < n ~~ new k in (for i in 0 .. n do if !a[i] = key then k := !k + 1); !k > 0
assert find < n !~ new k in (for i in 0 .. n do if !a[i] = key then k := !k + 1); !k = 1

-- Equal arrays, with an early exit or without.
def same = new ok in (for i in 0 .. n do if !a[i] != !b[i] then ok := false); !ok
assert same ~~ new i in (while !i < n and !a[!i] = !b[!i] do i := !i + 1); !i = n
assert same !~ new i in (while !i < n and !a[!i] = !b[!i] do i := !i + 1); !i + 1 >= n

-- A palindrome needs only half the tests.
def mirrored(tests : nat) =
  new ok in (for i in 0 .. tests do if !a[i] != !a[n - 1 - i] then (ok := false; break)); !ok
assert mirrored n ~~ mirrored(n / 2)
assert mirrored n !~ mirrored((n - 1) / 2)

-- Copying a string, in one pass or after measuring it.
def length = new i in (while !a[!i] != 0 do i := !i + 1); !i
def copying = new i in (while !a[!i] != 0 do (b[!i] := !a[!i]; i := !i + 1)); b[!i] := 0
assert copying ~~ for i in 0 .. length + 1 do b[i] := !a[i]
assert copying !~ for i in 0 .. length do b[i] := !a[i]

-- What a filter keeps passes its test.
def filter = new k in (for i in 0 .. n do if !a[i] > key then (b[!k] := !a[i]; k := !k + 1)); !k
assert for i in 0 .. filter do if !b[i] <= key then diverge ~~ new k := filter in skip
assert for i in 0 .. filter do if !b[i] <= key + 1 then diverge !~ new k := filter in skip

-- The place of the least cell holds the least value.
def lowest = new at in (for i in 1 .. n do if !a[i] < !a[!at] then at := i); !at
assert !a[lowest]
    ~~ new low := !a[0] in (for i in 0 .. n do if !a[i] <= !low then low := !a[i]); !low
assert lowest !~ new at in (for i in 1 .. n do if !a[i] <= !a[!at] then at := i); !at

-- Order between neighbours is order between all.
def ordered = for i in 1 .. n do if !a[i - 1] > !a[i] then diverge
assert ordered ~~ for i in 0 .. n do for j in i .. n do if !a[i] > !a[j] then diverge
assert ordered !~ for i in 0 .. n do for j in i + 1 .. n do if !a[i] >= !a[j] then diverge

-- In an ordered array, bisection finds the first cell that is not below the key.
def bisect(step : nat) = new low, high := n in
  (while !low < !high do
    new mid := (!low + !high) / 2 in
      if !a[!mid] < key then low := !mid + 1 else high := !mid - step);
  !low
def scan = new i in (while !i < n and !a[!i] < key do i := !i + 1); !i
assert ordered; scan ~~ ordered; bisect 0
assert ordered; scan !~ ordered; bisect 1
