-- The read-write orders: exercises.
-- Change the definitions until every claim passes. Leave the claims as they are.

given x : var
given times : nat

def expect (v : var) (n : exp) = if !v = n then skip else diverge

-- (a) Find a term that is strictly above this one.
def lower = expect x 1; x := 2
def upper = x := 2

assert lower <~ upper
assert upper !<~ lower

-- (b) Write a context that terminates with `x := 3`, and not with `expect x 3`.
def tester (m : var -o comm) = new v := 3 in m v

assert tester (\v. v := 3) => skip
assert tester (\v. expect v 3) ~~ diverge

-- (c) A variable can count its uses, although it cannot tell a read from a write. Count them.
def touches (m : var -o comm) = new v in m v; !v

assert touches (\v. for i in 0 .. times do v := 7) ~~ times
assert touches (\v. for i in 0 .. times do v := !v) ~~ 2 * times
