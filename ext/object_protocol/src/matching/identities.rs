//! Which of the log's copies were made of the very objects that a protocol expects.
//!
//! A live check finds such an argument identical, however it has changed. So must a later one.

use magnus::gc::Marker;
use rustc_hash::FxHashSet;

use super::pattern::Pattern;
use crate::log::Recording;
use crate::vm::Obj;

/// Pairs of a copy and the expected value that it was made of.
pub struct Identities(FxHashSet<(Obj, Obj)>);

impl Identities {
    /// Reads only.
    pub fn find(patterns: &[Pattern], recording: &Recording) -> Self {
        let mut expected = FxHashSet::default();
        let mut waiting: Vec<_> = patterns.iter().flat_map(Pattern::values).collect();
        while let Some(value) = waiting.pop() {
            if expected.insert(value) {
                waiting.extend(value.elements());
                value.all_pairs(|_, part| {
                    waiting.push(part);
                    true
                });
            }
        }
        Self(recording.origins().filter(|(_, original)| expected.contains(original)).collect())
    }

    #[inline]
    pub fn includes(&self, expected: Obj, copy: Obj) -> bool {
        self.0.contains(&(copy, expected))
    }

    pub fn mark(&self, marker: &Marker) {
        self.0.iter().flat_map(|&(copy, expected)| [copy, expected]).for_each(|value| value.mark(marker));
    }
}
