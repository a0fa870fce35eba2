//! Copies strings, arrays and hashes as they are now, without calling the program's code.

use std::cell::Cell;

use super::cast::Cast;
use super::values::Values;
use crate::support::helpers;
use crate::vm::{Kind, Obj, name};

/// What each value may copy before it draws on the execution's budget. Without a budget, a method
/// that returns a growing array would cost the square of the number of calls.
const FREE_BYTES: usize = 2048;
const DEEPEST: usize = 100;

/// The containers being copied around the current value, each with its copy.
struct Around<'a> {
    original: Obj,
    copy: Obj,
    depth: usize,
    outer: Option<&'a Around<'a>>,
}

pub struct Snapshot<'a> {
    cast: &'a Cast,
    budget: &'a Cell<usize>,
    origins: Option<&'a Values>,
    free: Cell<usize>,
    whole: Cell<bool>,
}

impl<'a> Snapshot<'a> {
    /// Returns the copy, and whether it is whole. A part that is past the budget is not copied.
    /// Each copy is added to `origins`, followed by its original.
    pub fn take(
        value: Obj,
        cast: &'a Cast,
        budget: &'a Cell<usize>,
        origins: Option<&'a Values>,
    ) -> (Obj, bool) {
        let snapshot = Self {
            cast,
            budget,
            origins,
            free: Cell::new(FREE_BYTES),
            whole: Cell::new(true),
        };
        (snapshot.copy(value, None), snapshot.whole.get())
    }

    pub fn is_copied(value: Obj) -> bool {
        matches!(value.kind(), Kind::String | Kind::Array | Kind::Hash)
    }

    #[inline]
    pub fn can_change(value: Obj) -> bool {
        match value.kind() {
            Kind::String => !value.is_frozen(),
            Kind::Array | Kind::Hash => true,
            _ => false,
        }
    }

    fn copy(&self, value: Obj, outer: Option<&Around>) -> Obj {
        // A participant is known by its identity, which a copy would lose.
        if !Self::can_change(value) || self.cast.is_bound_by_itself(value) {
            return value;
        }
        if let Some(cycle) = std::iter::successors(outer, |around| around.outer)
            .find(|around| around.original == value)
        {
            return cycle.copy;
        }
        let depth = outer.map_or(0, |around| around.depth + 1);
        if depth > DEEPEST || !self.afford(value) {
            self.whole.set(false);
            return value;
        }
        let copy = value.shallow_copy();
        if let Some(origins) = self.origins {
            origins.push(copy);
            origins.push(value);
        }
        let around = Around {
            original: value,
            copy,
            depth,
            outer,
        };
        for (index, element) in copy
            .elements()
            .enumerate()
            .filter(|(_, element)| Self::can_change(*element))
        {
            copy.store(index, self.copy(element, Some(&around)));
        }
        if !copy.all_pairs(|_, value| !Self::can_change(value)) {
            let values = copy
                .pairs()
                .elements()
                .map(|pair| self.copy(pair.at(1), Some(&around)));
            helpers::ask(name!("replace_values"), &[copy, Obj::array_of(values)]);
        }
        if value.is_frozen() {
            copy.freeze();
        }
        copy
    }

    fn afford(&self, value: Obj) -> bool {
        let bytes = match value.kind() {
            Kind::String => 40 + value.size(),
            Kind::Array => 40 + 8 * value.size(),
            _ => 80 + 24 * value.size(),
        };
        for purse in [&self.free, self.budget] {
            if let Some(left) = purse.get().checked_sub(bytes) {
                purse.set(left);
                return true;
            }
        }
        false
    }
}
