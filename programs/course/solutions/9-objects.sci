-- Objects: solutions.

type Switch = {flip : comm, on : exp}
type Meter = {add : nat -o comm, most : exp}
given switching : Switch -o comm
given metering : Meter -o comm

-- (a) This switch counts its flips for ever. Do with a variable that is only ever 0 or 1.
def small = new bit in switching {flip = bit := 1 - !bit, on = if !bit > 1 then diverge else !bit = 1}

assert small ~~ new n in switching {flip = n := !n + 1, on = !n % 2 = 1}

-- (b) This meter works out its answer when it is asked. Have the answer ready instead.
def eager = new top in metering {add v = if v > !top then top := v, most = !top}

assert eager ~~ new last, before in metering {
  add v = ((if !last > !before then before := !last); last := v),
  most = if !last > !before then !last else !before
}

-- (c) Write a client that ends with a switch that works, and not with one that sticks when it is on.
def check(s : Switch) = s.flip; s.flip; if s.on then diverge

assert new b in check {flip = b := 1 - !b, on = !b = 1} => skip
assert new b in check {flip = b := 1, on = !b = 1} ~~ diverge
