-- Three ways to take a number into the largest so far, `top`, and the second largest, `next`.
given top, next : cell
given n : nat

def careful = if n > !top then (next := !top; top := n) else if n > !next then next := n
def hasty = if n > !top then (top := n; next := !top) else if n > !next then next := n
def stepwise =
  (if n > !next then next := n); if !next > !top then new t := !top in top := !next; next := !t

assert careful !~ hasty
assert if !next <= !top then careful ~~ if !next <= !top then stepwise
