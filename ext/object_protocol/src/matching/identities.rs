//! Which of the log's copies were made of the very objects that a protocol expects.
//!
//! A live check finds such an argument identical, however it has changed. So must a later one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::Pattern;
use crate::log::Recording;
use crate::vm::{Obj, Paused, marks, name};

pub struct Identities {
    /// Pairs of a copy and an expected value that asks for its original.
    asked_for: FxHashSet<(Obj, Obj)>,
    /// What [`Recording::originals`] gave, or `nil` if no variable needs it.
    originals: Obj,
}

marks!(Identities {
    asked_for,
    originals
});

impl Identities {
    /// `identity_matcher` is the class of RSpec's `be(object)`, or `nil`. Reads only.
    pub fn find(
        patterns: &[Pattern],
        recording: &Recording,
        identity_matcher: Obj,
        originals: Obj,
        _: &Paused,
    ) -> Self {
        let mut expected = FxHashSet::default();
        let mut askers = FxHashMap::<Obj, Vec<Obj>>::default();
        let mut waiting: Vec<_> = patterns
            .iter()
            .flat_map(Pattern::expected)
            .map(|expected| expected.value)
            .collect();
        while let Some(value) = waiting.pop() {
            if expected.insert(value) {
                let original = if value.class() == identity_matcher {
                    value.hidden(name!("@expected"))
                } else {
                    value
                };
                askers.entry(original).or_default().push(value);
                waiting.extend(value.elements());
                value.all_pairs(|_, part| {
                    waiting.push(part);
                    true
                });
            }
        }
        let pairs = |(copy, original)| {
            askers
                .get(&original)
                .into_iter()
                .flatten()
                .map(move |&asker| (copy, asker))
        };
        Self {
            asked_for: recording.origins().flat_map(pairs).collect(),
            originals,
        }
    }

    #[inline]
    pub fn includes(&self, expected: Obj, copy: Obj) -> bool {
        self.asked_for.contains(&(copy, expected))
    }

    pub fn original_of(&self, copy: Obj) -> Obj {
        self.originals.fetch(copy).unwrap_or(copy)
    }
}
