//! Phrases that are compiled once and called from several places.

use hashbrown::HashMap;

use super::{Compiler, Env, Identity, Meaning, NOTHING, Request};
use crate::sci::language::term::Term;
use crate::sci::machine::builder::Builder;
use crate::sci::machine::{Expr, Instr, Label, Register, Test};
use crate::sci::semantics::ports::Signal;
use crate::support::Stop;

/// The one copy of a phrase, applied to certain arguments, for one kind of request.
struct Routine {
    entry: Label,
    exit: Label,
    /// The number written, or the answer.
    value: Register,
    /// Which of `returns` to go back to.
    slot: Register,
    returns: Vec<Label>,
}

#[derive(Default)]
pub(super) struct Routines {
    all: Vec<Routine>,
    by_key: HashMap<(Vec<Identity>, Signal), usize>,
}

impl<'a> Compiler<'a> {
    /// Calls the routine of a phrase with these arguments, which is compiled if it is new.
    pub(super) fn shared(
        &mut self,
        identity: Identity,
        term: &'a Term,
        env: &Env<'a>,
        stack: Vec<Meaning<'a>>,
        request: &Request,
    ) -> Result<Expr, Stop> {
        let key =
            (stack.iter().map(Meaning::identity).chain([identity]).collect(), request.signal());
        let routine = match self.routines().by_key.get(&key) {
            Some(known) => *known,
            None => self.routine(term, env, stack, request)?,
        };
        self.routines().by_key.insert(key, routine);
        Ok(self.call(routine, request))
    }

    fn routines(&mut self) -> &mut Routines {
        self.routines.get_or_insert_default()
    }

    /// A routine is never entered again while it runs: that would make its own expansion endless.
    fn routine(
        &mut self,
        term: &'a Term,
        env: &Env<'a>,
        stack: Vec<Meaning<'a>>,
        request: &Request,
    ) -> Result<usize, Stop> {
        let (caller, entry) = (self.code.here, self.code.label());
        let (value, slot) = (self.code.temporary(), self.code.temporary());
        self.code.here = entry;
        let request = match request {
            Request::Write(_) => Request::Write(self.code.hold(Expr::Register(value))),
            other => other.clone(),
        };
        let answer = self.phrase(term, env, stack, &request)?;
        if request.has_answer() {
            self.code.set(value, answer);
        }
        let exit = std::mem::replace(&mut self.code.here, caller);
        self.routines().all.push(Routine { entry, exit, value, slot, returns: Vec::new() });
        Ok(self.routines().all.len() - 1)
    }

    fn call(&mut self, index: usize, request: &Request) -> Expr {
        let back = self.code.label();
        let routine = &mut self.routines().all[index];
        let (Routine { entry, value, slot, .. }, site) = (&*routine, routine.returns.len() as u64);
        let (entry, value, slot) = (*entry, *value, *slot);
        routine.returns.push(back);
        if let Request::Write(held) = request {
            let written = self.code.release(held);
            self.code.set(value, written);
        }
        self.code.put(
            Instr::Set { register: slot, value: Expr::Constant(site.into()), next: entry },
            back,
        );
        self.code.note_change();
        if request.has_answer() { self.code.copy(Expr::Register(value)) } else { NOTHING }
    }

    pub(super) fn finish(mut self) -> Builder {
        for routine in self.routines.take().unwrap_or_default().all {
            self.code.here = routine.exit;
            dispatch(&mut self.code, routine.slot, 0, &routine.returns);
        }
        self.code
    }
}

/// Goes to the return that the slot numbers, counting from `first`, by binary search.
fn dispatch(code: &mut Builder, slot: Register, first: usize, returns: &[Label]) {
    if let [only] = returns {
        return code.put(Instr::Goto(*only), *only);
    }
    let (half, lower, upper) = (returns.len() / 2, code.label(), code.label());
    code.branch(
        Test::Less,
        Expr::Register(slot),
        Expr::Constant(((first + half) as u64).into()),
        lower,
        upper,
    );
    dispatch(code, slot, first, &returns[..half]);
    code.here = upper;
    dispatch(code, slot, first + half, &returns[half..]);
}
