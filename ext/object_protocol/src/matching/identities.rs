//! Which of the log's copies were made of the very objects that a protocol expects.
//!
//! A live check finds such an argument identical, however it has changed. So must a later one.

use magnus::gc::Marker;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::Pattern;
use crate::log::Recording;
use crate::vm::{Kind, Obj};

/// Pairs of an expected value and a copy of it.
pub struct Identities(FxHashSet<(Obj, Obj)>);

impl Identities {
    /// The collector must be off until the result has an owner that marks it.
    pub fn find(patterns: &[Pattern], recording: &Recording) -> Self {
        let mut expected = FxHashMap::default();
        let mut waiting: Vec<_> = patterns.iter().flat_map(Pattern::values).collect();
        while let Some(value) = waiting.pop() {
            let can_be_copied = matches!(value.kind(), Kind::String | Kind::Array | Kind::Hash);
            if can_be_copied && expected.insert(value.id(), value).is_none() {
                waiting.extend(value.elements());
                value.all_pairs(|_, part| {
                    waiting.push(part);
                    true
                });
            }
        }
        Self(recording.origins().filter_map(|(copy, id)| Some((*expected.get(&id)?, copy))).collect())
    }

    #[inline]
    pub fn includes(&self, expected: Obj, copy: Obj) -> bool {
        self.0.contains(&(expected, copy))
    }

    pub fn mark(&self, marker: &Marker) {
        self.0.iter().flat_map(|&(expected, copy)| [expected, copy]).for_each(|value| value.mark(marker));
    }
}
