//! Pairs messages with the plain members of an unordered group.
//!
//! Which member a message went to is left open: a later message may push an earlier one along to
//! another member that it fits (an augmenting path). One state so stands for every pairing.
//!
//! Counts need two pairings: one shows that every message has room below the maximums, the other
//! that every minimum is reached. When both exist, one pairing does both (Mendelsohn and Dulmage).

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::alphabet::{Alphabet, Class, ClassId, Letter};
use crate::protocol::{Count, ExpectationId};

/// The plain members of a group. Those of one letter and fixed counts share a seat. A member with
/// a range keeps its own, since a message may go to it while another member stays unmet.
#[derive(Debug, Default)]
pub(crate) struct Roster {
    /// Sorted by letter.
    seats: Vec<Seat>,
}

#[derive(Debug)]
struct Seat {
    letter: Letter,
    count: Count,
    members: Vec<(ExpectationId, Count)>,
}

impl Roster {
    pub fn new(mut members: Vec<(Letter, ExpectationId, Count)>) -> Self {
        members.retain(|(_, _, count)| count.max > 0);
        let fixed = |count: Count| count.min == count.max;
        members.sort_by_key(|&(letter, _, count)| (letter, fixed(count)));
        let seats =
            members.chunk_by(|one, other| one.0 == other.0 && fixed(one.2) && fixed(other.2)).map(|same| Seat {
                letter: same[0].0,
                count: same.iter().fold(Count { min: 0, max: 0 }, |sum, (_, _, count)| Count {
                    min: sum.min.saturating_add(count.min),
                    max: sum.max.saturating_add(count.max),
                }),
                members: same.iter().map(|&(_, id, count)| (id, count)).collect(),
            });
        Self { seats: seats.collect() }
    }

    pub fn shape(&self) -> Vec<(Letter, Count)> {
        self.seats.iter().map(|seat| (seat.letter, seat.count)).collect()
    }

    pub fn len(&self) -> usize {
        self.seats.len()
    }

    /// The seats that messages of this class fit.
    pub fn seats_for<'a>(&'a self, class: &'a Class) -> impl Iterator<Item = usize> + 'a {
        let mut next = 0;
        class.letters.iter().flat_map(move |&letter| {
            let letter_at = |at: usize| self.seats.get(at).map(|seat| seat.letter);
            // Both lists are sorted, and where many overlap the next seat is usually the one.
            if letter_at(next).is_some_and(|found| found < letter) {
                next += self.seats[next..].partition_point(|seat| seat.letter < letter);
            }
            let first = next;
            while letter_at(next) == Some(letter) {
                next += 1;
            }
            first..next
        })
    }
}

impl Seat {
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
        self.shares(load).find(|(_, share, min)| share < min).map_or(self.members[0].0, |(id, ..)| id)
    }
}

