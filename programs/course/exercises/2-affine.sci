-- The affine discipline: exercises.
-- Change the definitions until every claim passes. Leave the claims as they are.

given x : var
given count : exp
given task : comm

def add (a : var) (b : exp) = a := !a + b
def twice (c : comm) = c; c

-- (a) `add x (!x)` interferes. Double x with a call of `add` all the same, by way of a copy.
def double = add x 0

assert double ~~ new old := !x in x := !x + !old with no + * succ in double

-- (b) `\f c. f (f c)` interferes, but `twice` is closed and may be used at will. Use nothing else.
def four_times (c : comm) = twice c

assert four_times task ~~ task; task; task; task with no ; for while in four_times

-- (c) Evaluate e, and run c that often. A `while` loop's test and body may share what they like.
def repeat (e : exp) (c : comm) = c

assert repeat count task ~~ for i in 0 .. count do task with no for in repeat
