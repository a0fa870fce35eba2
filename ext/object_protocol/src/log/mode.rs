//! What a log is for, which decides what it may keep.

use std::cell::Cell;

use magnus::gc::Marker;

use super::values::Values;
use crate::vm::Obj;

/// How many objects an enforced protocol's log can find again, to show them in a report.
const MOST_REFERENCES: usize = 2_000;

pub enum Mode {
    /// It is checked afterwards, so it keeps blocks, and each copy followed by its original.
    Recorded { origins: Values },
    /// Each message is compared as it is sent.
    Live,
    /// The same for a whole test, during which it must keep nothing alive.
    Enforced {
        /// The `Native::Protocol`, by which `unenforced` knows it.
        protocol: Obj,
        /// The thread on which `unenforced` holds for all threads, or `nil`.
        tests_thread: Obj,
        references_left: Cell<usize>,
    },
}

impl Mode {
    pub fn recorded() -> Self {
        Self::Recorded {
            origins: Values::new(),
        }
    }

    pub fn enforced(protocol: Obj, tests_thread: Obj) -> Self {
        Self::Enforced {
            protocol,
            tests_thread,
            references_left: Cell::new(MOST_REFERENCES),
        }
    }

    pub fn mark(&self, marker: &Marker) {
        match self {
            Self::Recorded { origins } => origins.mark(marker),
            Self::Live => {}
            Self::Enforced {
                protocol,
                tests_thread,
                ..
            } => {
                protocol.mark(marker);
                tests_thread.mark(marker);
            }
        }
    }
}
