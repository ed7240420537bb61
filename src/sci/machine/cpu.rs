//! Runs bytecode from one exchange to the next: large numbers, repeated states, packed states.

use hashbrown::HashMap;

use super::bytecode::Bytecode;
use super::execute::{Exit, LARGE, execute};
use super::op::{Address, Op, Slot};
use super::{Instr, Label, Register, Test, calculate};
use crate::sci::semantics::eval::Divergence;
use crate::support::{Arithmetic, Meter, Nat, Stop};

/// The most operations between two looks at the budget.
const LONGEST_SLICE: u64 = 1 << 14;

/// Why the machine stopped by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// It is about to write a letter.
    Exchange(Label),
    Halt,
    Diverges(Divergence, Label),
}

pub(crate) struct Cpu<'c> {
    pub code: &'c Bytecode<'c>,
    slots: Vec<u64>,
    /// Only valid for slots that hold [`LARGE`].
    large: HashMap<usize, Nat>,
    sent: Slot,
    /// How many operations a run makes before it starts to look for a repeated state.
    patience: u64,
}

/// Brent's cycle detection. A jump back compares one slot with the snapshot, the one that differed
/// last time, and the whole state only if that agrees.
struct Snapshot {
    address: Address,
    slots: Vec<u64>,
    large: HashMap<usize, Nat>,
    watched: usize,
}

