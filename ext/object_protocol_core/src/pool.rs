//! Pairs messages with the plain members of an unordered group.
//!
//! Which member a message went to is left open: a later message may push an earlier one along to
//! another member that it fits (an augmenting path). One state so stands for every pairing.
//!
//! Counts need two pairings: one shows that every message has room below the maximums, the other
//! that every minimum is reached. When both exist, one pairing does both (Mendelsohn and Dulmage).

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::alphabet::{Alphabet, Class, ClassId, Symbol};
use crate::protocol::{Count, ExpectationId};

/// The plain members of a group. Those of one symbol and fixed counts share a slot. A member with
/// a range keeps its own, since a message may go to it while another member stays unmet.
#[derive(Debug, Default)]
pub(crate) struct Slots {
    /// Sorted by symbol.
    all: Vec<Slot>,
}

#[derive(Debug)]
struct Slot {
    symbol: Symbol,
    count: Count,
    members: Vec<(ExpectationId, Count)>,
}

impl Slots {
    pub fn new(mut members: Vec<(Symbol, ExpectationId, Count)>) -> Self {
        members.retain(|(_, _, count)| count.max > 0);
        let fixed = |count: Count| count.min == count.max;
        members.sort_by_key(|&(symbol, _, count)| (symbol, fixed(count)));
        let all = members
            .chunk_by(|one, other| one.0 == other.0 && fixed(one.2) && fixed(other.2))
            .map(|same| Slot {
                symbol: same[0].0,
                count: same
                    .iter()
                    .fold(Count { min: 0, max: 0 }, |sum, (_, _, count)| Count {
                        min: sum.min.saturating_add(count.min),
                        max: sum.max.saturating_add(count.max),
                    }),
                members: same.iter().map(|&(_, id, count)| (id, count)).collect(),
            });
        Self { all: all.collect() }
    }

    pub fn shape(&self) -> Vec<(Symbol, Count)> {
        self.all
            .iter()
            .map(|slot| (slot.symbol, slot.count))
            .collect()
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The slots that messages of this class fit.
    pub fn fitting<'a>(&'a self, class: &'a Class) -> impl Iterator<Item = usize> + 'a {
        let mut next = 0;
        class.symbols.iter().flat_map(move |&symbol| {
            let symbol_at = |at: usize| self.all.get(at).map(|slot| slot.symbol);
            // Both lists are sorted, and where many overlap the next slot is usually the one.
            if symbol_at(next).is_some_and(|found| found < symbol) {
                next += self.all[next..].partition_point(|slot| slot.symbol < symbol);
            }
            let first = next;
            while symbol_at(next) == Some(symbol) {
                next += 1;
            }
            first..next
        })
    }
}

impl Slot {
    /// Shares `load` messages out among the members, in the order written.
    fn shares(&self, mut load: u32) -> impl Iterator<Item = (ExpectationId, u32, u32)> {
        self.members.iter().map(move |&(id, count)| {
            let share = load.min(count.min);
            load -= share;
            (id, share, count.min)
        })
    }

    /// The member that the next message counts toward.
    fn next_member(&self, load: u32) -> ExpectationId {
        self.shares(load)
            .find(|(_, share, min)| share < min)
            .map_or(self.members[0].0, |(id, ..)| id)
    }
}

/// What the pairing needs to know beside the pool itself.
pub(crate) struct Pairing<'a> {
    pub slots: &'a Slots,
    pub alphabet: &'a Alphabet,
    pub work: &'a mut u64,
}

/// The messages that the plain members of one group have taken so far.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Pool {
    below_max: Flow,
    toward_min: Flow,
    missing: u64,
}

impl Pool {
    pub fn new(slots: &Slots) -> Self {
        let flow = Flow {
            load: vec![0; slots.len()],
            held: Vec::new(),
            closed: vec![false; slots.len()],
        };
        let missing = slots.all.iter().map(|slot| u64::from(slot.count.min)).sum();
        Self {
            below_max: flow.clone(),
            toward_min: flow,
            missing,
        }
    }

    pub fn is_met(&self) -> bool {
        self.missing == 0
    }

    /// Takes a message under some pairing, if there is one. A message that is not `required` may
    /// count toward a minimum, but uses up no room.
    pub fn take(
        &self,
        class: &Class,
        required: bool,
        pairing: &mut Pairing,
    ) -> Option<(Self, ExpectationId)> {
        let slots = pairing.slots;
        let mut slot = slots.fitting(class).next()?;
        let mut pool = self.clone();
        let boundless = slots
            .fitting(class)
            .any(|slot| slots.all[slot].count.max == Count::UNBOUNDED);
        if required && !boundless {
            slot = pool
                .below_max
                .augment(class.id, |count| count.max, pairing)?;
        }
        if let Some(filled) = (pool.missing > 0)
            .then(|| {
                pool.toward_min
                    .augment(class.id, |count| count.min, pairing)
            })
            .flatten()
        {
            pool.missing -= 1;
            slot = filled;
        }
        Some((
            pool,
            slots.all[slot].next_member(self.toward_min.load[slot]),
        ))
    }

