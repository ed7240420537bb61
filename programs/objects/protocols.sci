-- Objects that differ only after the client has made the right series of calls.
given alternating : {left : exp, right : exp} -o comm
given reading : {read : exp} -o comm
-- Hobbit cross-reentrancy-param-v3: only calls that alternate advance the count
assert new n, turn in alternating {
  left = ((if !turn = 0 then n := !n + 1); turn := 1; !n < 5),
  right = ((if !turn = 1 then n := !n + 1); turn := 0; !n < 5)
}
    !~ alternating {left = true, right = true}

-- Hobbit holik-file-lock-param-e-large: the same with a quota of a hundred
assert new quota := 100 in reading {read = (quota := !quota - 1; !quota > 0)}
    !~ reading {read = true}
