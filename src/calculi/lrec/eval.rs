//! The reference semantics: Table 5, by name and by value. The paper gives no big-step rules for
//! `iter` and `min`, so theirs are read off their reductions as Rec1 and Rec2 are.

use super::term::{Term, TermForm};
use crate::calculi::rewriting::{Conclusion, Deriver, Halt, Rules, brief};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CallBy {
    Name,
    Value,
}

impl Rules for CallBy {
    type Term = Term;

    fn apply(
        &mut self,
        goal: &Term,
        deriver: &mut Deriver<Self>,
    ) -> Result<Conclusion<Term>, Halt> {
        use TermForm::*;
        const TYPED: &str = "checked terms do not go wrong";
        let (rule, last_premise) = match goal.unfolded().form() {
            Apply(s, t) => {
                deriver.by("App");
                let function = deriver.evaluate(self, s)?;
                let Lambda(_, u) = function.unfolded().form() else { unreachable!("{TYPED}") };
                let argument =
                    if *self == CallBy::Value { deriver.evaluate(self, t)? } else { t.clone() };
                ("App", u.with(&[&argument]))
            }
            Let([x, y], t, u) => {
                deriver.by("Let");
                let pair = deriver.evaluate(self, t)?;
                let [t1, t2] = pair.components().expect(TYPED).map(Term::clone);
                ("Let", Term::lambda(x, Term::lambda(y, u.clone())).apply(t1).apply(t2))
            }
            Rec([t, u, v, w]) => {
                deriver.by("Rec");
                let pair = deriver.evaluate(self, t)?;
                let [t1, t2] = pair.components().expect(TYPED);
                match deriver.evaluate(self, t1)?.predecessor() {
                    None => ("Rec1", u.clone()),
                    Some(t) => {
                        let next = w.clone().apply(Term::pair(t, t2.clone()));
                        (
                            "Rec2",
                            v.clone().apply(Rec([next, u.clone(), v.clone(), w.clone()]).into()),
                        )
                    }
                }
            }
            Iter([t, u, v]) => {
                deriver.by("Iter");
                match deriver.evaluate(self, t)?.predecessor() {
                    None => ("Iter1", u.clone()),
                    Some(t) => ("Iter2", v.clone().apply(Iter([t, u.clone(), v.clone()]).into())),
                }
            }
            Min([t, u, f]) => {
                deriver.by("Min");
                let next = u.clone().succ();
                match deriver.evaluate(self, t)?.predecessor() {
                    None => ("Min1", u.clone()),
                    Some(_) => {
                        ("Min2", Min([f.clone().apply(next.clone()), next, f.clone()]).into())
                    }
                }
            }
            _ => {
                deriver.by("Val");
                return Ok(Conclusion::Value(goal.clone()));
            }
        };
        deriver.by(rule);
        Ok(Conclusion::As(last_premise))
    }

    fn same(a: &Term, b: &Term) -> bool {
        a.same(b)
    }

    fn show(&self, term: &Term) -> String {
        brief(term)
    }
}
