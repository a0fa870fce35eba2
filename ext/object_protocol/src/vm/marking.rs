//! The only ways for a Ruby value to stay on Rust's heap.
//!
//! The collector finds the values on the machine stack by itself. Any other must be marked, or it
//! may be freed or moved. An [`Obj`] is not `Send`, which both a static and a Ruby object ask of
//! what they hold. So it gets into either only through one of these:
//!
//! - A [`Root`] is a static that marks what it holds.
//! - [`ruby_class!`] makes a Ruby object of a Rust value, which marks it.
//! - A [`Lasting`] value is never freed or moved, and an [`Address`] cannot be followed.
//!
//! The first two need [`Mark`]. Safe code gets that only from [`marks!`], which does not compile if
//! it leaves a field out.
//!
//! No type can keep a value out of a local `Vec`. `rake lint` reads the compiler's own list of
//! locals, and refuses such a collection in any function that does not hold a
//! [`Paused`](super::Paused).

use std::cell::{Cell, OnceCell};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

pub use magnus::gc::Marker;

use super::cell::{Held, Shared};
use super::methods::Method;
use super::object::{Name, Obj};

/// # Safety
/// `mark` must reach every Ruby value that `self` holds.
pub unsafe trait Mark {
    fn mark(&self, marker: &Marker);
}

/// Implements [`Mark`]. It is given every field: first those that may hold a Ruby value, and after
/// a `;` the others, which must be `Send`. An enum gives its variants, and a `plain` type has no
/// Ruby value at all.
macro_rules! marks {
    (plain $($type:ty),+) => {$(
        #[allow(unsafe_code)]
        // SAFETY: it is `Send`, which no Ruby value is.
        unsafe impl $crate::vm::Mark for $type {
            fn mark(&self, _: &$crate::vm::Marker) {
                $crate::vm::holds_no_value(self);
            }
        }
    )+};
    (enum $type:ty { $($variant:ident $(($($part:ident),+))?),+ $(,)? }) => {
        #[allow(unsafe_code)]
        // SAFETY: the match is exhaustive, and marks every part.
        unsafe impl $crate::vm::Mark for $type {
            fn mark(&self, marker: &$crate::vm::Marker) {
                match self {
                    $(Self::$variant $(($($part),+))? => {
                        $($($crate::vm::Mark::mark($part, marker);)+)?
                    })+
                }
            }
        }
    };
    ($type:ty { $($marked:ident),* $(; $($plain:ident),+)? }) => {
        #[allow(unsafe_code)]
        // SAFETY: the pattern names every field, and each is either marked or `Send`.
        unsafe impl $crate::vm::Mark for $type {
            fn mark(&self, _marker: &$crate::vm::Marker) {
                let Self { $($marked,)* $($($plain,)+)? } = self;
                $($crate::vm::Mark::mark($marked, _marker);)*
                $($($crate::vm::holds_no_value($plain);)+)?
            }
        }
    };
}
pub(crate) use marks;

/// Lets a value that has [`Mark`] be held by an instance of this class under `Native`.
macro_rules! ruby_class {
    ($type:ty, $name:literal) => {
        #[allow(unsafe_code)]
        const _: () = {
            // SAFETY: its Ruby object marks it, and is used only under the main Ractor's lock.
            unsafe impl Send for $type {}

            impl magnus::DataTypeFunctions for $type {
                fn mark(&self, marker: &$crate::vm::Marker) {
                    $crate::vm::Mark::mark(self, marker);
                }
            }

            // SAFETY: this type alone has this description, and `define_class` gives it a class that
            // Ruby code cannot allocate.
            unsafe impl magnus::TypedData for $type {
                fn class(ruby: &magnus::Ruby) -> magnus::RClass {
                    $crate::vm::class_of::<Self>(ruby)
                }

                fn data_type() -> &'static magnus::DataType {
                    static TYPE: magnus::DataType =
                        magnus::typed_data::DataTypeBuilder::<$type>::new(c"object_protocol")
                            .mark()
                            .free_immediately()
                            .build();
                    &TYPE
                }
            }

            impl $crate::vm::RubyClass for $type {
                const NAME: &'static str = $name;

                fn slot() -> &'static std::sync::OnceLock<$crate::vm::Lasting> {
                    static CLASS: std::sync::OnceLock<$crate::vm::Lasting> =
                        std::sync::OnceLock::new();
                    &CLASS
                }
            }
        };
    };
}
pub(crate) use ruby_class;

