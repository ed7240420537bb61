-- Changes of data representation, for every client. Each is followed by a near miss.
given e : exp
given r : exp -o comm
given v : var -o comm
given client : comm -o exp -o comm
given object : (exp -o exp) -o comm

-- Minutes and seconds, against seconds.
def seconds = new t in r (t := !t + 1; !t)
def clock (wrap : exp) =
  new m, s in r (s := !s + 1; (if !s = wrap then (s := 0; m := !m + 1)); 60 * !m + !s)
assert seconds ~~ clock 60
assert seconds !~ clock 59

-- A bit, against the parity of a counter.
assert new b in r (b := 1 - !b; !b) ~~ new t in r (t := !t + 1; !t % 2)
assert new b in r (b := 1 - !b; !b) !~ new t in r (t := !t + 1; !t % 1001 % 2)

-- A balance, against the totals paid in and out.
def balance = new t in object (\op. if op then (t := !t + 1; !t) else (t := !t - 1; !t))
assert balance
    ~~ new i, o in
      object (\op. if op then (i := !i + 1; !i - !o) else ((if !o < !i then o := !o + 1); !i - !o))
assert balance
    !~ new i, o in object (\op. if op then (i := !i + 1; !i - !o) else (o := !o + 1; !i - !o))

-- A counter that saturates, against one that is cut off when it is read.
def saturating = new t in r ((if !t < 255 then t := !t + 1); !t)
assert saturating ~~ new t in r (t := !t + 1; if !t < 255 then !t else 255)
assert saturating !~ new t in r (t := !t + 1; if !t <= 256 then !t else 255)

-- An interval as its ends, or as a start and a length.
def ends =
  new lo, hi in
    object (\op.
      new a := op in
        if !a % 2 then (lo := !lo + !a; hi := !hi + !a; !lo) else (hi := !hi + !a; !hi))
assert ends
    ~~ new lo, len in
      object (\op.
        new a := op in if !a % 2 then (lo := !lo + !a; !lo) else (len := !len + !a; !lo + !len))
assert ends
    !~ new lo, len in
      object (\op. new a := op in if !a % 2 then (lo := !lo + !a; !lo) else (len := !a; !lo + !len))

-- Remembering the last answer.
def cubing = object (\a. new t := a in !t * !t * !t)
def cached (first : exp) =
  new key, value := first in
    object (\a. new t := a in (if !t != !key then (key := !t; value := !t * !t * !t)); !value)
assert cubing ~~ cached 0
assert cubing !~ cached 1

-- A delay of two as a shift register, or as a ring buffer.
def shifting = new p, q in object (\a. new t := !q in q := !p; p := a; !t)
def ring (size : exp) =
  new z[3], i in object (\a. new t := !z[!i] in z[!i] := a; i := (!i + 1) % size; !t)
assert shifting ~~ ring 2
assert shifting !~ ring 3

-- Two digits packed into one number.
def digits = new p, q in object (\a. q := !p; p := a % 10; !p + !q)
assert digits ~~ new w in object (\a. w := !w % 10 * 10 + a % 10; !w / 10 + !w % 10)
assert digits !~ new w in object (\a. w := !w * 10 + a % 10; !w / 10 + !w % 10)

-- A running maximum, by a test or by truncated subtraction.
def largest = new t in r (new a := e in (if !a > !t then t := !a); !t)
assert largest ~~ new t in r (t := !t + (e - !t); !t)
assert largest !~ new t in r (t := !t + e - !t; !t)
