-- Small arrays whose cells change their meaning as an index moves round.
given filling : {push : nat -o comm, pop : exp} -o comm
given storing : {put : nat -o nat -o comm, get : nat -o exp} -o comm

def shifting = new first, second, third, count in filling {
  push v = (if !count = 0 then first := v else if !count = 1 then second := v
  else if !count = 2 then third := v else diverge); count := !count + 1,
  pop = if !count = 0 then 0 else new t := !first in
    first := !second; second := !third; count := !count - 1; !t
}
def ring (room : nat) = new q[3], put, got in filling {
  push v = if !put - !got = room then diverge else (q[!put % 3] := v; put := !put + 1),
  pop = if !put = !got then 0 else new t := !q[!got % 3] in got := !got + 1; !t
}
assert shifting ~~ ring 3
assert shifting !~ ring 4

def direct = new a[4] in storing {put k v = a[k] := v, get k = !a[k]}
def cached (flush : nat) = new a[4], key, held in storing {
  put k v = (if k >= 4 then diverge); (if flush = 1 then a[!key] := !held); key := k; held := v,
  get k = if k = !key then !held else !a[k]
}
assert direct ~~ cached 1
assert direct !~ cached 0
