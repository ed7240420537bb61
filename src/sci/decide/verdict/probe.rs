//! Random runs, for differences that lie deeper or wider than an exhaustive search gets.

use fastrand::Rng;

use crate::sci::machine::{Bytecode, Cpu, Ending, Instr, Label, Pause, Payload, Reads, replay};
use crate::sci::semantics::observation::Observation;
use crate::sci::semantics::ports::{Letter, Signal};
use crate::support::{Meter, Nat, Stop};

/// What a letter costs, in the machine's fuel.
const LETTER: u64 = 100;
const HUGE_RUN: u64 = 5_000;

pub(crate) struct Prober<'c> {
    pub codes: &'c [Bytecode<'c>; 2],
    /// Numbers worth trying.
    pub constants: &'c [Nat],
    /// Every input is below this.
    pub ceiling: Option<Nat>,
    pub length: Option<u64>,
    pub rng: Rng,
}

/// The habits of the environment in one run.
struct Temper {
    /// It calls an argument, or says zero, this many times on average before it stops.
    persistence: u64,
    largest: u64,
    /// The digits in each number, to the base `largest`.
    digits: u8,
}

impl Prober<'_> {
    /// A trace of one side that the other does not have. Runs until the meter stops.
    pub(crate) fn search(&mut self, meter: &mut Meter) -> Result<Observation, Stop> {
        let share = meter.remaining() / 8;
        for (side, digits) in [(0, 1), (1, 1), (0, 12), (1, 6)].into_iter().cycle() {
            // Only loops that halve or double get anywhere on huge numbers, and they need little.
            let mut run =
                meter.budget().meter(if digits > 1 { share.min(HUGE_RUN) } else { share });
            let found = self.trace_with(digits, &self.codes[side], &mut run).filter(|trace| {
                let ending = replay(&self.codes[1 - side], trace, Reads::Exact, &mut run).ending;
                matches!(ending, Ending::Parted { .. } | Ending::Diverges(..))
            });
            if let Some(trace) = found {
                return Ok(trace);
            }
            meter.charge(run.spent() + 4 * LETTER + self.codes[side].size() as u64)?;
        }
        Err(Stop::Fuel)
    }

    /// The trace of one random run, if it finishes.
    pub(crate) fn trace(&mut self, code: &Bytecode, meter: &mut Meter) -> Option<Observation> {
        self.trace_with(1, code, meter)
    }

    fn trace_with(
        &mut self,
        digits: u8,
        code: &Bytecode,
        meter: &mut Meter,
    ) -> Option<Observation> {
        let temper =
            Temper { persistence: 1 << self.rng.u8(..8), largest: 1 << self.rng.u8(1..12), digits };
        let (mut cpu, mut next, mut run, mut length) =
            (Cpu::new(code).patient(), Label::ENTRY, Vec::new(), 0);
        loop {
            meter.charge(LETTER).ok()?;
            let at = match cpu.run(next, meter).ok()? {
                Pause::Exchange(at) => at,
                Pause::Halt => return Some(code.machine.ports.observation(&run)),
                Pause::Diverges(..) => return None,
            };
            let Instr::Exchange { port, moves } = &code.machine[at] else { return None };
            let goes_on =
                moves[0].signal == Signal::Done && self.rng.u64(..=temper.persistence) > 0;
            let choice = match (moves[0].signal, goes_on) {
                (Signal::Done, false) => &moves[0],
                _ => &moves[self.rng.usize(usize::from(goes_on)..moves.len())],
            };
            let number = match choice.payload {
                Payload::None => None,
                Payload::Sent(_) => Some(cpu.sent()),
                Payload::Received(register) => {
                    cpu.set(register, self.input(&temper));
                    Some(cpu.get(register))
                }
            };
            length += u64::from(choice.signal.is_request());
            if self.length.is_some_and(|most| length > most) {
                return None;
            }
            run.push(Letter { port: *port, signal: choice.signal, number });
            next = choice.next;
        }
    }

    fn input(&mut self, temper: &Temper) -> Nat {
        let number = match self.rng.choice(self.constants) {
            _ if temper.largest == 2 => u64::from(self.rng.u64(..=temper.persistence) == 0).into(),
            Some(constant) if self.rng.u8(..4) == 0 => constant.clone(),
            _ => (0..temper.digits).fold(Nat::ZERO, |high, _| {
                let shifted = high.times(&temper.largest.into());
                shifted
                    .and_then(|it| it.plus(&self.rng.u64(..temper.largest).into()))
                    .unwrap_or(high)
            }),
        };
        self.ceiling.as_ref().and_then(|ceiling| number.remainder(ceiling)).unwrap_or(number)
    }
}
