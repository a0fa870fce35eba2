//! Native methods: writing them, calling them, and what they can ask about their own call.

use std::ffi::{CStr, c_int};
use std::mem::transmute;

use rb_sys::VALUE;

use super::object::{Builtin, Name, Obj};

/// A Ruby method written in Rust. Unlike one defined through magnus, it may be unwound by Ruby.
pub trait Native {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj;
}

type Variadic = unsafe extern "C" fn(c_int, *const VALUE, VALUE) -> VALUE;
type Nullary = unsafe extern "C" fn(VALUE) -> VALUE;
type Unary = unsafe extern "C" fn(VALUE, VALUE) -> VALUE;
type Binary = unsafe extern "C" fn(VALUE, VALUE, VALUE) -> VALUE;

unsafe extern "C" fn variadic<N: Native>(count: c_int, first: *const VALUE, receiver: VALUE) -> VALUE {
    // SAFETY: Ruby passes `count` values at `first`, and keeps them there for the call.
    let arguments = if count > 0 { unsafe { std::slice::from_raw_parts(first.cast(), count as usize) } } else { &[] };
    N::call(Obj(receiver), arguments).0
}

unsafe extern "C" fn nullary<N: Native>(receiver: VALUE) -> VALUE {
    N::call(Obj(receiver), &[]).0
}

unsafe extern "C" fn unary<N: Native>(receiver: VALUE, first: VALUE) -> VALUE {
    N::call(Obj(receiver), &[Obj(first)]).0
}

unsafe extern "C" fn binary<N: Native>(receiver: VALUE, first: VALUE, second: VALUE) -> VALUE {
    N::call(Obj(receiver), &[Obj(first), Obj(second)]).0
}

/// The C function behind a native method, with its arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function {
    pub(super) address: usize,
    pub(super) arity: c_int,
}

impl Function {
    /// An arity other than 0, 1 or 2 gives a function that takes any number of arguments.
    pub fn of<N: Native>(arity: i32) -> Self {
        match arity {
            0 => Self { address: nullary::<N> as Nullary as usize, arity },
            1 => Self { address: unary::<N> as Unary as usize, arity },
            2 => Self { address: binary::<N> as Binary as usize, arity },
            _ => Self { address: variadic::<N> as Variadic as usize, arity: -1 },
        }
    }

    pub fn arity(self) -> i32 {
        self.arity
    }

    /// Calls it in the current frame, so that it sees this call's block, keywords and caller.
    /// The receiver must be of the class that the function was written for.
    #[inline]
    pub fn call(self, receiver: Obj, arguments: &[Obj]) -> Obj {
        // SAFETY: the arity says which signature the address has.
        Obj(unsafe {
            match (self.arity, arguments) {
                (-1, _) => transmute::<usize, Variadic>(self.address)(
                    arguments.len() as c_int,
                    arguments.as_ptr().cast(),
                    receiver.0,
                ),
                (0, []) => transmute::<usize, Nullary>(self.address)(receiver.0),
                (1, [first]) => transmute::<usize, Unary>(self.address)(receiver.0, first.0),
                (2, [first, second]) => transmute::<usize, Binary>(self.address)(receiver.0, first.0, second.0),
                _ => rb_sys::rb_error_arity(arguments.len() as c_int, self.arity, self.arity),
            }
        })
    }

    /// Makes it a public method of a module.
    pub fn define(self, module: Obj, name: Name) {
        if !module.is_module() {
            super::raise(Builtin::RuntimeError.get(), NOT_A_MODULE);
        }
        // SAFETY: Ruby calls the address with the signature that the arity names.
        unsafe {
            let function = transmute::<usize, unsafe extern "C" fn() -> VALUE>(self.address);
            rb_sys::rb_define_method_id(module.0, name.0, Some(function), self.arity);
        }
    }
}

/// Methods that the body defines raise in any other Ractor. Ruby assumes that only while it loads an
/// extension, and ours are defined later.
pub fn for_main_ractor<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: sets a flag of the current thread.
    let allow_others = |allowed| unsafe { rb_sys::rb_ext_ractor_safe(allowed) };
    allow_others(false);
    super::ensure(body, || allow_others(true))
}

const NOT_A_MODULE: &CStr = c"object_protocol can define a method only in a module";

/// Whether the current call's last argument is keywords.
#[inline]
pub fn keywords_given() -> bool {
    // SAFETY: takes no input.
    unsafe { rb_sys::rb_keyword_given_p() != 0 }
}

#[inline]
pub fn block_given() -> bool {
    // SAFETY: takes no input.
    unsafe { rb_sys::rb_block_given_p() != 0 }
}

pub fn yield_nothing() -> Obj {
    // SAFETY: no values are passed, and Ruby raises if there is no block.
    Obj(unsafe { rb_sys::rb_yield_values2(0, std::ptr::null()) })
}

/// `super`, with the current call's block and keywords. Only a [`Native`] may call it.
#[inline]
pub fn call_super(arguments: &[Obj]) -> Obj {
    // SAFETY: the current frame is a native method's, and the slice describes the arguments.
    Obj(unsafe {
        rb_sys::rb_call_super_kw(arguments.len() as c_int, arguments.as_ptr().cast(), keywords_given().into())
    })
}

/// Calls a `Method`, with the current call's block and keywords.
#[inline]
pub fn call_method(method: Obj, arguments: &[Obj]) -> Obj {
    // SAFETY: Ruby checks that it is a `Method`, and the slice describes the arguments.
    Obj(unsafe {
        rb_sys::rb_method_call_kw(
            arguments.len() as c_int,
            arguments.as_ptr().cast(),
            method.0,
            keywords_given().into(),
        )
    })
}

impl Obj {
    /// Calls a `Proc` with no arguments. Unlike sending it `call`, this is never a message.
    pub fn call_proc(self) -> Self {
        // SAFETY: accepts any value.
        if !Self(unsafe { rb_sys::rb_obj_is_proc(self.0) }).is_truthy() {
            super::raise(Builtin::RuntimeError.get(), c"object_protocol can run only a Proc");
        }
        // SAFETY: it is a `Proc`, and no values are passed.
        Self(unsafe { rb_sys::rb_proc_call_with_block(self.0, 0, std::ptr::null(), Self::NIL.0) })
    }

    /// The arity of a method that this class or module has.
    pub fn arity_of(self, name: Name) -> Option<i32> {
        // SAFETY: only a module is passed.
        self.is_module().then(|| unsafe { rb_sys::rb_mod_method_arity(self.0, name.0) })
    }

    /// A `Method` of this object, with no guard in the way.
    pub fn method(self, name: Name) -> Self {
        // SAFETY: accepts any value and a symbol, and raises if there is no such method.
        Self(unsafe { rb_sys::rb_obj_method(self.0, name.symbol().0) })
    }
}

/// The binding of the Ruby code that made the current call.
pub fn caller_binding() -> Obj {
    // SAFETY: takes no input, and raises if there is no such code.
    Obj(unsafe { rb_sys::rb_binding_new() })
}
