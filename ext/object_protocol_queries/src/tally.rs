//! The counts of one finding, which go on growing after the finding has been announced.

use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub times: u32,
    /// In one request, job or call, or for one list.
    pub most_at_once: u32,
    /// The size of that list.
    pub list_size: u32,
    /// How often a query has followed another of its series, and how often after a write.
    pub gaps: u32,
    pub gaps_with_write: u32,
    /// Whether any two queries of a series have had different values.
    pub has_other_values: bool,
}

impl Counts {
    pub fn writes_for_each(&self) -> bool {
        2 * self.gaps_with_write > self.gaps
    }
}

#[derive(Clone, Default)]
pub struct Tally(Arc<Mutex<Counts>>);

impl Tally {
    pub fn counts(&self) -> Counts {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `at_once` is how many of this finding's queries their series has had, with these.
    pub fn add(&self, uncounted: Counts, at_once: u32, list_size: u32) {
        let mut counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        counts.times = counts.times.saturating_add(uncounted.times);
        counts.gaps = counts.gaps.saturating_add(uncounted.gaps);
        counts.gaps_with_write = counts
            .gaps_with_write
            .saturating_add(uncounted.gaps_with_write);
        counts.has_other_values |= uncounted.has_other_values;
        if at_once > counts.most_at_once {
            counts.most_at_once = at_once;
            counts.list_size = list_size;
        }
    }
}
