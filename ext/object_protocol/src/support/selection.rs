//! A set of message names, as the Ruby layer gives one.

use std::sync::Arc;

use crate::vm::{Name, Obj, name};

/// Which public methods are meant, beside those that are named.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breadth {
    NamedOnly,
    AllButHousekeeping,
    All,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Selection {
    pub breadth: Breadth,
    pub names: Arc<[Name]>,
    /// Those that need no wrapper after all.
    pub left_out: Vec<Name>,
}

impl Selection {
    /// From `{ breadth:, names: }`. Anything else selects nothing.
    pub fn parse(fields: Obj) -> Self {
        let breadth = match fields.field(name!("breadth")).to_name() {
            Some(name) if name == name!("all") => Breadth::All,
            Some(name) if name == name!("all_but_housekeeping") => Breadth::AllButHousekeeping,
            _ => Breadth::NamedOnly,
        };
        Self {
            breadth,
            names: fields.field(name!("names")).names().collect(),
            left_out: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.breadth == Breadth::NamedOnly && self.names.is_empty()
    }

    #[inline]
    pub fn includes(&self, name: Name, housekeeping: bool) -> bool {
        self.breadth
            >= if housekeeping {
                Breadth::All
            } else {
                Breadth::AllButHousekeeping
            }
            || self.names.contains(&name)
    }
}
