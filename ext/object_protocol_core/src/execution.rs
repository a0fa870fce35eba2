//! An execution, reduced to what matching needs.

use crate::protocol::ExpectationId;
use crate::variables::Binding;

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
    /// It was sent while the protocol was lifted. It may help a block to hold, but breaks none.
    pub lifted: bool,
}

/// The sent messages, read in place so that a long log is never copied.
pub trait Execution {
    /// How many messages were sent.
    fn size(&self) -> u32;
    /// The message at a position below [`size`](Self::size).
    fn message(&self, id: MessageId) -> Message;
    /// The members of a set, in any order.
    fn fits(&self, id: FitsId) -> Vec<ExpectationId>;
    /// The values that a message has for the variables of the expectations that it fits.
    fn bindings(&self, id: MessageId) -> &[Binding];
}

/// Some or all of the messages, as a search reads them.
pub(crate) trait Reader {
    /// Past every message.
    fn end(&self) -> MessageId;
    /// Whether [`next`](Self::next) makes use of `is_idle`.
    fn can_skip(&self) -> bool;
    /// The first message from an id on. It may leave out those whose set `is_idle` accepts.
    fn next(
        &self,
        from: MessageId,
        is_idle: impl Fn(FitsId) -> bool,
    ) -> Option<(MessageId, Message)>;
    fn bindings_of(&self, id: MessageId) -> &[Binding];
}

impl<E: Execution> Reader for E {
    fn end(&self) -> MessageId {
        self.size()
    }

    fn can_skip(&self) -> bool {
        false
    }

    #[inline]
    fn next(&self, from: MessageId, _: impl Fn(FitsId) -> bool) -> Option<(MessageId, Message)> {
        (from < self.size()).then(|| (from, self.message(from)))
    }

    fn bindings_of(&self, id: MessageId) -> &[Binding] {
        self.bindings(id)
    }
}