/// What the pairing needs to know beside the pool itself.
pub(crate) struct Pairing<'a> {
    pub roster: &'a Roster,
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
    pub fn new(roster: &Roster) -> Self {
        let flow = Flow { load: vec![0; roster.len()], held: Vec::new(), closed: vec![false; roster.len()] };
        let missing = roster.seats.iter().map(|seat| u64::from(seat.count.min)).sum();
        Self { below_max: flow.clone(), toward_min: flow, missing }
    }

    pub fn is_met(&self) -> bool {
        self.missing == 0
    }

    /// Takes a message under some pairing, if there is one. A message that is not `binding` may
    /// count toward a minimum, but uses up no room.
    pub fn take(&self, class: &Class, binding: bool, pairing: &mut Pairing) -> Option<(Self, ExpectationId)> {
        let roster = pairing.roster;
        let mut seat = roster.seats_for(class).next()?;
        let mut pool = self.clone();
        let boundless = roster.seats_for(class).any(|seat| roster.seats[seat].count.max == Count::UNBOUNDED);
        if binding && !boundless {
            seat = pool.below_max.augment(class.id, |count| count.max, pairing)?;
        }
        if let Some(filled) =
            (pool.missing > 0).then(|| pool.toward_min.augment(class.id, |count| count.min, pairing)).flatten()
        {
            pool.missing -= 1;
            seat = filled;
        }
        Some((pool, roster.seats[seat].next_member(self.toward_min.load[seat])))
    }

    /// Takes a message at one seat, for good.
    pub fn take_at(&self, seat: usize, roster: &Roster) -> Option<(Self, ExpectationId)> {
        let count = roster.seats[seat].count;
        if self.below_max.load[seat] >= count.max {
            return None;
        }
        let mut pool = self.clone();
        pool.below_max.load[seat] += u32::from(count.max != Count::UNBOUNDED);
        if pool.toward_min.load[seat] < count.min {
            pool.toward_min.load[seat] += 1;
            pool.missing -= 1;
        }
        Some((pool, roster.seats[seat].next_member(self.toward_min.load[seat])))
    }

    /// Each member below its minimum, with how many it has and needs.
    pub fn unmet<'a>(&'a self, roster: &'a Roster) -> impl Iterator<Item = (ExpectationId, u32, u32)> + 'a {
        let seats = roster.seats.iter().zip(&self.toward_min.load);
        seats.flat_map(|(seat, &load)| seat.shares(load)).filter(|(_, share, min)| share < min)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Flow {
    load: Vec<u32>,
    /// Sorted: a seat, a class, and how many messages of that class sit there.
    held: Vec<(u32, ClassId, u32)>,
    /// Seats from which no room can be reached. That never changes, so no search returns to them.
    closed: Vec<bool>,
}

impl Flow {
    /// Seats one more message, and returns the seat whose load grew.
    fn augment(&mut self, class: ClassId, capacity: impl Fn(Count) -> u32, pairing: &mut Pairing) -> Option<usize> {
        let (roster, classes) = (pairing.roster, pairing.alphabet.classes());
        // For each seat reached: the class that would move in, and the seat that it would leave.
        let mut reached: Vec<Option<(ClassId, Option<usize>)>> = vec![None; roster.len()];
        let mut queued = FxHashSet::from_iter([class]);
        let mut queue = VecDeque::from([(class, None)]);
        while let Some((mover, from)) = queue.pop_front() {
            let class = &classes[mover as usize];
            *pairing.work += 1 + class.letters.len() as u64 / 8;
            let open: Vec<_> =
                roster.seats_for(class).filter(|&seat| reached[seat].is_none() && !self.closed[seat]).collect();
            open.iter().for_each(|&seat| reached[seat] = Some((mover, from)));
            if let Some(&free) = open.iter().find(|&&seat| self.load[seat] < capacity(roster.seats[seat].count)) {
                self.shift_into(free, &reached);
                return Some(free);
            }
            for seat in open {
                queue.extend(
                    self.sitting_at(seat).filter(|&sitter| queued.insert(sitter)).map(|sitter| (sitter, Some(seat))),
                );
            }
        }
        self.closed.iter_mut().zip(reached).for_each(|(closed, way)| *closed |= way.is_some());
        None
    }

    fn sitting_at(&self, seat: usize) -> impl Iterator<Item = ClassId> {
        let first = self.held.partition_point(|held| (held.0 as usize) < seat);
        self.held[first..].iter().take_while(move |held| held.0 as usize == seat).map(|held| held.1)
    }

    fn shift_into(&mut self, free: usize, reached: &[Option<(ClassId, Option<usize>)>]) {
        self.load[free] += 1;
        let mut seat = free;
        while let Some((class, from)) = reached[seat] {
            self.adjust(seat, class, 1);
            let Some(from) = from else { break };
            self.adjust(from, class, -1);
            seat = from;
        }
    }

    fn adjust(&mut self, seat: usize, class: ClassId, by: i32) {
        match self.held.binary_search_by_key(&(seat as u32, class), |held| (held.0, held.1)) {
            Ok(at) if self.held[at].2 == 1 && by < 0 => _ = self.held.remove(at),
            Ok(at) => self.held[at].2 = self.held[at].2.saturating_add_signed(by),
            Err(at) => self.held.insert(at, (seat as u32, class, 1)),
        }
    }
}
