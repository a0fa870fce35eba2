//! Sorts messages into classes, and finds the expectations that one execution cannot tell apart.

use rustc_hash::FxHashMap;

use crate::execution::{Execution, FitsId};
use crate::protocol::{ExpectationId, Protocol, Role};

/// Shared by all expectations that fit the same messages. Treating them as one is what keeps
/// sixteen identical branches from costing sixteen factorial.
pub(crate) type Symbol = u32;

pub(crate) type ClassId = u32;

/// What the protocol says about all messages that fit one set of expectations.
#[derive(Debug, Default)]
pub(crate) struct Class {
    pub id: ClassId,
    /// The symbols of the `sends` expectations that they fit, sorted.
    pub symbols: Vec<Symbol>,
    /// The symbols of the `doesnt_send` expectations that they fit, sorted.
    pub negatives: Vec<Symbol>,
    /// The `doesnt_send` expectations with variables that they fit. Whether each forbids one depends on the run.
    pub variable_negatives: Vec<ExpectationId>,
    /// Two of them may differ in the values that they have for variables.
    pub has_variables: bool,
    pub never: Option<ExpectationId>,
    pub exact: bool,
}

pub(crate) struct Alphabet {
    /// The first class is of messages that fit nothing.
    classes: Vec<Class>,
    class_of: Vec<ClassId>,
    symbol_of: Vec<Symbol>,
}

impl Alphabet {
    pub fn of_execution(protocol: &Protocol, execution: &impl Execution) -> Self {
        let (class_of, sets) = distinct_sets(execution);
        Self::new(protocol, class_of, &sets)
    }

    /// For messages whose `fits` is a position in `sets`, the first of which is empty.
    pub fn of_sets(protocol: &Protocol, sets: &[Vec<ExpectationId>]) -> Self {
        Self::new(protocol, (0..sets.len() as ClassId).collect(), sets)
    }

    fn new(protocol: &Protocol, class_of: Vec<ClassId>, sets: &[Vec<ExpectationId>]) -> Self {
        // An expectation with variables is like no other, whatever messages it fits.
        let ids = (0..protocol.len() as u32).map(ExpectationId);
        let apart: Vec<_> = ids
            .filter(|&id| protocol.has_variables(id))
            .map(|id| vec![id])
            .collect();
        let mut alphabet = Self {
            classes: Vec::new(),
            class_of,
            symbol_of: symbols(protocol.len(), sets.iter().chain(&apart)),
        };
        alphabet.classes = (0..)
            .zip(sets)
            .map(|(id, set)| alphabet.describe(protocol, id, set))
            .collect();
        alphabet
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub fn class(&self, fits: FitsId) -> &Class {
        &self.classes[self
            .class_of
            .get(fits as usize)
            .map_or(0, |&class| class as usize)]
    }

    pub fn symbol(&self, id: ExpectationId) -> Symbol {
        self.symbol_of
            .get(id.index())
            .copied()
            .unwrap_or(Symbol::MAX)
    }

    fn describe(&self, protocol: &Protocol, id: ClassId, set: &[ExpectationId]) -> Class {
        let mut class = Class {
            id,
            ..Class::default()
        };
        for &expectation in set {
            let place = protocol.place(expectation);
            class.exact |= place.exact;
            class.has_variables |= protocol.has_variables(expectation);
            match place.role {
                Role::Elsewhere => {}
                Role::DoesntSend if protocol.has_variables(expectation) => {
                    class.variable_negatives.push(expectation)
                }
                Role::Sends => class.symbols.push(self.symbol(expectation)),
                Role::DoesntSend => class.negatives.push(self.symbol(expectation)),
                Role::NeverSends => class.never = class.never.or(Some(expectation)),
            }
        }
        for symbols in [&mut class.symbols, &mut class.negatives] {
            symbols.sort_unstable();
            symbols.dedup();
        }
        class
    }
}

fn distinct_sets(execution: &impl Execution) -> (Vec<ClassId>, Vec<Vec<ExpectationId>>) {
    const UNSEEN: ClassId = ClassId::MAX;
    let mut class_of = Vec::new();
    let mut sets = vec![Vec::new()];
    for id in 0..execution.size() {
        let fits = execution.message(id).fits;
        let slot = fits as usize;
        if class_of.len() <= slot {
            class_of.resize(slot + 1, UNSEEN);
        }
        if class_of[slot] == UNSEEN {
            let mut set = execution.fits(fits);
            set.sort_unstable();
            class_of[slot] = if set.is_empty() {
                0
            } else {
                sets.len() as ClassId
            };
            sets.extend((!set.is_empty()).then_some(set));
        }
    }
    (class_of, sets)
}

/// Partition refinement: each set splits every symbol into those inside it and the rest.
fn symbols<'a>(
    expectations: usize,
    sets: impl Iterator<Item = &'a Vec<ExpectationId>>,
) -> Vec<Symbol> {
    let mut symbol_of = vec![0; expectations];
    let mut last = 0;
    let mut split = FxHashMap::default();
    for set in sets {
        split.clear();
        for id in set {
            if let Some(symbol) = symbol_of.get_mut(id.index()) {
                *symbol = *split.entry(*symbol).or_insert_with(|| {
                    last += 1;
                    last
                });
            }
        }
    }
    symbol_of
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Log, sends};

    #[test]
    fn expectations_that_fit_the_same_messages_share_a_symbol() {
        let protocol = Protocol::new(vec![sends(0), sends(1), sends(2)], false);
        let alphabet =
            Alphabet::of_execution(&protocol, &Log::default().then(&[0, 1, 2]).then(&[2]));
        let [first, second, third] = [0, 1, 2].map(|id| alphabet.symbol(ExpectationId(id)));
        assert_eq!(first, second);
        assert_ne!(first, third);
    }
}