    /// Takes a message at one slot, for good.
    pub fn take_at(&self, slot: usize, slots: &Slots) -> Option<(Self, ExpectationId)> {
        let count = slots.all[slot].count;
        if self.below_max.load[slot] >= count.max {
            return None;
        }
        let mut pool = self.clone();
        pool.below_max.load[slot] += u32::from(count.max != Count::UNBOUNDED);
        if pool.toward_min.load[slot] < count.min {
            pool.toward_min.load[slot] += 1;
            pool.missing -= 1;
        }
        Some((
            pool,
            slots.all[slot].next_member(self.toward_min.load[slot]),
        ))
    }

    /// Each member below its minimum, with how many it has and needs.
    pub fn unmet<'a>(
        &'a self,
        slots: &'a Slots,
    ) -> impl Iterator<Item = (ExpectationId, u32, u32)> + 'a {
        let all = slots.all.iter().zip(&self.toward_min.load);
        all.flat_map(|(slot, &load)| slot.shares(load))
            .filter(|(_, share, min)| share < min)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Flow {
    load: Vec<u32>,
    /// Sorted: a slot, a class, and how many messages of that class sit there.
    held: Vec<(u32, ClassId, u32)>,
    /// Slots from which no room can be reached. That never changes, so no search returns to them.
    closed: Vec<bool>,
}

impl Flow {
    /// Places one more message, and returns the slot whose load grew.
    fn augment(
        &mut self,
        class: ClassId,
        capacity: impl Fn(Count) -> u32,
        pairing: &mut Pairing,
    ) -> Option<usize> {
        let slots = pairing.slots;
        let classes = pairing.alphabet.classes();
        // For each slot reached: the class that would move in, and the slot that it would leave.
        let mut reached: Vec<Option<(ClassId, Option<usize>)>> = vec![None; slots.len()];
        let mut queued = FxHashSet::from_iter([class]);
        let mut queue = VecDeque::from([(class, None)]);
        while let Some((mover, from)) = queue.pop_front() {
            let class = &classes[mover as usize];
            *pairing.work += 1 + class.symbols.len() as u64 / 8;
            let open: Vec<_> = slots
                .fitting(class)
                .filter(|&slot| reached[slot].is_none() && !self.closed[slot])
                .collect();
            for &slot in &open {
                reached[slot] = Some((mover, from));
            }
            if let Some(&free) = open
                .iter()
                .find(|&&slot| self.load[slot] < capacity(slots.all[slot].count))
            {
                self.shift_into(free, &reached);
                return Some(free);
            }
            for slot in open {
                queue.extend(
                    self.sitting_at(slot)
                        .filter(|&sitter| queued.insert(sitter))
                        .map(|sitter| (sitter, Some(slot))),
                );
            }
        }
        for (closed, way) in self.closed.iter_mut().zip(reached) {
            *closed |= way.is_some();
        }
        None
    }

    fn sitting_at(&self, slot: usize) -> impl Iterator<Item = ClassId> {
        let first = self.held.partition_point(|held| (held.0 as usize) < slot);
        self.held[first..]
            .iter()
            .take_while(move |held| held.0 as usize == slot)
            .map(|held| held.1)
    }

    fn shift_into(&mut self, free: usize, reached: &[Option<(ClassId, Option<usize>)>]) {
        self.load[free] += 1;
        let mut slot = free;
        while let Some((class, from)) = reached[slot] {
            self.adjust(slot, class, 1);
            let Some(from) = from else { break };
            self.adjust(from, class, -1);
            slot = from;
        }
    }

    fn adjust(&mut self, slot: usize, class: ClassId, by: i32) {
        match self
            .held
            .binary_search_by_key(&(slot as u32, class), |held| (held.0, held.1))
        {
            Ok(at) if self.held[at].2 == 1 && by < 0 => {
                self.held.remove(at);
            }
            Ok(at) => self.held[at].2 = self.held[at].2.saturating_add_signed(by),
            Err(at) => self.held.insert(at, (slot as u32, class, 1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_members_with_fixed_counts_share_a_slot_and_one_with_a_range_does_not() {
        let once = Count::ONCE;
        let few = Count { min: 0, max: 3 };
        let slots = Slots::new(
            (0..)
                .zip([once, few, once])
                .map(|(id, count)| (1, ExpectationId(id), count))
                .collect(),
        );
        assert_eq!(slots.shape(), [(1, few), (1, Count { min: 2, max: 2 })]);
    }
}
