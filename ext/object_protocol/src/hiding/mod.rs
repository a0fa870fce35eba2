//! Lets the program ask about its methods, and copy its objects, as if nothing were wrapped.

pub mod copying;
pub mod marshalling;
pub mod reflection;
