//! Numbers for slices, stored end to end so that a state costs no allocation of its own.

use std::hash::{BuildHasher, Hash};

use hashbrown::DefaultHashBuilder;
use hashbrown::hash_table::{Entry, HashTable};

#[derive(Default)]
pub(super) struct Interner<T> {
    items: Vec<T>,
    ends: Vec<usize>,
    /// Each slice's number, with part of its hash so that the table grows without reading slices.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, id: u32) -> &[T] {
        slice(&self.items, &self.ends, id)
    }

    /// The slice's number, and whether it is new.
    pub(super) fn intern(&mut self, key: &[T]) -> (u32, bool) {
        let short = self.hasher.hash_one(key) as u32;
        let spread = |short: u32| u64::from(short).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let is_key =
            |&(id, hash): &(u32, u32)| hash == short && slice(&self.items, &self.ends, id) == key;
        match self.table.entry(spread(short), is_key, |entry| spread(entry.1)) {
            Entry::Occupied(known) => (known.get().0, false),
            Entry::Vacant(place) => {
                let id = self.ends.len() as u32;
                place.insert((id, short));
                self.items.extend_from_slice(key);
                self.ends.push(self.items.len());
                (id, true)
            }
        }
    }
}

fn slice<'a, T>(items: &'a [T], ends: &[usize], id: u32) -> &'a [T] {
    let id = id as usize;
    &items[id.checked_sub(1).map_or(0, |before| ends[before])..ends[id]]
}
