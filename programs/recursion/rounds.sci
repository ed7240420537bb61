-- Recursion that works on the way back, against loops that count.
given n : nat
given log : {open : comm, close : comm}
given send : nat -o comm
given r, s : cell

def brackets(k : nat) : comm = if k > 0 then (log.open; brackets(k - 1); log.close)
assert brackets n ~~ (for i in 0 .. n do log.open); for i in 0 .. n do log.close
assert brackets n !~ for i in 0 .. n do (log.open; log.close)

def mirror(k : nat) : comm = if k > 0 then (send k; mirror(k - 1); send k)
assert mirror n ~~ (for i in 0 .. n do send(n - i)); for i in 0 .. n do send(i + 1)
assert mirror n !~ (for i in 0 .. n do send(n - i)); for i in 0 .. n do send(n - i)

-- Who is left in a circle of k, if every third one goes.
def survivor(k : nat) : exp = if k <= 1 then 0 else (survivor(k - 1) + 3) % k
assert survivor n ~~ new t in (for i in 2 .. n + 1 do t := (!t + 3) % i); !t
assert survivor n !~ new t in (for i in 2 .. n do t := (!t + 3) % i); !t

def flip(k : nat) : comm = if k > 0 then new t := !r in (r := !s; s := !t; flip(k - 1))
assert flip(2 * n) ~~ skip
assert flip(3 * n) !~ skip
