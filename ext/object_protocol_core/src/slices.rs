//! The part of an execution that one block of a clause is held against.

use rustc_hash::FxHashMap;

use crate::execution::{Execution, FitsId, Message, MessageId, Reader};
use crate::protocol::ExpectationId;
use crate::variables::{Binding, Value, Variable, allows};

/// A message, whose `fits` names one of the [`Sets`]: only the lines that it fits within this slice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub id: MessageId,
    pub message: Message,
}

/// Sets of expectations, each sorted and stored once. The first is empty.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    all: Vec<Vec<ExpectationId>>,
    ids: FxHashMap<Vec<ExpectationId>, FitsId>,
    scratch: Vec<ExpectationId>,
}

impl Default for Sets {
    fn default() -> Self {
        Self {
            all: vec![Vec::new()],
            ids: [(Vec::new(), 0)].into_iter().collect(),
            scratch: Vec::new(),
        }
    }
}

impl Sets {
    pub fn all(&self) -> &[Vec<ExpectationId>] {
        &self.all
    }

    pub fn get(&self, id: FitsId) -> &[ExpectationId] {
        &self.all[id as usize]
    }

    pub fn has(&self, entry: &Entry, id: ExpectationId) -> bool {
        self.get(entry.message.fits).binary_search(&id).is_ok()
    }

    fn intern_scratch(&mut self) -> FitsId {
        if let Some(&id) = self.ids.get(&self.scratch) {
            return id;
        }
        let id = self.all.len() as FitsId;
        self.all.push(self.scratch.clone());
        self.ids.insert(self.scratch.clone(), id);
        id
    }

    /// The entry, fitting only those of its lines that pass the test.
    pub fn narrow(&mut self, entry: Entry, keep: impl Fn(ExpectationId) -> bool) -> Entry {
        let set = &self.all[entry.message.fits as usize];
        self.scratch.clear();
        self.scratch
            .extend(set.iter().copied().filter(|&id| keep(id)));
        let fits = if self.scratch.len() == set.len() {
            entry.message.fits
        } else {
            self.intern_scratch()
        };
        Entry {
            message: Message {
                fits,
                ..entry.message
            },
            ..entry
        }
    }

    /// The messages of an execution that can matter: with `strict`, those that need a place too.
    pub fn entries(&mut self, execution: &impl Execution, strict: bool) -> Vec<Entry> {
        let mut known = FxHashMap::default();
        let entries = (0..execution.size()).map(|id| {
            let message = execution.message(id);
            let fits = *known.entry(message.fits).or_insert_with(|| {
                self.scratch = execution.fits(message.fits);
                self.scratch.sort_unstable();
                self.intern_scratch()
            });
            Entry {
                id,
                message: Message { fits, ..message },
            }
        });
        entries
            .filter(|entry| entry.message.fits != 0 || strict && entry.message.needs_place)
            .collect()
    }
}

/// Entries in the order sent. Those in `shared` serve many slices, so they are not copied into each.
#[derive(Clone, Copy)]
pub(crate) struct Slice<'a> {
    pub own: &'a [Entry],
    /// A list for each set of lines. One of `own` hides a shared entry for the same message.
    pub shared: &'a [Vec<Entry>],
    /// The shared entries that count are those from the first of these ids up to the second.
    window: (MessageId, MessageId),
}

impl<'a> Slice<'a> {
    pub fn of(own: &'a [Entry]) -> Self {
        Self::sharing(own, &[])
    }

    fn sharing(own: &'a [Entry], shared: &'a [Vec<Entry>]) -> Self {
        Self {
            own,
            shared,
            window: (0, MessageId::MAX),
        }
    }

    /// The same shared entries, beside other entries of its own.
    pub fn with_own(self, own: &'a [Entry]) -> Self {
        Self { own, ..self }
    }

    /// The part from one id up to another.
    pub fn between(self, from: MessageId, until: MessageId) -> Self {
        let window = (self.window.0.max(from), self.window.1.min(until));
        Self {
            own: within(self.own, window),
            window,
            ..self
        }
    }

