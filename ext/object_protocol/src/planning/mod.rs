//! Works out what to wrap, from a protocol's needs and from its participants as they are now.
//!
//! `plans` chooses each participant's methods, with the help of `abilities`, which says what a
//! participant can be sent, and of `wide_objects`. `holding` turns a plan into claims, and keeps
//! those of a participant that is bound by name on whatever has that name.

pub mod abilities;
pub mod holding;
pub mod plans;
mod wide_objects;
