-- Each pair is equivalent while nothing interferes. Some survive aliasing, and some do not.
given x, y : cell
given c, d : comm

def viaTemporary = new t := !x in x := !y; y := !t
def viaSums = x := !x + !y; y := !x - !y; x := !x - !y
assert viaTemporary ~~ viaSums
assert viaTemporary !~ viaSums with algol

assert c; d ~~ d; c
assert c; d !~ d; c with algol

assert x := 1; c; !x ~~ x := 1; c; 1
assert x := 1; c; !x !~ x := 1; c; 1 with algol

assert x := 1; y := 1 ~~ y := 1; x := 1 with algol
assert x := 0; y := 1 !~ y := 1; x := 0 with algol
assert new t := 1 in c; !t ~~ c; 1 with algol
assert x := 0; x := 1; c ~~ x := 1; c with algol
assert x := 5; c; if !x = 5 then diverge !~ x := 5; c with algol
