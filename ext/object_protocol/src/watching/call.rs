//! A call that has reached a wrapper or a guard.

use crate::support::sites::Caller;
use crate::vm::{Name, Obj};

pub struct Call<'a> {
    pub receiver: Obj,
    /// The name that its sender used.
    pub name: Name,
    pub arguments: &'a [Obj],
    pub caller: Option<Caller>,
    pub housekeeping: bool,
    /// It has reached `method_missing`.
    pub is_missing: bool,
    /// Its method is private or protected.
    pub is_non_public: bool,
    /// Look-up has found this method first. Otherwise `super` has led here.
    pub is_message: bool,
    /// It has reached one of Kernel's functions, in either way.
    pub is_function: bool,
    /// Of the wrapper that it met.
    pub serial: u64,
}
