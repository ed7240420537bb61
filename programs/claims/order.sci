-- Approximation: `M <~ N` when every context that terminates with M terminates with N.
given x : var
given c, d : comm
given e : exp
given f : var -o comm
given p, q : comm -o comm
given cell : exp -o var

-- A context that accepts read(n) accepts write(n) too, but not conversely.
def reads3 = if !x = 3 then skip else diverge
assert reads3 <~ x := 3 with values 5, length 6
assert reads3 <~ x := 3
assert x := 3 !<~ reads3

-- The number must be the same one, for every number that the left term lets through.
assert reads3 !<~ x := 4
assert if !x > 0 then skip else diverge !<~ x := 1

-- It may be any number, and the proof is then for all of them.
assert if e = !x then skip else diverge <~ x := e
assert if !x = e then c else diverge <~ x := e; c
assert if !x = (x := 0; 1) then skip else diverge !<~ x := (x := 0; 1)

-- So too for a variable that takes arguments, and gives its number only after using them.
assert if !(cell (c; 1)) = 2 then d else diverge <~ d; cell (c; 1) := 2
assert if !(cell (c; 1)) = 2 then d else diverge !<~ d; cell (c; 1) := 1

-- `diverge` is below everything, and doing less is not approximation.
assert diverge <~ c with values 3, length 6
assert c !<~ diverge
assert skip !<~ c

-- A guard only removes traces.
def guarded = new y in (f y; if !y = 0 then skip else diverge)
assert guarded <~ new y in f y with values 3, length 6
assert guarded <~ new y in f y
assert new y in f y !<~ guarded
assert new n in p (n := !n + 1); if !n < 40 then skip else diverge <~ p skip
assert p skip !<~ new n in p (n := !n + 1); if !n < 40 then skip else diverge

-- With a bound on values alone, a claim is about every length: here, with the loops swapped.
def evenly = new odd in p (c; odd := 1 - !odd); if !odd = 0 then q d else diverge
assert evenly <~ q d; p c with values 2
assert q d; p c !<~ evenly

-- A loop on the left may run for ever, and one on the right may not.
def halving = new k := e in while !k != 1 do k := !k - 2
assert halving <~ if e then skip
assert if e then skip !<~ halving
assert new k := e in while !k > 1 do if !k % 2 = 0 then k := !k / 2 else k := 3 * !k + 1
    <~ if e then skip
assert new k := e in while !k != 0 do (c; k := !k + 1) <~ if e then skip else d
assert new k := e in if !k = 1000003 then c !<~ if e then skip

-- The number that is read need not be a constant.
assert new k := e in if !x = !k then skip else diverge <~ x := e
assert new k := e in if !x = !k then skip else diverge !<~ x := e + 1
