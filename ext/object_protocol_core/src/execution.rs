//! An execution, reduced to what matching needs.

use crate::protocol::ExpectationId;

/// A message's position in the order sent.
pub type MessageId = u32;

/// Names a set of expectations. Ids should be small, and shared by messages that fit the same set.
pub type FitsId = u32;

/// One sent message.
#[derive(Clone, Copy, Debug)]
pub struct Message {
    /// The expectations that it fits.
    pub fits: FitsId,
    /// The thread that sent it.
    pub thread: u32,
    /// The first message sent after it returned; past the last one if there was none.
    pub returned_before: MessageId,
    /// A strict protocol may not pass over it.
    pub needs_place: bool,
}

/// The sent messages, read in place so that a long log is never copied.
pub trait Execution {
    /// How many messages were sent.
    fn size(&self) -> u32;
    /// The message at a position below [`size`](Self::size).
    fn message(&self, id: MessageId) -> Message;
    /// The members of a set, in any order.
    fn fits(&self, id: FitsId) -> Vec<ExpectationId>;
}
