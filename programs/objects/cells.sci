-- Storage cells behind an interface, each handed to an unknown client.
type Cell = {put : nat -o comm, get : exp}
type Pair = {load : nat -o nat -o comm, first : exp, second : exp}
given user : Cell -o comm
given two : {putA : nat -o comm, getA : exp, putB : nat -o comm, getB : exp} -o comm
given pairing : Pair -o comm
def plain = new held in user {put v = held := v, get = !held}
-- Hobbit cell-2: two slots are written in turn, and a flag remembers the newer
assert plain ~~ new odd, even, turn in user {
  put v = (turn := 1 - !turn; if !turn = 1 then odd := v else even := v),
  get = if !turn = 1 then !odd else !even
}

-- Hobbit meyer-sieber-e3: two cells change places behind their four methods
assert new a, b in two {putA v = a := v, getA = !a, putB v = b := v, getB = !b}
    ~~ new a, b in two {putA v = b := v, getA = !b, putB v = a := v, getB = !a}
