-- Counters, switches and accumulators. Where the source negates an integer, the claim counts modulo a number.
given counting : {tick : comm, total : exp} -o comm
given adding : {add : nat -o exp} -o comm
given switching : {press : comm, pressed : exp} -o comm
given watching : {feed : nat -o exp} -o comm
given stepping : {step : comm} -o comm
given locking : {around : comm -o comm, total : exp} -o comm
-- SyTeCi ri, Hobbit syteci-rep-ind: counting up, or counting down and negating
assert new up in counting {tick = up := !up + 1, total = !up}
    ~~ new down in counting {tick = down := !down + 7, total = 7 * !down} with modulus 8

-- Hobbit pitts-1-2 (Pitts, Operational semantics and program equivalence): a running sum, or its negation
assert new sum in adding {add v = (sum := !sum + v; !sum)}
    ~~ new owed in adding {add v = (owed := !owed + 4 * v; 4 * !owed)} with modulus 5

-- Hobbit sigma-gc-equiv: are the last two inputs both odd? One side remembers the opposite
assert new wasOdd := true in
  watching {feed v = new before := !wasOdd in wasOdd := v - v / 2 * 2 != 0; !wasOdd and !before}
    ~~ new wasEven := false in
      watching {feed v =
        new before := not !wasEven in wasEven := not v % 2 = 1; not !wasEven and !before}

-- Hobbit stateful-args-ineq: counting down never reaches two
assert (new n in stepping {step = n := !n + 1}; !n = 2)
    !~ (new n in stepping {step = n := !n - 1}; !n = 2)
