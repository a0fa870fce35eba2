//! The faults of an execution that breaks an enforced protocol.

use crate::execution::MessageId;
use crate::ids::ExpectationId;
use crate::variables::Value;

/// One message that a finding points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offence {
    /// For a missing message, this is the one that called for it.
    pub message: MessageId,
    /// What is wrong.
    pub fault: Fault,
    /// What the clauses around the block say of it.
    pub circumstances: Circumstances,
    /// Shared by the offences of one block in one slice.
    pub occasion: u32,
}

/// What is wrong with a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// This negative line forbids it.
    Forbidden(ExpectationId),
    /// It has no place: it is one too many, out of order, or unlisted.
    Unplaced,
    /// It was within its count, but later ones were not. It is no fault by itself.
    WithinCount,
    /// This line's message should have followed it.
    Missing(ExpectationId),
    /// The same, but a message that came out of turn may be the one that was meant.
    Displaced(ExpectationId),
    /// There were so many faults that the messages from this one on were not searched for more.
    Unexamined,
}

/// The innermost of each kind of clause around a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Circumstances {
    /// The call of a `during_each`.
    pub call: Option<MessageId>,
    /// The message that a `whenever` follows.
    pub after: Option<MessageId>,
    /// The value of a `for_each`.
    pub value: Option<Value>,
    /// The first message that had that value.
    pub set_by: Option<MessageId>,
}
