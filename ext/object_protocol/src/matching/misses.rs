//! Messages that have an expectation's name, and yet do not fit it.

use object_protocol_core::{Evidence, Execution, ExpectationId, Likeness};

use super::check::Check;
use super::evidence::View;
use crate::vm::Name;

/// Whether an expectation of this name has turned the message down. Reads only.
#[inline]
pub fn is_miss(check: &Check, message: u32, name: Name) -> bool {
    check.notes.with(|notes| {
        let path = notes.assessments.of(message);
        let mut lines = (0..).map(ExpectationId).zip(&check.protocol.patterns);
        lines
            .any(|(id, pattern)| !notes.assessments.fits(path, id) && pattern.has_name(name, false))
    })
}

/// What `only` forbids: the messages with the expectation's name and receiver that fit no
/// expectation at all. Reads only.
pub fn strays(check: &Check, id: ExpectationId) -> Vec<u32> {
    let view = View::new(check);
    let is_stray = |&message: &u32| {
        let is_near = matches!(
            view.likeness(id, message),
            Likeness::OtherSender | Likeness::OtherArguments | Likeness::OtherOutcome
        );
        is_near && check.fitting(message).is_empty()
    };
    (0..view.size()).filter(is_stray).collect()
}

/// Whether any expectation with `only` has been broken. Reads only.
pub fn has_strays(check: &Check) -> bool {
    let mut exclusive = check.protocol.exclusive.iter();
    exclusive.any(|&id| !strays(check, id).is_empty())
}
