//! Native methods that run the same code, and that Ruby can still tell apart.
//!
//! Ruby takes two native methods for the same if their functions are, and skips an `alias` that would
//! replace a method by the same one. So wrappers of different names need functions of their own.

use std::ffi::c_int;
use std::hint::black_box;

use rb_sys::VALUE;

use super::natives::{self, Function, Native};

const ROW: usize = 32;

/// An array of what a generic function gives for each number below `ROW`.
macro_rules! for_each_number {
    ($function:ident $known:tt) => {
        for_each_number!($function $known 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    ($function:ident [$native:ident] $($number:literal)+) => { [$($function::<$native, $number>),+] };
    ($function:ident [$native:ident, $row:ident] $($number:literal)+) => { [$($function::<$native, $row, $number>),+] };
}

/// One of `ROW * ROW` functions that do the same. It takes one argument, or else any number.
pub fn distinct<N: Native>(number: usize, is_unary: bool) -> Function {
    for_each_number!(in_row[N])[number / ROW % ROW](number % ROW, is_unary)
}

fn in_row<N: Native, const HIGH: usize>(low: usize, is_unary: bool) -> Function {
    if is_unary {
        Function::Unary(for_each_number!(unary[N, HIGH])[low])
    } else {
        Function::Variadic(for_each_number!(variadic[N, HIGH])[low])
    }
}

unsafe extern "C" fn variadic<N: Native, const HIGH: usize, const LOW: usize>(
    count: c_int,
    first: *const VALUE,
    receiver: VALUE,
) -> VALUE {
    // The compiler would merge functions that did not differ.
    black_box((HIGH, LOW));
    // SAFETY: the arguments are Ruby's own, passed on.
    unsafe { natives::variadic::<N>(count, first, receiver) }
}

extern "C" fn unary<N: Native, const HIGH: usize, const LOW: usize>(
    receiver: VALUE,
    first: VALUE,
) -> VALUE {
    black_box((HIGH, LOW));
    natives::unary::<N>(receiver, first)
}
