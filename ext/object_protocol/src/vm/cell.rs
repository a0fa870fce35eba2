//! Rust state that Ruby's global lock guards.

use std::cell::RefCell;
use std::ops::Deref;
use std::ptr::NonNull;

use magnus::{TryConvert, TypedData};

use super::control::raise;
use super::object::{Builtin, Obj};

/// State that is borrowed only for the length of a closure, which must not call Ruby. As a static
/// it can hold no Ruby value.
#[derive(Default)]
pub struct Shared<T>(RefCell<T>);

// SAFETY: only threads of the main Ractor reach a `Shared`, and they hold its lock. The collector
// may read one from another thread, but only while every Ractor is stopped inside Ruby.
unsafe impl<T: Send> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    #[inline(always)]
    pub fn with<R>(&self, use_it: impl FnOnce(&mut T) -> R) -> R {
        match self.0.try_borrow_mut() {
            Ok(mut value) => use_it(&mut value),
            Err(_) => refuse_second_borrow(),
        }
    }
}

#[cold]
#[inline(never)]
fn refuse_second_borrow() -> ! {
    raise(
        Builtin::RuntimeError.get(),
        c"object_protocol was re-entered; please report this",
    )
}

/// A Ruby object and the Rust value inside it, checked once and then read for free.
/// Valid while the object is marked by an owner, or until [`Held::release`].
pub struct Held<T> {
    pub object: Obj,
    data: NonNull<T>,
}

impl<T> Clone for Held<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Held<T> {}

impl<T: TypedData> Held<T> {
    pub fn new(object: Obj) -> Option<Self> {
        <&T>::try_convert(object.value()).ok().map(|data| Self {
            object,
            data: data.into(),
        })
    }

    /// Unlike [`new`](Self::new), it is quick for a value of another class.
    #[inline]
    pub fn if_instance(object: Obj) -> Option<Self> {
        let class = magnus::Ruby::get()
            .ok()
            .map(|ruby| Obj::of(T::class(&ruby)))?;
        (object.lookup_class() == class).then(|| Self::new(object))?
    }

    /// Keeps the object on the machine stack, and so alive, up to this point.
    pub fn release(self) {
        std::hint::black_box(self.object);
    }
}

impl<T> Deref for Held<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the value is boxed and lives as long as its object, which holders keep alive.
        unsafe { self.data.as_ref() }
    }
}
