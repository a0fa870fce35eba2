//! What a log is for, which decides what it may keep.

use std::cell::Cell;

use super::values::Values;
use crate::vm::{Obj, marks};

/// How many objects an enforced protocol's log can find again, to show them in a report.
const MOST_REFERENCES: usize = 2_000;

pub enum Mode {
    /// It is checked afterwards, so it keeps blocks. These are its copies, each followed by its original.
    Recorded(Values),
    /// Each message is compared as it is sent.
    Live,
    /// The same for a whole test, during which it must keep nothing alive.
    Enforced(Enforcing),
}

marks!(
    enum Mode {
        Recorded(origins),
        Live,
        Enforced(enforcing),
    }
);

pub struct Enforcing {
    /// The `Native::Protocol`, by which `unenforced` knows it.
    pub protocol: Obj,
    /// The thread on which `unenforced` holds for all threads, or `nil`.
    pub tests_thread: Obj,
    pub references_left: Cell<usize>,
}

marks!(Enforcing { protocol, tests_thread; references_left });

impl Mode {
    pub fn recorded() -> Self {
        Self::Recorded(Values::new())
    }

    pub fn enforced(protocol: Obj, tests_thread: Obj) -> Self {
        Self::Enforced(Enforcing {
            protocol,
            tests_thread,
            references_left: Cell::new(MOST_REFERENCES),
        })
    }
}
