//! The native half of the gem. Messages flow one way through it:
//!
//! `watching` intercepts them, `log` keeps them, and `matching` hands them to the core crate.
//! `api` is what the Ruby layer calls, and `vm` holds all the unsafe code.

#![deny(unsafe_code)]

mod api;
mod log;
mod matching;
#[allow(unsafe_code)]
mod vm;
mod watching;
