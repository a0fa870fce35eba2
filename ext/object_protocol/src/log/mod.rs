//! The messages of one execution.
//!
//! A `recording` holds a short entry for each message. What many messages share (who, whom, which
//! name, from where) is stored once, as a `route`. Arguments and outcomes go to `values`, after
//! `snapshot` has copied what could change. The `cast` says who the participants are, and `details`
//! tells the Ruby layer of one message. Its `plan`, `interest` and `mode` say what it keeps.
//!
//! The log of an enforced protocol must keep nothing alive, so `weak` gives it descriptions to
//! keep in place of objects. That of a live check has a `listing`, which bounds the messages that
//! only a report could want.

mod cast;
pub mod details;
mod interest;
mod listing;
mod messages;
mod mode;
mod plan;
mod recording;
mod route;
mod snapshot;
mod values;
pub mod weak;

pub use cast::{Cast, Party};
pub use interest::Interest;
pub use listing::Admission;
pub use messages::{Bypass, Ending, Log, Ticket};
pub use mode::Mode;
pub use plan::{Methods, Plan};
pub use recording::{Limits, Recording};
pub use route::{Route, Sent};
pub use snapshot::Snapshot;
pub use values::Values;
