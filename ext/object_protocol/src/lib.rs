//! The native half of the gem. Each folder uses only those that come after it in this list:
//!
//! - `api` is what the Ruby layer calls.
//! - `sessions` watches one block, or the tests of a run.
//! - `watching` sees each message, and finds its sender.
//! - `hiding` keeps wrappers out of reflection and out of copies.
//! - `planning` works out what to wrap.
//! - `wrapping` keeps a wrapper in front of each watched method.
//! - `enforcing` has what lasts from one test to the next.
//! - `matching` compares values, and hands integers to the core crate.
//! - `records` follows ActiveRecord's records and queries.
//! - `log` keeps the messages.
//! - `support` has what they share.
//! - `vm` has every call of CRuby. Outside it, unsafe code only says how a value is marked or shared.

#![deny(unsafe_code)]

mod api;
mod enforcing;
mod hiding;
mod log;
mod matching;
mod planning;
mod records;
mod sessions;
mod support;
#[allow(unsafe_code)]
mod vm;
mod watching;
mod wrapping;
