//! Laws of the encoded types and near misses of them, for the audit.

use fastrand::Rng;

/// Binders, and bodies of one type under them. Many of the bodies are equivalent.
const FAMILIES: [(&str, &[&str]); 6] = [
    (
        "\\t : !Bool. let !b = t in",
        &[
            "b [Nat] !0 !1",
            "b [Bool] !false !true [Nat] !1 !0",
            "b [Nat] !(b [Nat] !0 !2) !1",
            "b [Nat] !0 !(b [Nat] !1 !0)",
            "b [Nat] !0 !0",
            "0",
        ],
    ),
    (
        "\\s : Sum Nat Nat.",
        &[
            "succ (s [Nat] !(\\n. n) !pred)",
            "s [Nat] !succ !(\\n. succ (pred n))",
            "s [Sum Nat Nat] !(inr [Nat] [Nat]) !(inl [Nat] [Nat]) [Nat] !(\\n. succ (pred n)) !succ",
            "s [Nat] !succ !(\\n. n)",
            "s [Nat] !succ !succ",
        ],
    ),
    (
        "\\p : Product Nat Nat.",
        &[
            "succ (fst [Nat] [Nat] p)",
            "p [Nat] (inl [Nat -o Nat] [Nat -o Nat] succ)",
            "p [Nat] (inr [Nat -o Nat] [Nat -o Nat] succ)",
            "succ (snd [Nat] [Nat] p)",
        ],
    ),
    (
        "\\l : List Nat.",
        &[
            "fold [Nat] [Nat] !0 !plus l",
            "fold [Nat] [Nat] !0 !plus (fold [Nat] [List Nat] !(nil [Nat]) !(cons [Nat]) l)",
            "pred (fold [Nat] [Nat] !1 !plus l)",
            "fold [Nat] [Nat] !0 !(\\x r. plus (pred x) r) l",
            "fold [Nat] [Nat] !0 !times l",
        ],
    ),
    (
        "\\m n : Nat.",
        &[
            "plus m n",
            "plus n m",
            "let !k = promote n in m [Nat] !k !succ",
            "m [Nat -o Nat] !(\\k. k) !(\\g k. g (succ k)) n",
            "pred (plus (succ m) n)",
            "succ (plus (pred m) n)",
            "nat_case [Nat -o Nat] m !(\\k. k) !(\\j k. succ (plus j k)) n",
            "let !k = promote n in m [Tensor Nat Nat] !(tensor [Nat] [Nat] k 0) \
             !(\\p. p [Tensor Nat Nat] (\\a b. tensor [Nat] [Nat] b (succ a))) [Nat] plus",
        ],
    ),
    (
        "\\t : !Nat. let !n = t in",
        &[
            "n",
            "force [Nat] (promote n)",
            "force [Nat] (n [!Nat] !(!0) !(\\u. let !k = u in !(succ k)))",
            "(fix f : !Nat -o Nat. \\u. let !k = u in iszero k [Nat] !0 !(succ (f !(pred k)))) !n",
            "mod n 0",
            "mod n 2",
            "times 0 n",
            "minus n n",
            "0",
        ],
    ),
];

pub(super) fn specimens(rng: &mut Rng) -> [String; 2] {
    let (binders, bodies) = FAMILIES[rng.usize(..FAMILIES.len())];
    let first = rng.usize(..bodies.len());
    let second = (first + rng.usize(1..bodies.len())) % bodies.len();
    [first, second].map(|at| format!("{binders} {}", bodies[at]))
}
