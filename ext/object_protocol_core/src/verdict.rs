//! What a check finds.

use crate::awaited::Awaited;
use crate::execution::MessageId;
use crate::protocol::ExpectationId;

/// Why there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The search passed its limit.
    TooHard,
    /// The caller asked to stop.
    Interrupted,
}

/// A message, and the expectation that it counted toward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Take {
    /// The message.
    pub message: MessageId,
    /// The expectation.
    pub expectation: ExpectationId,
}

/// The result of a check. Pass a failed one to [`diagnose`](crate::diagnose).
#[derive(Debug)]
pub struct Verdict {
    pub(crate) failure: Option<Failure>,
    pub(crate) takes: Vec<(Take, Trail)>,
    pub(crate) trail: Trail,
}

impl Verdict {
    /// Whether the execution satisfies the protocol.
    pub fn is_satisfied(&self) -> bool {
        self.failure.is_none()
    }

    /// The messages taken, last first: by a run that passed, or else by the one that got furthest.
    pub fn takes(&self) -> impl Iterator<Item = Take> + '_ {
        let link = |trail: Trail| self.takes.get(trail as usize);
        std::iter::successors(link(self.trail), move |(_, before)| link(*before)).map(|(take, _)| *take)
    }
}

/// Where the run that got furthest ended.
#[derive(Debug)]
pub(crate) struct Failure {
    pub cause: Cause,
    /// The first message that was not read.
    pub at: MessageId,
    pub awaited: Vec<Awaited>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// The message at `at` fits this `never_sends`.
    Never(ExpectationId),
    /// A message before `at` fits this `doesnt_send`.
    Blocked(ExpectationId),
    /// The message at `at` could neither be taken nor passed over.
    Unplaced,
    /// The execution ended, or this message returned, with something left.
    Unmet(Option<MessageId>),
}

/// An index into the list of takes, in which each points at the one before it.
pub(crate) type Trail = u32;
pub(crate) const NO_TRAIL: Trail = Trail::MAX;
