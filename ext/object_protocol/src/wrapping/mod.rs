//! Keeps a wrapper in front of each method that is being watched.
//!
//! A watch makes a `claim` for each participant. The classes and modules that must hold wrappers for
//! it are its `hosts`. `plan` says which methods of a host to wrap, `tables` makes it so, and
//! `changes` keeps it so while the program defines and removes methods. `lookup` sees past wrappers.
//! All editing happens under one `lock`. What a wrapper does when it is called is left to `watching`,
//! except in `other_ractors`.

pub mod changes;
pub mod claims;
pub mod hosts;
mod lock;
pub mod lookup;
pub mod other_ractors;
mod plan;
pub mod roles;
pub mod tables;
pub mod templates;

pub use lock::exclusively;
