//! Sorts messages into classes, and finds the expectations that one execution cannot tell apart.

use rustc_hash::FxHashMap;

use crate::execution::{Execution, FitsId};
use crate::protocol::{ExpectationId, Protocol, Role};

/// Shared by all expectations that fit the same messages. Treating them as one is what keeps
/// sixteen identical branches from costing sixteen factorial.
pub(crate) type Letter = u32;

pub(crate) type ClassId = u32;

/// What the protocol says about all messages that fit one set of expectations.
#[derive(Debug, Default)]
pub(crate) struct Class {
    pub id: ClassId,
    /// The letters of the `sends` expectations that they fit, sorted.
    pub letters: Vec<Letter>,
    /// The letters of the `doesnt_send` expectations that they fit, sorted.
    pub spoils: Vec<Letter>,
    pub never: Option<ExpectationId>,
    pub exact: bool,
}

pub(crate) struct Alphabet {
    /// The first class is of messages that fit nothing.
    classes: Vec<Class>,
    class_of: Vec<ClassId>,
    letter_of: Vec<Letter>,
}

impl Alphabet {
    pub fn new(protocol: &Protocol, execution: &impl Execution) -> Self {
        let (class_of, sets) = distinct_sets(execution);
        let letter_of = letters(protocol.len(), &sets);
        let mut alphabet = Self { classes: Vec::new(), class_of, letter_of };
        alphabet.classes = (0..).zip(&sets).map(|(id, set)| alphabet.describe(protocol, id, set)).collect();
        alphabet
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub fn class(&self, fits: FitsId) -> &Class {
        &self.classes[self.class_of.get(fits as usize).map_or(0, |&class| class as usize)]
    }

    pub fn letter(&self, id: ExpectationId) -> Letter {
        self.letter_of.get(id.index()).copied().unwrap_or(Letter::MAX)
    }

    fn describe(&self, protocol: &Protocol, id: ClassId, set: &[ExpectationId]) -> Class {
        let mut class = Class { id, ..Class::default() };
        for &expectation in set {
            let place = protocol.place(expectation);
            class.exact |= place.exact;
            match place.role {
                Role::Sends => class.letters.push(self.letter(expectation)),
                Role::DoesntSend => class.spoils.push(self.letter(expectation)),
                Role::NeverSends => class.never = class.never.or(Some(expectation)),
            }
        }
        for letters in [&mut class.letters, &mut class.spoils] {
            letters.sort_unstable();
            letters.dedup();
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
            class_of[slot] = if set.is_empty() { 0 } else { sets.len() as ClassId };
            sets.extend((!set.is_empty()).then_some(set));
        }
    }
    (class_of, sets)
}

/// Partition refinement: each set splits every letter into those inside it and the rest.
fn letters(expectations: usize, sets: &[Vec<ExpectationId>]) -> Vec<Letter> {
    let mut letter_of = vec![0; expectations];
    let mut last = 0;
    let mut split = FxHashMap::default();
    for set in sets {
        split.clear();
        for id in set {
            if let Some(letter) = letter_of.get_mut(id.index()) {
                *letter = *split.entry(*letter).or_insert_with(|| {
                    last += 1;
                    last
                });
            }
        }
    }
    letter_of
}
