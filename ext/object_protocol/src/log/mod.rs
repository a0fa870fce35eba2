//! The messages of one execution.
//!
//! A `recording` holds a short entry for each message. What many messages share (who, whom, which
//! name, from where) is stored once, as a `route`. Arguments and outcomes go to `values`, after
//! `snapshot` has copied what could change. The `cast` says who the participants are, and `details`
//! tells the Ruby layer of one message.

mod cast;
pub mod details;
mod recording;
mod route;
mod snapshot;
mod values;

pub use cast::Cast;
pub use recording::{Ending, Recording, Ticket};
pub use route::{Route, Sent};
pub use snapshot::Snapshot;
pub use values::Values;
