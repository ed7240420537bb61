-- Recursion over finite data, where no summary is needed.
given n, m : nat
given c : comm
given more : exp
given x : var
given r : cell

def fib(k : nat) : exp = if k < 2 then k else fib(k - 1) + fib(k - 2)
def iterated(k : nat) =
  new a, b := 1 in (for i in 0 .. k do new t := !a + !b in a := !b; b := !t); !a
-- Each call is run once, so this takes 200 calls, not 2 to the 139.
assert fib n ~~ iterated n with modulus 200
assert fib n !~ if n = 20 then 1 else iterated n with modulus 200

-- Wrapping round decides whether it returns.
def spin(k : nat) : exp = if k = 3 then 0 else spin(k + 2) + 1
def spinning = new v := spin n in skip
assert spinning ~~ if n % 2 = 0 then diverge with modulus 16
assert spinning ~~ skip with modulus 15
assert spinning !~ skip with modulus 16

def mix(a : nat, b : nat) : comm = if a > 0 then (r := !r * b + a; mix(a - 1, !r); r := !r + b)
assert mix(n, m); r := !r + 1 ~~ mix(n, m); r := !r + 8 with modulus 7

-- Between two exchanges, a recursion is one step of an automaton.
assert while more do x := fib(!x) ~~ while more do x := iterated(!x) with modulus 8

-- With a use of a `given` at every depth there is no finite automaton, and it takes induction.
def afterwards : comm = if more then (afterwards; c)
assert afterwards ~~ while more do c with modulus 2
