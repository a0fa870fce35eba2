//! The two ways in which something is watched.
//!
//! A `session` is one block. An `enforcement` is one protocol for a whole run, and `tests` has the
//! tests that are running under such protocols. `suspicion` says when a pass needs no second look.

pub mod enforcement;
pub mod session;
pub mod suspicion;
pub mod tests;
