-- Tables and collections.
type Table = {at : nat -o exp}
type Set = {insert : nat -o comm, remove : nat -o comm, has : nat -o exp}
type Queue = {join : nat -o comm, serve : exp}
given table : Table
given viewing : Table -o comm
given collecting : Set -o comm
given queueing : Queue -o comm
def clipped(t : Table) : Table = {at i = if i < 10 then t.at i else 0}
def mirrored(t : Table) : Table = {at i = if i < 10 then t.at (9 - i) else 0}
-- Hobbit arrays-1: a table of ten, mirrored twice
assert viewing (clipped table) ~~ viewing (mirrored (mirrored table))

-- After Hoare, Proof of correctness of data representations: a small set as an unordered list, against its bit map
assert new items[3], size in collecting {
  insert v = if v >= 3 then diverge else new found := false in
    (for i in 0 .. !size do if !items[i] = v then (found := true; break));
    if not !found then (items[!size] := v; size := !size + 1),
  remove v =
    for i in 0 .. !size do
      if !items[i] = v then (size := !size - 1; items[i] := !items[!size]; break),
  has v =
    new found := false in
      (for i in 0 .. !size do if !items[i] = v then (found := true; break)); !found
}
    ~~ new member[3] in collecting {
      insert v = member[v] := 1,
      remove v = if v < 3 then member[v] := 0,
      has v = v < 3 and !member[v] = 1
    }
