//! Decides whether an execution satisfies a protocol, and says why when it does not.
//!
//! The crate sees integers only. Its caller has already compared values, and tells it which
//! expectations each message fits, and by number which values it has for their variables.
//!
//! 1. `check` cuts the messages into `slices` for each clause, or `windows` for a `whenever`, and
//!    holds each block's `order` against its slice. For a single line, `counting` may be enough.
//! 2. For that, `alphabet` sorts the messages into classes that the block cannot tell apart, and
//!    `program` compiles it into immutable nodes.
//! 3. A `search` reads the messages and keeps every `state` that the block may be in, with what is known
//!    of its `variables`. `moves` says how one state takes a message, and `pool` pairs messages with the
//!    plain members of an unordered group, so that their orders are never enumerated.
//! 4. `explanation` finds the block that failed, and `diagnosis` turns the place where its last state
//!    died into a kind of failure. For an enforced protocol, a `fault_list` gathers all its `offences`.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod alphabet;
mod awaited;
mod check;
mod counting;
mod diagnosis;
mod execution;
mod explanation;
mod fault_list;
mod ids;
mod moves;
mod offences;
mod order;
mod pool;
mod program;
mod protocol;
mod search;
mod slices;
mod state;
#[cfg(test)]
mod testing;
mod variables;
mod verdict;
mod windows;

pub use check::{Options, check};
pub use diagnosis::{Diagnosis, Evidence, Kind, Likeness};
pub use execution::{Execution, FitsId, Message, MessageId};
pub use explanation::{Explanation, explain};
pub use offences::{Circumstances, Fault, Offence};
pub use protocol::{Clause, Count, Expectation, ExpectationId, Protocol, Scope};
pub use variables::{Binding, Value, Variable};
pub use verdict::{Halt, Step, Take, Verdict};
