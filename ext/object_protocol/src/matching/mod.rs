//! Turns Ruby values into the integers that the core crate matches.
//!
//! A `protocol` is parsed once into a `pattern` for each expectation. A `check` compares each message
//! with its `candidates` (`comparison`), as it is sent or afterwards (`identities`), and notes the
//! `findings`. `evidence` presents the log and the findings to the core.

mod candidates;
mod check;
mod comparison;
mod evidence;
mod findings;
mod identities;
mod pattern;
mod protocol;

pub use check::Check;
pub use comparison::{compare, prepare};
pub use evidence::slips_between;
pub use protocol::Protocol;
