//! A set of message names.

use std::sync::Arc;

use magnus::{DataTypeFunctions, TypedData};

use crate::vm::Name;

/// Which public methods are meant, beside those that are named.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breadth {
    NamedOnly,
    AllButHousekeeping,
    All,
}

#[derive(Clone, PartialEq, Eq, TypedData)]
#[magnus(class = "ObjectProtocol::Native::Selection", free_immediately)]
pub struct Selection {
    pub breadth: Breadth,
    pub names: Arc<[Name]>,
    /// Those that need no wrapper after all.
    pub left_out: Vec<Name>,
}

impl DataTypeFunctions for Selection {}

impl Selection {
    pub fn new(breadth: Breadth, names: Arc<[Name]>) -> Self {
        Self {
            breadth,
            names,
            left_out: Vec::new(),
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
