-- Pairs that differ in one corner only, where trying small numbers would never look.
given e, n : exp
given c : comm
given x : var
given p : comm -o comm
given r : exp -o comm

-- Only at a large number.
assert if e = 1000003 then diverge !~ if e then skip else skip
assert if 7 * e + 5 = 123456789012345678901234567895 then diverge !~ if e then skip else skip
assert new a := e in if !a * !a = 1000006000009 then diverge !~ if e then skip else skip
assert new a := e, k := n in if !a + !k = 5000000 and !a - !k = 1234568 then diverge
    !~ new a := e, k := n in skip
assert new a := e in if !a % 1009 = 7 and !a % 1013 = 11 then 0 else !a !~ e
assert new a in r (a := !a + e; !a) !~ new a in r (a := (!a + e) % 4294967296; !a)

-- Only at zero.
assert new a := e in !a - 1 + 1 !~ e
assert new a := e in !a / !a !~ new a := e in 1
assert new k := n in (c; k := !k - 1; while !k > 0 do (c; k := !k - 1))
    !~ new k := n in while !k > 0 do (c; k := !k - 1)

-- Only in termination.
assert new k := n in while !k > 0 do (if !k != 70001 then k := !k - 1) !~ new k := n in skip
assert new k := n in while !k > 999999 do k := !k + 1 !~ new k := n in skip
assert new k := n in (x := 1; while !k % 2 = 1 do k := !k + 2) !~ new k := n in x := 1

-- Only after many rounds.
assert new t in p (t := !t + 1; if !t = 300 then diverge) !~ p skip
assert new k := n, i, s in (while !i < !k do (i := !i + 1; if !i != 20000 then s := !s + 1)); !s
    !~ n
assert new k := n, s in (while !k > 0 do (s := (!s + 3) % 65536; k := !k - 1)); !s !~ 3 * n
