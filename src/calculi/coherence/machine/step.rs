//! One step of one thread.

use super::log::Rule;
use super::state::{Machine, Next};
use super::thread::{Contest, Thread};
use super::value::{Env, Frame, Value, Watched};
use super::{Divergence, Failure};
use crate::calculi::coherence::code::{Code, CodeId, Node, Passing};
use crate::calculi::coherence::world::World;
use crate::calculi::coherence::{Binary, Fault, Space, Token, Unary};
use crate::support::{Nat, fault};

impl<W: World> Machine<'_, W> {
    #[inline]
    pub(super) fn evaluate(
        &mut self,
        thread: &mut Thread<W::Number>,
        id: CodeId,
        env: Env<W::Number>,
    ) -> Next<W::Number> {
        if self.is_narrating {
            thread.log.announce(&mut thread.stack, self.code, id, &env, self.space);
        }
        Ok(Some(match &self.code[id].node {
            Node::Number(value) => Value::Number(self.world.literal(value)),
            Node::Local(index) => env.get(*index).clone(),
            Node::Given(at) => self.inputs[*at].clone(),
            Node::Omega => return Err(Failure::Diverges(Divergence::Omega)),
            Node::Apply(head, arguments) => {
                for argument in arguments.iter().rev() {
                    thread.stack.push(Frame::Argument(self.delay(*argument, &env)));
                }
                match self.code[*head].node {
                    Node::Local(index) if !self.is_narrating => env.get(index).clone(),
                    _ => Value::Closure(*head, env),
                }
            }
            Node::Lambda(passing, body) => {
                let Some(Frame::Argument(mut argument)) = thread.stack.pop() else {
                    unreachable!("a function is run only with all its arguments")
                };
                let by_value =
                    *passing == Passing::ByValue && !fault::injected(Fault::GroundByName);
                if by_value && !matches!(argument, Value::Number(_)) {
                    thread.stack.push(Frame::Bind(*body, env));
                    return Ok(Some(argument));
                }
                // Table 3 traces every linear variable, and a derivation shows that.
                if self.is_narrating && self.space == Space::Linear && !by_value {
                    argument = self.watch(Watched::Traced(argument)).1;
                }
                Value::Closure(*body, env.with(argument))
            }
            Node::Mu(body) => {
                if thread.landmark.repeats(self.code, id, &env, &thread.stack) {
                    return Err(Failure::Diverges(Divergence::Cycle));
                }
                let itself = Value::Closure(id, env.clone());
                Value::Closure(*body, env.with(itself))
            }
            Node::Unary(operator, operand) => {
                thread.stack.push(Frame::Unary(*operator));
                Value::Closure(*operand, env)
            }
            Node::Binary(operator, left, right) => match self.at_once(*left, &env) {
                Some(left) => {
                    thread.stack.push(Frame::Right(*operator, self.world.literal(&left.into())));
                    Value::Closure(*right, env)
                }
                None => {
                    thread.stack.push(Frame::Left(*operator, *right, env.clone()));
                    Value::Closure(*left, env)
                }
            },
            Node::If([test, zero, positive]) => match self.at_once(*test, &env) {
                Some(test) => Value::Closure(if test == 0 { *zero } else { *positive }, env),
                None => {
                    thread.stack.push(Frame::Branch(*zero, *positive, env.clone()));
                    Value::Closure(*test, env)
                }
            },
            Node::Which(function) => {
                let identity = Value::Closure(Code::IDENTITY, Env::EMPTY);
                let (slot, identity) = self.watch(Watched::Traced(identity));
                thread.stack.extend([Frame::Which(slot), Frame::Argument(identity)]);
                Value::Closure(*function, env)
            }
            Node::Strict(function) => {
                let zero = Token::number(self.world.literal(&Nat::ZERO));
                let (slot, zero) = self.watch(Watched::Finite(vec![zero]));
                thread.stack.extend([Frame::Strict(slot), Frame::Argument(zero)]);
                Value::Closure(*function, env)
            }
            Node::Gor(branches) => return self.split(thread, Contest::Gor, &[], branches, &env),
            Node::LetLor(bound, branches) => {
                return self.split(thread, Contest::Lor, bound, branches, &env);
            }
        }))
    }

    #[inline]
    pub(super) fn resume(
        &mut self,
        thread: &mut Thread<W::Number>,
        frame: Frame<W::Number>,
        n: W::Number,
    ) -> Next<W::Number> {
        let result = match frame {
            Frame::Argument(_) => unreachable!("a number is never applied"),
            Frame::Bind(body, env) => {
                return Ok(Some(Value::Closure(body, env.with(Value::Number(n)))));
            }
            Frame::Left(operator, right, env) => {
                thread.stack.push(Frame::Right(operator, n));
                return Ok(Some(Value::Closure(right, env)));
            }
            Frame::Branch(zero, positive, env) => {
                let is_zero = self.world.is_zero(&n)?;
                if self.is_narrating {
                    thread.log.rename(if is_zero { Rule::IfZero } else { Rule::IfPositive });
                }
                return Ok(Some(Value::Closure(if is_zero { zero } else { positive }, env)));
            }
            Frame::Unary(operator) => {
                self.meter.charge(W::cost(&n, &n))?;
                self.world.unary(operator, &n)?.ok_or(Failure::Diverges(Divergence::PredZero))?
            }
            Frame::Right(operator, left) => {
                self.meter.charge(W::cost(&left, &n))?;
                self.world.binary(operator, &left, &n)?
            }
            Frame::Which(slot) => {
                let asked =
                    self.take(thread, slot).pop().ok_or(Failure::Diverges(Divergence::Missing))?;
                self.meter.charge(W::cost(&n, &n))?;
                self.world.pair(&n, &asked.result)?
            }
            Frame::Strict(slot) => {
                let is_needed = !self.take(thread, slot).is_empty();
                self.world.literal(&Nat::truth(is_needed))
            }
            Frame::Record(slot, arguments) => self.traced(thread, slot, &arguments, n)?,
            Frame::Probe(probing) => return self.probed(thread, probing, n),
            Frame::Force(matching, at) => return self.forced(thread, matching, at as usize, n),
            Frame::Match(matching) => return self.matched(thread, matching, &n),
            Frame::Conclude => {
                thread.log.conclude(&n);
                n
            }
        };
        Ok(Some(Value::Number(result)))
    }

    /// An argument, unevaluated unless that cannot be told from evaluated.
    #[inline]
    pub(super) fn delay(&mut self, id: CodeId, env: &Env<W::Number>) -> Value<W::Number> {
        let phrase = &self.code[id];
        if let Node::Local(index) = phrase.node {
            return env.get(index).clone();
        }
        match self.at_once(id, env) {
            Some(word) => Value::Number(self.world.literal(&word.into())),
            None if phrase.free.is_empty() => Value::Closure(id, Env::EMPTY),
            None => Value::Closure(id, env.clone()),
        }
    }

    /// The value of a little arithmetic on machine words, which can neither fail nor be observed.
    #[inline]
    fn at_once(&self, id: CodeId, env: &Env<W::Number>) -> Option<u64> {
        if self.is_narrating || !self.code[id].is_arithmetic() { None } else { self.word(id, env) }
    }

    fn word(&self, id: CodeId, env: &Env<W::Number>) -> Option<u64> {
        match &self.code[id].node {
            Node::Number(value) => value.to_u64(),
            Node::Local(index) => match env.get(*index) {
                Value::Number(number) => W::word(number),
                _ => None,
            },
            Node::Unary(Unary::Succ, a) => self.word(*a, env)?.checked_add(1),
            Node::Unary(Unary::Pred, a) => self.word(*a, env)?.checked_sub(1),
            Node::Unary(Unary::Not, a) => Some(u64::from(self.word(*a, env)? == 0)),
            Node::Binary(operator, a, b) => {
                let (a, b) = (self.word(*a, env)?, self.word(*b, env)?);
                match operator {
                    Binary::Equal => Some(u64::from(a != b)),
                    Binary::Plus => a.checked_add(b),
                    Binary::Minus => Some(a.saturating_sub(b)),
                    Binary::Times => a.checked_mul(b),
                    Binary::And => Some(u64::from(a != 0 || b != 0)),
                    Binary::Or => Some(if a == 0 { 0 } else { b }),
                    Binary::Pair => None,
                }
            }
            _ => None,
        }
    }
}