    fn shared_lists(&self) -> impl Iterator<Item = &'a [Entry]> {
        self.shared.iter().map(|same| within(same, self.window))
    }

    /// A message that is both its own and shared counts twice.
    pub fn size(&self) -> usize {
        self.own.len() + self.shared_lists().map(<[Entry]>::len).sum::<usize>()
    }

    /// The first entry that passes the test.
    pub fn first_where(&self, mut test: impl FnMut(&Entry) -> bool) -> Option<MessageId> {
        let mut first = self
            .own
            .iter()
            .find(|entry| test(entry))
            .map(|entry| entry.id);
        for list in self.shared_lists() {
            let earlier = within(list, (0, first.unwrap_or(MessageId::MAX)));
            first = earlier
                .iter()
                .find(|entry| test(entry))
                .map(|entry| entry.id)
                .or(first);
        }
        first
    }

    pub fn merged(&self) -> Vec<Entry> {
        let mut all: Vec<Entry> = self
            .own
            .iter()
            .chain(self.shared_lists().flatten())
            .copied()
            .collect();
        all.sort_by_key(|entry| entry.id);
        all.dedup_by_key(|entry| entry.id);
        all
    }
}

fn within(entries: &[Entry], (from, until): (MessageId, MessageId)) -> &[Entry] {
    let before = |id| entries.partition_point(|entry| entry.id < id);
    &entries[before(from)..before(until.max(from))]
}

/// A slice of an execution, as the search reads it.
pub(crate) struct SliceReader<'a, E>(pub Slice<'a>, pub &'a E);

impl<E: Execution> Reader for SliceReader<'_, E> {
    fn end(&self) -> MessageId {
        self.1.size()
    }

    fn can_skip(&self) -> bool {
        !self.0.shared.is_empty()
    }

    fn next(
        &self,
        from: MessageId,
        is_idle: impl Fn(FitsId) -> bool,
    ) -> Option<(MessageId, Message)> {
        let first_in = |entries: &[Entry]| {
            entries
                .get(entries.partition_point(|entry| entry.id < from))
                .copied()
        };
        let active = self
            .0
            .shared
            .iter()
            .filter(|same| !is_idle(same[0].message.fits));
        let shared = active.map(|same| first_in(within(same, self.0.window)));
        let first = std::iter::once(first_in(self.0.own))
            .chain(shared)
            .flatten()
            .min_by_key(|entry| entry.id)?;
        Some((first.id, first.message))
    }

    fn bindings_of(&self, id: MessageId) -> &[Binding] {
        self.1.bindings(id)
    }
}

/// The messages of a `for_each`, sorted by value.
pub(crate) struct ByValue {
    /// The entries of each value in turn, in the order of their first messages.
    own: Vec<Entry>,
    ends: Vec<usize>,
    shared: Vec<Vec<Entry>>,
    pub values: Vec<Value>,
    sameness: Sameness,
    /// From a value's root in `sameness` to its position in `values`.
    positions: FxHashMap<u32, usize>,
}

impl ByValue {
    /// The values of the `askers` are those that [`slice_for`](Self::slice_for) will be asked about.
    pub fn new(
        entries: &[Entry],
        askers: &[Entry],
        variable: Variable,
        sets: &mut Sets,
        execution: &impl Execution,
    ) -> Self {
        let offers = |entry: &Entry| {
            execution
                .bindings(entry.id)
                .iter()
                .filter(|binding| binding.variable == variable)
        };
        let mut sameness = Sameness::default();
        for binding in entries.iter().chain(askers).flat_map(offers) {
            sameness.join(binding.value);
        }

        let mut positions = FxHashMap::default();
        let mut values = Vec::new();
        let mut own = Vec::<(usize, Entry)>::new();
        let mut shared = Vec::<Vec<Entry>>::new();
        for entry in entries {
            let offered: Vec<Binding> = offers(entry)
                .filter(|binding| sets.has(entry, binding.expectation))
                .copied()
                .collect();
            let first = own.len();
            for binding in &offered {
                let root = sameness.root(binding.value.object);
                let position = *positions.entry(root).or_insert(values.len());
                if position == values.len() {
                    values.push(binding.value);
                }
                if own[first..].iter().all(|(other, _)| *other != position) {
                    let is_it = |value: Value| sameness.root(value.object) == root;
                    own.push((
                        position,
                        sets.narrow(*entry, |id| allows(&offered, id, variable, is_it)),
                    ));
                }
            }

            // The lines that do not use the variable hold for every value.
            let common = sets.narrow(*entry, |id| {
                offered.iter().all(|binding| binding.expectation != id)
            });
            if let Some(same) = shared
                .iter_mut()
                .find(|same| same[0].message.fits == common.message.fits)
            {
                same.push(common);
            } else if common.message.fits != 0 {
                shared.push(vec![common]);
            }
        }

        own.sort_by_key(|(position, _)| *position);
        let mut ends = vec![0; values.len()];
        for (index, (position, _)) in own.iter().enumerate() {
            ends[*position] = index + 1;
        }
        let own = own.into_iter().map(|(_, entry)| entry).collect();
        Self {
            own,
            ends,
            shared,
            values,
            sameness,
            positions,
        }
    }

