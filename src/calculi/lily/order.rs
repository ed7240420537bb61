//! The order in which sequences of choices are made: all of them, or a seeded sample.

use fastrand::Rng;

pub(super) enum Order {
    /// Each choice of the current stack with the number of its alternatives, and how many of them
    /// have been made so far.
    Every(Vec<(u64, u64)>, usize),
    /// This many more, at random.
    Sample(Rng, u64),
}

impl Order {
    pub(super) const EVERY: Order = Order::Every(Vec::new(), 0);

    /// One of `alternatives`. A sample leans to `favourite`, which is least likely to lead nowhere.
    pub(super) fn choose(&mut self, alternatives: u64, favourite: Option<u64>) -> u64 {
        match self {
            Order::Every(odometer, made) => {
                odometer.extend((*made == odometer.len()).then_some((0, alternatives)));
                *made += 1;
                odometer[*made - 1].0
            }
            Order::Sample(rng, _) => {
                favourite.filter(|_| rng.u32(..5) > 0).unwrap_or_else(|| rng.u64(..alternatives))
            }
        }
    }

    pub(super) fn advance(&mut self) {
        match self {
            Order::Every(odometer, made) => {
                *made = 0;
                while odometer.pop_if(|(chosen, of)| *chosen + 1 == *of).is_some() {}
                match odometer.last_mut() {
                    Some((chosen, _)) => *chosen += 1,
                    None => *self = Order::Sample(Rng::with_seed(0), 0),
                }
            }
            Order::Sample(_, left) => *left -= 1,
        }
    }
}
