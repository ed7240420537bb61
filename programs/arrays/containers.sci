-- One data structure, kept in an array of any size in two ways.
type Container = {push : nat -o comm, pop : exp, size : exp}
type Table = {put : nat -o nat -o comm, get : nat -o exp}
given n : nat
given filling : Container -o comm
given storing : Table -o comm

def upwards = new s[n], k in
  filling {
    push v = s[!k] := v; k := !k + 1,
    pop = if !k = 0 then 0 else (k := !k - 1; !s[!k]),
    size = !k
  }
assert upwards
    ~~ new s[n], free := n in
      filling {
        push v = if !free = 0 then diverge else (free := !free - 1; s[!free] := v),
        pop = if !free = n then 0 else (free := !free + 1; !s[!free - 1]),
        size = n - !free
      }
assert upwards
    !~ new s[n], free := n in
      filling {
        push v = free := !free - 1; s[!free] := v,
        pop = if !free = n then 0 else (free := !free + 1; !s[!free - 1]),
        size = n - !free
      }
assert upwards
    ~~ new s[n + 1], k in
      filling {
        push v = k := !k + 1; s[!k] := v,
        pop = if !k = 0 then 0 else (k := !k - 1; !s[!k + 1]),
        size = !k
      }
assert upwards
    ~~ new s[n], k in
      filling {
        push v = s[!k] := v; k := !k + 1,
        pop = if !k = 0 then 0 else (k := !k - 1; new t := !s[!k] in s[!k] := 0; !t),
        size = !k
      }

def direct = new a[n] in storing {put k v = a[k] := v, get k = !a[k]}
assert direct
    ~~ new a[n] in
      storing {
        put k v = if k < n then a[n - 1 - k] := v else diverge,
        get k = if k < n then !a[n - 1 - k] else diverge
      }
assert direct !~ new a[n] in storing {put k v = a[n - 1 - k] := v, get k = !a[n - 1 - k]}
assert direct ~~ new a[n + 1] in storing {put k v = a[k + 1] := v, get k = !a[k + 1]}

def ring = new q[n], head, count in
  filling {
    push v = (if !count = n then diverge);
      (if !head + !count < n then q[!head + !count] := v else q[!head + !count - n] := v);
      count := !count + 1,
    pop = if !count = 0 then 0 else new t := !q[!head] in
      head := (if !head + 1 = n then 0 else !head + 1); count := !count - 1; !t,
    size = !count
  }
assert ring ~~ new q[n], head, tail, count in
  filling {
    push v = (if !count = n then diverge); q[!tail] := v;
      tail := (if !tail + 1 = n then 0 else !tail + 1); count := !count + 1,
    pop = if !count = 0 then 0 else new t := !q[!head] in
      head := (if !head + 1 = n then 0 else !head + 1); count := !count - 1; !t,
    size = !count
  }
assert ring !~ new q[n], head, tail, count in
  filling {
    push v = (if !count = n then diverge); q[!tail] := v;
      tail := (if !tail + 2 >= n then 0 else !tail + 1); count := !count + 1,
    pop = if !count = 0 then 0 else new t := !q[!head] in
      head := (if !head + 1 = n then 0 else !head + 1); count := !count - 1; !t,
    size = !count
  }
