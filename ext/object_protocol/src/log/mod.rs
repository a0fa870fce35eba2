//! The messages of one execution.
//!
//! A `recording` holds a short entry for each message. What many messages share (who, whom, which
//! name, from where) is stored once, as a `route`. Arguments and outcomes go to `values`, after
//! `snapshot` has copied what could change. The `cast` says who the participants are.

mod cast;
mod recording;
mod route;
mod snapshot;
mod values;

pub use cast::Binding;
pub use recording::{Ending, Recording, Sent, Ticket};
pub use route::Route;
