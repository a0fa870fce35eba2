//! A set of message names.

use std::sync::Arc;

use crate::vm::Name;

/// Which public methods are meant, beside those that are named.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breadth {
    #[default]
    NamedOnly,
    AllButHousekeeping,
    All,
}

/// By default it is empty.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Selection {
    pub breadth: Breadth,
    pub names: Arc<[Name]>,
    /// Those that need no wrapper after all.
    pub left_out: Vec<Name>,
}

impl Selection {
    pub fn named(names: Arc<[Name]>) -> Self {
        Self {
            names,
            ..Self::default()
        }
    }

    pub fn everything() -> Self {
        Self {
            breadth: Breadth::All,
            ..Self::default()
        }
    }

    /// The same, and if `is_wanted` also every message that is not housekeeping.
    pub fn broadened_if(self, is_wanted: bool) -> Self {
        if is_wanted {
            Self {
                breadth: Breadth::AllButHousekeeping,
                ..self
            }
        } else {
            self
        }
    }

    pub fn is_empty(&self) -> bool {
        self.breadth == Breadth::NamedOnly && self.names.is_empty()
    }

    #[inline]
    pub fn includes(&self, name: Name, housekeeping: bool) -> bool {
        let needed = if housekeeping {
            Breadth::All
        } else {
            Breadth::AllButHousekeeping
        };
        self.breadth >= needed || self.names.contains(&name)
    }
}
