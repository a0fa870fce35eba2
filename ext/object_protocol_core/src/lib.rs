//! Decides whether an execution satisfies a protocol, and says why when it does not.
//!
//! The crate sees integers only. Its caller has already compared values, and tells it which
//! expectations each message fits.
//!
//! 1. `alphabet` sorts the messages into classes that the protocol cannot tell apart.
//! 2. `program` compiles the protocol into immutable nodes.
//! 3. `check` runs a `search`, which reads the messages and keeps every `state` that the protocol may be in.
//!    `moves` says how one state takes a message, and `pool` pairs messages with the plain
//!    members of an unordered group, so that their orders are never enumerated.
//! 4. `diagnosis` turns the place where the last state died into a kind of failure.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod alphabet;
mod awaited;
mod check;
mod diagnosis;
mod execution;
mod moves;
mod pool;
mod program;
mod protocol;
mod search;
mod state;
mod verdict;

pub use check::check;
pub use diagnosis::{Diagnosis, Evidence, Kind, Likeness, diagnose};
pub use execution::{Execution, FitsId, Message, MessageId};
pub use protocol::{Count, Expectation, ExpectationId, Protocol};
pub use verdict::{Halt, Take, Verdict};
