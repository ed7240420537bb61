-- Ordinary variables, numbers by value, and shared reading.
given n : nat
given x, y : cell
given e : exp
given f : exp -o exp -o comm

assert x := 1; x := 2 ~~ x := 2
assert x := !x ~~ skip
assert new t := !x in x := !y; y := !t ~~ x := !x + !y; y := !x - !y; x := !x - !y
assert x := !y; y := !x !~ new t := !x in x := !y; y := !t
assert for i in 0 .. n do x := !x + 2 ~~ x := !x + 2 * n
assert for i in 0 .. n do x := !x + i ~~ x := !x + n * (n - 1) / 2
assert while !x > 0 do (x := !x - 1; y := !y + 1) ~~ y := !y + !x; x := 0
assert if !x = 0 then diverge <~ skip
assert skip !<~ if !x = 0 then diverge

assert f (!x) (!x) ~~ new a := !x, b := !x in f (!a) (!b)
assert (y := !x) || (new t in t := !x) ~~ y := !x

def twice(v : nat) = v + v
def twiceByName(v : exp) = v + v
assert twice e ~~ 2 * e
assert twiceByName e !~ 2 * e
assert twice(twice n) ~~ 4 * n
assert (\(v : nat). skip) diverge ~~ diverge
assert new t in (\(a : nat, b : nat). 10 * a + b)((t := !t + 1; !t), (t := !t + 1; !t)) => 21

assert for i in 0 .. 9 do (if i = n then break; x := !x + 1) ~~ x := !x + (if n < 9 then n else 9)
assert new k in (while true do (k := !k + 1; if !k = 7 then break)); !k => 7
assert new k := 3, s in (for i in 0 .. !k do (k := !k + 1; s := !s + 1)); !s => 3
