//! What lasts from one test to the next.
//!
//! A `template` is one protocol with its participants, from which a log and a check are made
//! when a test first sends one of its messages. `openings` pairs the calls of `before_dropping` and
//! `before_exit` with the messages that close them, across tests.

mod openings;
mod template;

pub use openings::{Openings, Pairing};
pub use template::Template;
