//! What one log is to have of its participants' messages. The folder `planning` works it out.

use std::sync::Arc;

use super::interest::Interest;
use crate::support::selection::Selection;
use crate::vm::Name;

pub struct Plan {
    pub interest: Arc<Interest>,
    /// One for each part of the cast, in the same order.
    pub methods: Vec<Methods>,
}

/// The methods of one participant that are to be wrapped. By default there are none.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Methods {
    pub public: Selection,
    /// The private and protected ones whose calls count as messages.
    pub non_public: Arc<[Name]>,
    /// If the participant is one class: what a line forbids it. Its subclasses are wrapped for these.
    pub forbidden: Arc<[Name]>,
    /// Whether a report will lack messages that it would otherwise list.
    pub is_narrowed: bool,
}
