//! Follows ActiveRecord's records and queries, for the rule on repeated queries.
//!
//! A few of ActiveRecord's methods are *tapped*: their wrappers show each call to a [`Follower`],
//! and no log has it. `book` has what a follower knows during one test. `taps` says what each call
//! adds to that, and the crate `object_protocol_queries` does the counting. Ruby hears only of a
//! repeat, and only once in a test.
//!
//! Nothing here sends a message to a record, a relation or an association. It reads their instance
//! variables, and keeps their ids.

mod book;
mod includes;
mod loads;
mod preloads;
mod queries;
mod relations;
pub mod statements;
pub mod taps;

pub use book::{Book, Follower, Following};
pub use queries::Found;
