//! Native methods: defining them, and what they can ask about their own call.

use std::ffi::c_int;
use std::mem::transmute;

use rb_sys::VALUE;

use super::control::{ensure, raise};
use super::object::{Builtin, Name, Obj};

/// A Ruby method written in Rust. Unlike one defined through magnus, it may be unwound by Ruby.
pub trait Native {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj;
}

#[inline(never)]
pub(super) unsafe extern "C" fn variadic<N: Native>(
    count: c_int,
    first: *const VALUE,
    receiver: VALUE,
) -> VALUE {
    let arguments = if count > 0 {
        // SAFETY: Ruby passes `count` values at `first`, and keeps them there for the call.
        unsafe { std::slice::from_raw_parts(first.cast(), count as usize) }
    } else {
        &[]
    };
    N::call(Obj::raw(receiver), arguments).0
}

extern "C" fn nullary<N: Native>(receiver: VALUE) -> VALUE {
    N::call(Obj::raw(receiver), &[]).0
}

#[inline(never)]
pub(super) extern "C" fn unary<N: Native>(receiver: VALUE, first: VALUE) -> VALUE {
    N::call(Obj::raw(receiver), &[Obj::raw(first)]).0
}

extern "C" fn binary<N: Native>(receiver: VALUE, first: VALUE, second: VALUE) -> VALUE {
    N::call(Obj::raw(receiver), &[Obj::raw(first), Obj::raw(second)]).0
}

/// What Ruby calls for a native method.
#[derive(Clone, Copy)]
pub enum Function {
    Nullary(extern "C" fn(VALUE) -> VALUE),
    Unary(extern "C" fn(VALUE, VALUE) -> VALUE),
    Binary(extern "C" fn(VALUE, VALUE, VALUE) -> VALUE),
    Variadic(unsafe extern "C" fn(c_int, *const VALUE, VALUE) -> VALUE),
}

impl Function {
    /// With an arity other than 0, 1 or 2 it takes any number of arguments.
    pub fn of<N: Native>(arity: i32) -> Self {
        match arity {
            0 => Self::Nullary(nullary::<N>),
            1 => Self::Unary(unary::<N>),
            2 => Self::Binary(binary::<N>),
            _ => Self::Variadic(variadic::<N>),
        }
    }

    /// Makes it a public method.
    pub fn define(self, module: Obj, name: Name) {
        if !module.is_module() {
            raise(
                Builtin::RuntimeError.get(),
                c"object_protocol can define a method only in a module",
            );
        }
        let (function, arity) = match self {
            Self::Nullary(function) => (function as *const (), 0),
            Self::Unary(function) => (function as *const (), 1),
            Self::Binary(function) => (function as *const (), 2),
            Self::Variadic(function) => (function as *const (), -1),
        };
        // SAFETY: it is a module, and Ruby calls the function with the signature that the arity names.
        unsafe {
            let function = transmute::<*const (), unsafe extern "C" fn() -> VALUE>(function);
            rb_sys::rb_define_method_id(module.0, name.0, Some(function), arity);
        }
    }
}

pub fn define<N: Native>(module: Obj, name: Name, arity: i32) {
    Function::of::<N>(arity).define(module, name);
}

/// Methods that the body defines raise in any other Ractor. Ruby assumes that only while it loads an
/// extension, and ours are defined later.
pub fn for_main_ractor<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: sets a flag of the current thread.
    let allow_others = |allowed| unsafe { rb_sys::rb_ext_ractor_safe(allowed) };
    allow_others(false);
    ensure(body, || allow_others(true))
}

/// The running native method: the module that has it, and the name that it was first given.
#[inline]
pub fn current_method() -> Option<(Obj, Name)> {
    let mut name = 0;
    let mut owner = 0;
    // SAFETY: both pointers are to locals.
    let found = unsafe { rb_sys::rb_frame_method_id_and_class(&mut name, &mut owner) };
    (found != 0).then_some((Obj::raw(owner), Name(name)))
}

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

/// The current call's block as a `Proc`, or `nil`.
pub fn current_block() -> Obj {
    if block_given() {
        // SAFETY: there is a block.
        Obj::raw(unsafe { rb_sys::rb_block_proc() })
    } else {
        Obj::NIL
    }
}

pub fn yield_nothing() -> Obj {
    // SAFETY: no values are passed, and Ruby raises if there is no block.
    Obj::raw(unsafe { rb_sys::rb_yield_values2(0, std::ptr::null()) })
}

/// `super`, with the current call's block and keywords. Only a [`Native`] may call it.
#[inline]
pub fn call_super(arguments: &[Obj]) -> Obj {
    // SAFETY: the current frame is a native method's, and the slice describes the arguments.
    Obj::raw(unsafe {
        rb_sys::rb_call_super_kw(
            arguments.len() as c_int,
            arguments.as_ptr().cast(),
            keywords_given().into(),
        )
    })
}

impl Obj {
    /// Calls a `Proc` with no arguments. Unlike sending it `call`, this is never a message.
    pub fn call_proc(self) -> Self {
        self.expect_proc();
        // SAFETY: it is a `Proc`, and no values are passed.
        Self::raw(unsafe {
            rb_sys::rb_proc_call_with_block(self.0, 0, std::ptr::null(), Self::NIL.0)
        })
    }

    /// Calls a `Proc` with the current call's block and keywords. Nor is this a message.
    pub fn forward_to_proc(self, arguments: &[Self]) -> Self {
        self.expect_proc();
        let has_keywords = !arguments.is_empty() && keywords_given();
        let block = current_block();
        // SAFETY: it is a `Proc`, the slice describes the arguments, and the block is a `Proc` or `nil`.
        Self::raw(unsafe {
            rb_sys::rb_proc_call_with_block_kw(
                self.0,
                arguments.len() as c_int,
                arguments.as_ptr().cast(),
                block.0,
                has_keywords.into(),
            )
        })
    }

    fn expect_proc(self) {
        // SAFETY: accepts any value.
        if !Self::raw(unsafe { rb_sys::rb_obj_is_proc(self.0) }).is_truthy() {
            raise(
                Builtin::RuntimeError.get(),
                c"object_protocol can run only a Proc",
            );
        }
    }

    /// Sends a message with no arguments, and with a closure for its block.
    pub fn send_with_block<F: FnMut()>(self, name: Name, mut body: F) {
        unsafe extern "C" fn block<F: FnMut()>(
            _: VALUE,
            state: VALUE,
            _: c_int,
            _: *const VALUE,
            _: VALUE,
        ) -> VALUE {
            // SAFETY: `state` is the address of the closure below, which outlives the call.
            unsafe { (*(state as *mut F))() };
            Obj::NIL.0
        }
        // SAFETY: no arguments are passed, and `block` is given the state type that it expects.
        unsafe {
            rb_sys::rb_block_call(
                self.0,
                name.0,
                0,
                std::ptr::null(),
                Some(block::<F>),
                &raw mut body as VALUE,
            )
        };
    }
}
