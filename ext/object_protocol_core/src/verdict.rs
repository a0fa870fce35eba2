//! What a check finds.

use crate::awaited::Awaited;
use crate::execution::MessageId;
use crate::offences::Offence;
use crate::protocol::ExpectationId;
use crate::slices::{Entry, Sets};
use crate::variables::{Known, Value};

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

/// The result of a check. Pass a failed one to [`explain`](crate::explain).
#[derive(Debug, Default)]
pub struct Verdict {
    pub(crate) failed_block: Option<FailedBlock>,
    pub(crate) sets: Sets,
    pub(crate) taken: Vec<MessageId>,
    /// A plain order that held. Its messages are listed only if they are asked for.
    pub(crate) held: Option<Match>,
    pub(crate) offences: Vec<Offence>,
    pub(crate) exercised: bool,
}

impl Verdict {
    pub(crate) fn of_order(found: Match) -> Self {
        if found.is_satisfied() {
            return Self {
                held: Some(found),
                ..Self::default()
            };
        }
        Self {
            failed_block: Some(FailedBlock {
                steps: Vec::new(),
                entries: Vec::new(),
                found: Ok(found),
            }),
            ..Self::default()
        }
    }

    /// Whether the execution satisfies the protocol.
    pub fn is_satisfied(&self) -> bool {
        self.failed_block.is_none()
    }

    /// For a lenient check: whether a message fitted a line of an order, or a clause found a value or call.
    pub fn is_exercised(&self) -> bool {
        self.exercised
    }

    /// The messages that the blocks which held have taken, in the order sent.
    pub fn taken(&self) -> Vec<MessageId> {
        let of_order = self
            .held
            .iter()
            .flat_map(Match::takes)
            .map(|take| take.message);
        let mut ids: Vec<MessageId> = self.taken.iter().copied().chain(of_order).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    /// For a lenient check: every fault of every block that failed.
    pub fn offences(&self) -> &[Offence] {
        &self.offences
    }
}

/// One clause on the way to a block that failed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Step {
    /// Its position among the clauses of its block.
    pub clause: usize,
    /// The call, or the first message that had the value.
    pub message: Option<MessageId>,
    /// The value, for a `for_each`.
    pub value: Option<Value>,
    /// How many other values or calls broke it too.
    pub others: u32,
}

/// The first block that failed.
#[derive(Debug)]
pub(crate) struct FailedBlock {
    pub steps: Vec<Step>,
    pub entries: Vec<Entry>,
    /// How its order failed, or how many values or calls the last clause found if that is the fault.
    pub found: Result<Match, u32>,
}

impl FailedBlock {
    pub fn within(mut self, step: Step) -> Self {
        self.steps.insert(0, step);
        self
    }
}

/// What a search finds for one order.
#[derive(Debug)]
pub(crate) struct Match {
    pub(crate) failure: Option<Failure>,
    pub(crate) takes: Vec<(Take, TakeIndex)>,
    pub(crate) last_take: TakeIndex,
}

impl Match {
    pub fn is_satisfied(&self) -> bool {
        self.failure.is_none()
    }

    /// The messages taken, last first: by a run that passed, or else by the one that got furthest.
    pub fn takes(&self) -> impl Iterator<Item = Take> + '_ {
        let link = |last_take: TakeIndex| self.takes.get(last_take as usize);
        std::iter::successors(link(self.last_take), move |(_, before)| link(*before))
            .map(|(take, _)| *take)
    }
}

/// Where the run that got furthest ended.
#[derive(Debug)]
pub(crate) struct Failure {
    pub cause: Stop,
    /// The first message that was not read.
    pub at: MessageId,
    pub awaited: Vec<Awaited>,
    pub known: Known,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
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
pub(crate) type TakeIndex = u32;
pub(crate) const NO_TAKE: TakeIndex = TakeIndex::MAX;