/// Compiles only for a value that holds nothing of Ruby's.
pub fn holds_no_value<T: Send>(_: &T) {}

/// A static that may hold Ruby values. It is borrowed as a [`Shared`] is.
pub struct Root<T> {
    value: Shared<T>,
    is_listed: AtomicBool,
}

// SAFETY: as for `Shared`. It is listed, and so marked, before it can be given any value.
unsafe impl<T: Mark> Sync for Root<T> {}

static ROOTS: Mutex<Vec<&'static (dyn Mark + Sync)>> = Mutex::new(Vec::new());

impl<T: Mark + 'static> Root<T> {
    pub const fn new(value: T) -> Self {
        Self {
            value: Shared::new(value),
            is_listed: AtomicBool::new(false),
        }
    }

    #[inline(always)]
    pub fn with<R>(&'static self, use_it: impl FnOnce(&mut T) -> R) -> R {
        if !self.is_listed.load(Relaxed) {
            self.list();
        }
        self.value.with(use_it)
    }

    #[cold]
    fn list(&'static self) {
        self.is_listed.store(true, Relaxed);
        ROOTS
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(self);
    }
}

/// The one Ruby object that marks every [`Root`].
pub struct Roots;

ruby_class!(Roots, "Roots");

// SAFETY: it has no fields, and marks what is listed.
unsafe impl Mark for Roots {
    fn mark(&self, marker: &Marker) {
        let roots = ROOTS.lock().unwrap_or_else(PoisonError::into_inner).clone();
        for root in roots {
            root.mark(marker);
        }
    }
}

// SAFETY: it marks the value, and so pins it too.
unsafe impl Mark for Obj {
    fn mark(&self, _: &Marker) {
        // SAFETY: the marker proves that the collector is asking, and the value has been marked
        // ever since it left the stack.
        unsafe { rb_sys::rb_gc_mark(self.0) };
    }
}

/// Implements [`Mark`] for a container, given an iterator over its contents.
macro_rules! marks_contents {
    ($([$($generics:tt)*] $type:ty: $it:ident => $contents:expr;)+) => {$(
        // SAFETY: the iterator gives all that the container holds.
        unsafe impl<$($generics)*> Mark for $type {
            fn mark(&self, marker: &Marker) {
                let $it = self;
                for content in $contents {
                    content.mark(marker);
                }
            }
        }
    )+};
}

marks_contents! {
    [] Method: method => [method.0];
    [T] Held<T>: held => [held.object];
    [T: Mark] Root<T>: root => [&root.value];
    [T: Mark] Option<T>: option => option.as_slice();
    [T: Mark] Vec<T>: list => list;
    [T: Mark + Copy] Cell<T>: cell => [cell.get()];
    [T: Mark] OnceCell<T>: cell => [cell.get()].into_iter().flatten();
    [T: Mark, S] HashSet<T, S>: set => set;
    [K: Send, V: Mark] BTreeMap<K, V>: map => map.values();
    [K: Mark, V: Mark, S] HashMap<K, V, S>: map => map.iter().flat_map(|(key, value)| [key as &dyn Mark, value]);
    [A: Mark, B: Mark] (A, B): pair => [&pair.0 as &dyn Mark, &pair.1];
}

// SAFETY: it marks all that it holds.
unsafe impl<T: Mark> Mark for Shared<T> {
    fn mark(&self, marker: &Marker) {
        self.with(|value| value.mark(marker));
    }
}

marks!(plain bool, u32, u64, Name, object_protocol_core::ExpectationId);