    pub fn slices(&self) -> impl Iterator<Item = Slice<'_>> {
        (0..self.values.len()).map(|position| self.slice_at(position))
    }

    pub fn slice_for(&self, value: Value) -> Slice<'_> {
        match self.positions.get(&self.sameness.root(value.object)) {
            Some(&position) => self.slice_at(position),
            None => Slice::sharing(&[], &self.shared),
        }
    }

    fn slice_at(&self, position: usize) -> Slice<'_> {
        let start = if position == 0 {
            0
        } else {
            self.ends[position - 1]
        };
        Slice::sharing(&self.own[start..self.ends[position]], &self.shared)
    }
}

/// Union-find over the numbers of values, so that a record is one value before and after it is saved.
#[derive(Default)]
struct Sameness {
    parents: FxHashMap<u32, u32>,
}

impl Sameness {
    fn root(&self, number: u32) -> u32 {
        std::iter::successors(Some(number), |number| self.parents.get(number).copied())
            .last()
            .unwrap_or(number)
    }

    /// The lower number stays the root. It is usually the older one, which keeps the paths short.
    fn join(&mut self, value: Value) {
        if value.object != value.content {
            let roots = [self.root(value.object), self.root(value.content)];
            if roots[0] != roots[1] {
                self.parents
                    .insert(roots[0].max(roots[1]), roots[0].min(roots[1]));
            }
        }
    }
}

/// Each thread's entries, for finding those that were sent during a call.
pub(crate) struct ByThread(Vec<Entry>);

impl ByThread {
    pub fn new(mut entries: Vec<Entry>) -> Self {
        entries.sort_by_key(|entry| entry.message.thread);
        Self(entries)
    }

    pub fn during(&self, call: &Entry) -> &[Entry] {
        let before = |id| {
            self.0.partition_point(|entry| {
                (entry.message.thread, entry.id) < (call.message.thread, id)
            })
        };
        &self.0[before(call.id + 1)..before(call.message.returned_before.max(call.id + 1))]
    }
}

/// The entries that were sent during no message which `is_call` accepts.
pub(crate) fn outside(entries: &[Entry], is_call: impl Fn(&Entry) -> bool) -> Vec<Entry> {
    let mut covered_until = FxHashMap::<u32, MessageId>::default();
    let is_outside = |entry: &Entry| {
        let until = covered_until.entry(entry.message.thread).or_default();
        let is_outside = entry.id >= *until;
        if is_call(entry) {
            *until = entry.message.returned_before.max(*until);
        }
        is_outside
    };
    entries.iter().copied().filter(is_outside).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Log, ROW};

    fn ids(entries: &[Entry]) -> Vec<MessageId> {
        entries.iter().map(|entry| entry.id).collect()
    }

    #[test]
    fn each_value_gets_its_own_messages_and_those_without_the_variable() {
        let log = Log::default().with(0, 7).with(0, 8).then(&[1]).with(0, 7);
        let mut sets = Sets::default();
        let by_value = ByValue::new(&sets.entries(&log, false), &[], ROW, &mut sets, &log);
        assert_eq!(
            by_value
                .slices()
                .map(|slice| ids(&slice.merged()))
                .collect::<Vec<_>>(),
            [vec![0, 2, 3], vec![1, 2]]
        );
    }

    #[test]
    fn a_call_holds_what_is_sent_before_it_returns() {
        let entries = Sets::default().entries(&Log::of(&[1, 0, 1, 1, 1]).lasting(1, 4), false);
        assert_eq!(
            ids(ByThread::new(entries.clone()).during(&entries[1])),
            [2, 3]
        );
        assert_eq!(ids(&outside(&entries, |entry| entry.id == 1)), [0, 1, 4]);
    }
}
