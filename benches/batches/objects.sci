-- Two representations of one object, and ordinary memory.
type Stack = {push : nat -o comm, pop : exp, size : exp}
type Meter = {tick : comm, add : nat -o comm, read : exp, reset : comm}
given stacking : Stack -o comm
given metering : Meter -o comm
given x, y : cell
given a : cell[3]
given o : {get : exp, set : nat -o comm}
given n : nat
assert new s[3], k in
  stacking {
    push v = s[!k] := v; k := !k + 1,
    pop = if !k = 0 then 0 else (k := !k - 1; !s[!k]),
    size = !k
  }
    ~~ new s[3], free := 3 in
      stacking {
        push v = if !free = 0 then diverge else (free := !free - 1; s[!free] := v),
        pop = if !free = 3 then 0 else (free := !free + 1; !s[!free - 1]),
        size = 3 - !free
      }
assert new s[3], k in
  stacking {
    push v = s[!k] := v; k := !k + 1,
    pop = if !k = 0 then 0 else (k := !k - 1; !s[!k]),
    size = !k
  }
    ~~ new p, q, r, k in
      stacking {
        push v = (if !k = 3 then diverge); r := !q; q := !p; p := v; k := !k + 1,
        pop = new t := !p in p := !q; q := !r; r := 0; k := !k - 1; !t,
        size = !k
      }
assert new s[3], k in
  stacking {
    push v = s[!k] := v; k := !k + 1,
    pop = if !k = 0 then 0 else (k := !k - 1; !s[!k]),
    size = !k
  }
    !~ new p, q, r, k in
      stacking {
        push v = (if !k = 3 then diverge); r := !q; q := !p; p := v; k := !k + 1,
        pop = new t := !p in p := !q; q := !r; k := !k - 1; !t,
        size = !k
      }
def plain = new t in metering {tick = t := !t + 1, add v = t := !t + v, read = !t, reset = t := 0}
assert plain
    ~~ new t, base in
      metering {tick = t := !t + 1, add v = t := !t + v, read = !t - !base, reset = base := !t}
assert plain
    ~~ new lo, hi in
      metering {
        tick = lo := !lo + 1; if !lo = 10 then (lo := 0; hi := !hi + 1),
        add v = hi := !hi + (!lo + v) / 10; lo := (!lo + v) % 10,
        read = 10 * !hi + !lo,
        reset = lo := 0; hi := 0
      }
assert plain
    ~~ new t, pending in
      metering {
        tick = pending := !pending + 1,
        add v = for i in 0 .. v do t := !t + 1,
        read = t := !t + !pending; pending := 0; !t,
        reset = t := 0; pending := 0
      }
assert plain
    ~~ new t, cache, stale in
      metering {
        tick = t := !t + 2; stale := 1,
        add v = t := !t + 2 * v; stale := 1,
        read = (if !stale = 1 then (cache := !t / 2; stale := 0)); !cache,
        reset = t := 0; stale := 1
      }
assert plain
    !~ new t, cache, stale in
      metering {
        tick = t := !t + 2; stale := 1,
        add v = t := !t + 2 * v; stale := 1,
        read = (if !stale = 1 then (cache := !t / 2; stale := 0)); !cache,
        reset = t := 0
      }
assert o.set(1); o.set(2) !~ o.set(2)
assert for i in 0 .. n do o.set(o.get + 1)
    ~~ new k := n in while !k > 0 do (new v := o.get in o.set(1 + !v); k := !k - 1)
assert for i in 0 .. 3 do a[i] := !a[2 - i] !~ new t := !a[0] in a[0] := !a[2]; a[2] := !t
assert x := !x + !y; y := !x - !y; x := !x - !y ~~ new t := !x in x := !y; y := !t
assert a[n] := !x; y := !a[n] ~~ a[n] := !x; y := !x
