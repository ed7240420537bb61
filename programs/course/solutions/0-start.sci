-- A first counterexample: solutions.

given x, y : var

-- Copy x to y, and then set x to 0. No third variable is needed.
def move = y := !x; x := 0

assert move ~~ new t := !x in x := 0; y := !t with no new in move
assert move !~ x := 0; y := !x
