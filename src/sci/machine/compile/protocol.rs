//! The code at the ports: asking the environment, and answering it.

use super::{Compiler, Meaning, NOTHING, Request};
use crate::sci::language::types::Ground;
use crate::sci::machine::{Expr, Instr, Label, Move, Payload};
use crate::sci::semantics::ports::{PortId, Signal};
use crate::support::Stop;

impl<'a> Compiler<'a> {
    /// Uses a port of the environment, which may call each argument in turn.
    pub(super) fn ask(
        &mut self,
        port: PortId,
        stack: &[Meaning<'a>],
        request: &Request,
    ) -> Result<Expr, Stop> {
        if request.has_answer() && self.ports.answers_at_once(port) {
            return Ok(self.code.receive(port, request.signal()));
        }
        let payload = match request {
            Request::Write(held) => Payload::Sent(self.code.release(held)),
            _ => Payload::None,
        };
        self.code.exchange(port, request.signal(), payload);
        for (&served, argument) in self.ports[port].arguments.iter().zip(stack.iter().rev()) {
            let (again, done) = (self.code.here, self.code.label());
            let parameters: Vec<_> =
                self.ports[served].arguments.iter().map(|it| Meaning::Port(*it)).collect();
            self.serve(served, argument, &parameters, again, Some(done))?;
            self.code.here = done;
        }
        Ok(if request.has_answer() { self.code.receive(port, Signal::Answer) } else { NOTHING })
    }

    /// Answers one request of the environment on a port of the program, and goes to `then`. If the
    /// environment may decline to make one, that leads to `done`.
    pub(super) fn serve(
        &mut self,
        port: PortId,
        phrase: &Meaning<'a>,
        parameters: &[Meaning<'a>],
        then: Label,
        done: Option<Label>,
    ) -> Result<(), Stop> {
        let offer = self.code.here;
        let mut moves: Vec<_> = done
            .iter()
            .map(|&next| Move { signal: Signal::Done, payload: Payload::None, next })
            .collect();
        let signals: &[Signal] = match self.ports[port].ground {
            Ground::Comm => &[Signal::Run],
            Ground::Exp => &[Signal::Eval],
            Ground::Var => &[Signal::Read, Signal::Write],
        };
        for &signal in signals {
            let next = self.code.label();
            self.code.here = next;
            let (request, payload) = match signal {
                Signal::Run => (Request::Run, Payload::None),
                Signal::Eval => (Request::Eval, Payload::None),
                Signal::Read => (Request::Read, Payload::None),
                _ => {
                    let written = self.code.temporary();
                    (
                        Request::Write(self.code.hold(Expr::Register(written))),
                        Payload::Received(written),
                    )
                }
            };
            moves.push(Move { signal, payload, next });
            let answer =
                self.invoke(phrase, parameters.iter().rev().cloned().collect(), &request)?;
            for &parameter in &self.ports[port].arguments {
                if let Some(signal) = self.ports.closing(parameter) {
                    self.code.exchange(parameter, signal, Payload::None);
                }
            }
            if request.has_answer() {
                self.code.exchange(port, Signal::Answer, Payload::Sent(answer));
            }
            self.code.put(Instr::Goto(then), offer);
        }
        self.code.put(Instr::Exchange { port, moves }, then);
        Ok(())
    }
}
