//! Turns Ruby values into the integers that the core crate matches.
//!
//! A `protocol` is parsed once into a `pattern` for each expectation, and into its `needs`.
//! A `check` compares each message
//! with its `candidates` (`comparison`), as it is sent or afterwards (`identities`), and notes the
//! `findings`. The values that `variable`s are offered get their numbers from `sameness`. `evidence`
//! presents the log and the findings to the core, and `offences` sorts what that finds by cause,
//! with the help of the protocol's own `descriptions`.
//!
//! `send_to` adds two things: a `stub`, and an interest in the `misses` of its expectations.

mod assessments;
mod candidates;
mod check;
mod comparison;
mod descriptions;
mod evidence;
mod identities;
pub mod misses;
mod needs;
mod notes;
pub mod offences;
mod pattern;
mod protocol;
mod sameness;
mod spelling;
mod stub;
mod variable;

pub use check::Check;
pub use comparison::Comparison;
pub use evidence::View;
pub use needs::{Received, Style};
pub use pattern::Pattern;
pub use protocol::Protocol;
pub use sameness::Fingerprints;
pub use spelling::slips_between;
pub use stub::{Answer, Imitation, Stub};
pub use variable::Variable;
