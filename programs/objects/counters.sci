-- Objects with hidden state, each handed to a client that we know nothing about.
type Counter = {inc : comm, get : exp}
type Stack = {push : nat -o comm, pop : exp}
type Switch = {flip : comm, on : exp}
given counting : Counter -o comm
given stacking : Stack -o comm
given switching : Switch -o comm

def plain = new n in counting {inc = n := !n + 1, get = !n}
def doubled = new n in counting {inc = n := !n + 2, get = !n / 2}
def batched =
  new n, owed in counting {inc = owed := !owed + 1, get = (n := !n + !owed; owed := 0; !n)}
def forgetful = new n in counting {inc = n := !n + 1, get = new old := !n in n := 0; !old}
assert plain ~~ doubled
assert plain ~~ batched
assert plain !~ forgetful

assert new b := 1 in switching {flip = b := 1 - !b, on = !b}
    ~~ new n in switching {flip = n := !n + 1, on = !n % 2 = 1}

-- Stacks of at most two numbers: in an array, in two variables, and a queue by mistake.
def indexed = new a[2], top in stacking {
  push v = (a[!top] := v; top := !top + 1),
  pop = if !top = 0 then diverge else (top := !top - 1; !a[!top])
}
def shifting = new first, second, size in stacking {
  push v = if !size = 2 then diverge else (second := !first; first := v; size := !size + 1),
  pop = if !size = 0 then diverge else new v := !first in first := !second; size := !size - 1; !v
}
def queue = new a[2], front, back in stacking {
  push v = (a[!back] := v; back := !back + 1),
  pop = if !front = !back then diverge else (front := !front + 1; !a[!front - 1])
}
assert indexed ~~ shifting
assert indexed !~ queue

-- One object has one history; two identifiers have one each.
assert \o : {a : comm, b : comm}. o.a; o.b !~ \o : {a : comm, b : comm}. o.b; o.a
assert \a b : comm. a; b ~~ \a b : comm. b; a
assert \o : Counter. {get = o.get, inc = o.inc} ~~ \o : Counter. o
assert {a = skip, b = diverge}.a => skip
assert new n in let o = {inc = n := !n + 1, get = !n} in o.inc; o.inc; o.get => 2
def constant(k : nat) = {inc = skip, get = k}
assert constant(3).get + (constant 4).get => 7
assert new r in let bump = r := !r + 1 in bump; bump; !r => 2