impl<'c> Cpu<'c> {
    pub(crate) fn new(code: &'c Bytecode<'c>) -> Cpu<'c> {
        let slots = vec![0; code.size() + 1];
        // A snapshot copies the state, so a large state waits longer for its first.
        let patience = code.state_size as u64 * if code.state_size < 1024 { 1 } else { 64 };
        let mut cpu = Cpu { code, slots, large: HashMap::new(), sent: 0, patience };
        for (slot, value) in (code.state_size..).zip(&code.extra) {
            cpu.write(slot, value.clone());
        }
        cpu
    }

    /// For very many short runs, which should not pay for cycle detection.
    pub(crate) fn patient(mut self) -> Cpu<'c> {
        self.patience += 2048;
        self
    }

    fn read(&self, slot: usize) -> Nat {
        match self.slots[slot] {
            LARGE => self.large[&slot].clone(),
            word => word.into(),
        }
    }

    fn write(&mut self, slot: usize, value: Nat) {
        self.slots[slot] = value.to_u64().unwrap_or(LARGE);
        if self.slots[slot] == LARGE {
            self.large.insert(slot, value);
        }
    }

    pub(crate) fn get(&self, register: Register) -> Nat {
        self.read(self.code.slots(register).start)
    }

    pub(crate) fn set(&mut self, register: Register, value: Nat) {
        self.write(self.code.slots(register).start, value);
    }

    /// The number in the exchange at which the last run paused, if the program sends one.
    pub(crate) fn sent(&self) -> Nat {
        self.read(self.sent as usize)
    }

    /// Appends the registers that are live at `label`, seven bits to a byte.
    pub(crate) fn pack(&self, label: Label, bytes: &mut Vec<u8>) {
        for slot in self.code.machine.live[label.index()].iter().flat_map(|it| self.code.slots(*it))
        {
            push_word(bytes, self.slots[slot]);
            if self.slots[slot] == LARGE {
                let digits = self.large[&slot].to_big().to_bytes_le();
                push_word(bytes, digits.len() as u64);
                bytes.extend(digits);
            }
        }
    }

    /// Undoes [`Cpu::pack`].
    pub(crate) fn unpack(&mut self, label: Label, mut bytes: &[u8]) -> Result<(), Stop> {
        let code = self.code;
        for slot in code.machine.live[label.index()].iter().flat_map(|it| code.slots(*it)) {
            self.slots[slot] = pop_word(&mut bytes);
            if self.slots[slot] == LARGE {
                let length = pop_word(&mut bytes) as usize;
                self.large.insert(
                    slot,
                    Nat::from_big(num_bigint::BigUint::from_bytes_le(&bytes[..length]))?,
                );
                bytes = &bytes[length..];
            }
        }
        Ok(())
    }

    /// Runs from `start`. A step of fuel is about one operation inside a loop.
    pub(crate) fn run(&mut self, start: Label, meter: &mut Meter) -> Result<Pause, Stop> {
        let mut address = self.code.addresses[start.index()];
        let (mut snapshot, mut spent, mut next_snapshot) = (None::<Snapshot>, 0, self.patience);
        loop {
            let slice =
                next_snapshot.saturating_sub(spent).min(LONGEST_SLICE).min(meter.remaining())
                    as i64;
            let watch = snapshot
                .as_ref()
                .map_or((Address::MAX, 0, 0), |it| (it.address, it.watched, it.slots[it.watched]));
            let mut left = slice;
            let exit = execute(&self.code.ops, &mut self.slots, &mut address, &mut left, watch);
            spent += (slice - left) as u64;
            meter.charge((slice - left) as u64)?;
            match exit {
                Exit::Pause(label, sent) => {
                    self.sent = sent;
                    return Ok(match self.code.machine[label] {
                        Instr::Halt => Pause::Halt,
                        Instr::Diverge(why) => Pause::Diverges(why, label),
                        _ => Pause::Exchange(label),
                    });
                }
                Exit::OutOfRange => {
                    return Ok(Pause::Diverges(
                        Divergence::OutOfRange,
                        self.code.label_at(address),
                    ));
                }
                Exit::Large => {
                    let next = self.slow_step(address, meter)?;
                    spent += 1;
                    if next > std::mem::replace(&mut address, next) {
                        continue;
                    }
                }
                Exit::Check => {}
            }
            if let Some(snapshot) = snapshot.as_mut().filter(|it| it.address == address) {
                let Some(differing) = self.first_difference(snapshot) else {
                    return Ok(Pause::Diverges(
                        Divergence::RepeatedState,
                        self.code.label_at(address),
                    ));
                };
                snapshot.watched = differing;
                meter.charge(differing as u64 / 16)?;
            }
            if spent >= next_snapshot {
                let slots = self.slots[..=self.code.state_size].to_vec();
                snapshot = Some(Snapshot { address, slots, large: self.large.clone(), watched: 0 });
                next_snapshot = 2 * spent;
            }
        }
    }

    fn first_difference(&self, snapshot: &Snapshot) -> Option<usize> {
        (0..self.code.state_size).find(|slot| match (self.slots[*slot], snapshot.slots[*slot]) {
            (LARGE, LARGE) => self.large[slot] != snapshot.large[slot],
            (now, before) => now != before,
        })
    }

    /// Carries out one operation on numbers of any size, and returns the next address.
    #[cold]
    fn slow_step(&mut self, address: Address, meter: &mut Meter) -> Result<Address, Stop> {
        let read = |slot: Slot| self.read(slot as usize);
        let element = |first: Slot, index: Slot| first + self.slots[index as usize] as Slot;
        let mut arithmetic = |operator, a, b| {
            let (a, b) = (read(a), read(b));
            meter.charge(a.words() + b.words())?;
            calculate(operator, &a, &b)
        };
        let jump = |to, test: Test, wanted, a, b| {
            if test.holds(&read(a), &read(b)) == wanted { to } else { address + 1 }
        };
        let (to, value) = match self.code.ops[address as usize] {
            Op::Move(to, from) => (to, read(from)),
            Op::Add(to, a, b) | Op::Count { counter: to @ a, step: b, .. } => {
                (to, arithmetic(Arithmetic::Add, a, b)?)
            }
            Op::Subtract(to, a, b)
            | Op::CountDown { counter: to @ a, step: b, .. }
            | Op::LoadBelow { index: to, from: a, by: b, .. } => {
                (to, arithmetic(Arithmetic::Subtract, a, b)?)
            }
            Op::Multiply(to, a, b) | Op::MultiplyAdd { product: to, a, b, .. } => {
                (to, arithmetic(Arithmetic::Multiply, a, b)?)
            }
            Op::Divide(to, a, b) | Op::DivideByConstant(to, a, b) | Op::DivideByShift(to, a, b) => {
                (to, arithmetic(Arithmetic::Divide, a, b)?)
            }
            Op::Remainder(to, a, b)
            | Op::RemainderByConstant(to, a, b)
            | Op::RemainderByMask(to, a, b)
            | Op::TestBits { bits: to, of: a, divisor: b, .. } => {
                (to, arithmetic(Arithmetic::Remainder, a, b)?)
            }
            Op::Load { to, first, index, .. } => (to, read(element(first, index))),
            Op::Store { first, index, value, .. } => (element(first, index), read(value)),
            Op::JumpIfEqual(to, a, b) => {
                return meter.tick().map(|()| jump(to, Test::Equal, true, a, b));
            }
            Op::JumpUnlessEqual(to, a, b) => {
                return meter.tick().map(|()| jump(to, Test::Equal, false, a, b));
            }
            Op::JumpIfLess(to, a, b) => {
                return meter.tick().map(|()| jump(to, Test::Less, true, a, b));
            }
            Op::JumpUnlessLess(to, a, b) => {
                return meter.tick().map(|()| jump(to, Test::Less, false, a, b));
            }
            Op::LoadByte { .. }
            | Op::StoreByte { .. }
            | Op::Fill { .. }
            | Op::Clear { .. }
            | Op::Jump(_)
            | Op::Pause(..) => unreachable!("these have no large numbers"),
        };
        self.write(to as usize, value);
        Ok(address + 1)
    }
}

fn push_word(bytes: &mut Vec<u8>, mut word: u64) {
    while word >= 0x80 {
        bytes.push(word as u8 | 0x80);
        word >>= 7;
    }
    bytes.push(word as u8);
}

fn pop_word(bytes: &mut &[u8]) -> u64 {
    let (mut word, mut shift) = (0, 0);
    while let Some(&byte) = bytes.split_off_first() {
        word |= u64::from(byte & 0x7f) << shift;
        shift += 7;
        if byte < 0x80 {
            break;
        }
    }
    word
}
