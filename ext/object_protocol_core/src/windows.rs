//! Finds the messages that a `whenever` holds its block against.
//!
//! Reading on from each call would take time in the square of the number of interleaved values. So
//! the messages are sorted by value once, and each call looks only at those with its own.

use crate::execution::{Execution, MessageId};
use crate::ids::{ExpectationId, Variable};
use crate::slices::{ByValue, Entry, Sets, Slice};
use crate::variables::Binding;

/// Some entries, sorted by each variable that a clause's call fixes.
pub(crate) struct Index {
    entries: Vec<Entry>,
    by_variable: Vec<(Variable, ByValue)>,
}

impl Index {
    /// A strict block speaks of the messages with other values too, so nothing is sorted for it.
    pub fn unsorted(entries: Vec<Entry>) -> Self {
        Self {
            entries,
            by_variable: Vec::new(),
        }
    }

    pub fn new(
        entries: Vec<Entry>,
        call: ExpectationId,
        calls: &[Entry],
        sets: &mut Sets,
        execution: &impl Execution,
    ) -> Self {
        let mut by_variable: Vec<(Variable, ByValue)> = Vec::new();
        let offered = calls
            .first()
            .map_or(&[][..], |entry| execution.bindings(entry.id));
        for binding in offered
            .iter()
            .filter(|binding| binding.expectation == call && !binding.alternative)
        {
            if by_variable
                .iter()
                .all(|(variable, _)| *variable != binding.variable)
            {
                let by_value = ByValue::new(&entries, calls, binding.variable, sets, execution);
                by_variable.push((binding.variable, by_value));
            }
        }
        Self {
            entries,
            by_variable,
        }
    }

    /// From a message on, at least the entries that agree with the values that a call has fixed.
    pub fn after(&self, from: MessageId, fixed: &[Binding]) -> Slice<'_> {
        let slices = self.by_variable.iter().filter_map(|(variable, by_value)| {
            let binding = fixed
                .iter()
                .find(|binding| binding.variable == *variable && !binding.alternative)?;
            Some(by_value.slice_for(binding.value))
        });
        let shortest = slices
            .min_by_key(Slice::size)
            .unwrap_or(Slice::of(&self.entries));
        shortest.between(from, MessageId::MAX)
    }
}
