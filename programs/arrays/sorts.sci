-- Sorts of arrays of every size. Each claim is followed by a near miss.
given n : nat
given a : cell[n]

def swap(i : nat, j : nat) = new t := !a[i] in a[i] := !a[j]; a[j] := !t

def insertion(floor : nat) = for i in 1 .. n do new x := !a[i], j := i in
  (while !j > floor and !a[!j - 1] > !x do (a[!j] := !a[!j - 1]; j := !j - 1)); a[!j] := !x
def selection(skipped : nat) = for i in 0 .. n do new low := i in
  (for j in i + 1 + skipped .. n do if !a[j] < !a[!low] then low := j); swap(i, !low)
def bubble(spared : nat) =
  for i in spared .. n do for j in 1 .. n - i do if !a[j - 1] > !a[j] then swap(j - 1, j)
def until_calm(first : nat) = new again := true in while !again do (
  again := false;
  for i in first .. n do if !a[i - 1] > !a[i] then (swap(i - 1, i); again := true))
def sinking(floor : nat) = for i in 1 .. n do new j := i in
  while !j > floor and !a[!j - 1] > !a[!j] do (swap(!j - 1, !j); j := !j - 1)
def exchange(skipped : nat) =
  for i in 0 .. n do for j in i + 1 + skipped .. n do if !a[j] < !a[i] then swap(i, j)
def gnome(floor : nat) = new i in while !i < n do
  if !i <= floor or !a[!i - 1] <= !a[!i] then i := !i + 1 else (swap(!i - 1, !i); i := !i - 1)

assert insertion 0 ~~ selection 0
assert insertion 1 !~ selection 0

assert bubble 0 ~~ insertion 0
assert bubble 1 !~ insertion 0

assert until_calm 1 ~~ sinking 0
assert until_calm 2 !~ sinking 0

assert exchange 0 ~~ selection 0
assert exchange 1 !~ selection 0

assert gnome 0 ~~ bubble 0
assert gnome 1 !~ bubble 0

-- To sort twice is to sort once.
assert insertion 0; bubble 0 ~~ insertion 0
assert insertion 1; bubble 1 !~ insertion 1
