//! Knowing of objects without keeping them alive.
//!
//! CRuby's public API has no weak reference. But an address stands for one object from the end of
//! one collection to the start of the next, which is enough for a cache.

use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use magnus::{Ruby, TypedData};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cell::{Held, Shared};
use super::control::ensure;
use super::object::Obj;

/// Proof that the collector is off. Only then may a local collection hold Ruby values.
pub struct Paused(());

impl Paused {
    pub fn collect<T>(&self, values: impl IntoIterator<Item = T>) -> Vec<T> {
        values.into_iter().collect()
    }
}

/// Runs with no dead object left unswept, and none freed or moved. The body must run no Ruby code,
/// since a signal handler or another thread would then find the collector off.
pub fn without_collecting<T>(body: impl FnOnce(&Paused) -> T) -> T {
    // SAFETY: takes no input.
    let was_disabled = Obj::raw(unsafe { rb_sys::rb_gc_disable() }).is_truthy();
    ensure(
        || body(&Paused(())),
        || {
            if !was_disabled {
                // SAFETY: takes no input.
                unsafe { rb_sys::rb_gc_enable() };
            }
        },
    )
}

impl<T: TypedData> Held<T> {
    /// Makes a Ruby object of what `build` gives. Until then nothing marks the Ruby values that it
    /// holds, so the collector is kept away, and `build` must run no Ruby code.
    pub fn wrap(build: impl FnOnce(&Paused) -> T) -> Option<Self> {
        let ruby = Ruby::get().ok()?;
        Self::new(without_collecting(|paused| {
            Obj::of(ruby.wrap(build(paused)))
        }))
    }
}

/// Overwrites what calls that have returned left on the machine stack. The collector's own frames
/// will lie there, and it keeps any object whose address it finds in them.
#[inline(never)]
pub fn wipe_unused_stack() {
    const BYTES: usize = 64 * 1024;
    let mut zeros = [0_u8; BYTES];
    std::hint::black_box(&mut zeros);
}

/// How many collections there have been. Ruby collects by steps, so one that is under way is
/// finished first. That runs mark functions, so nothing may be borrowed.
#[inline]
pub fn collections_so_far() -> usize {
    static FINISHED: AtomicUsize = AtomicUsize::new(0);
    // SAFETY: takes no input.
    let begun = unsafe { rb_sys::rb_gc_count() } as usize;
    if FINISHED.load(Relaxed) != begun {
        without_collecting(|_| FINISHED.store(begun, Relaxed));
    }
    begun
}

/// A map that marks none of the objects in it, and so is emptied by each collection.
pub struct WeakCache<K, V>(Shared<(usize, FxHashMap<K, V>)>);

// SAFETY: as for `Shared`. What it holds is never read after a collection.
unsafe impl<K, V> Sync for WeakCache<K, V> {}

impl<K: Eq + Hash, V: Copy> WeakCache<K, V> {
    pub const fn new() -> Self {
        Self(Shared::new((0, FxHashMap::with_hasher(FxBuildHasher))))
    }

    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        self.with(|map| map.get(key).copied())
    }

    pub fn insert(&self, key: K, value: V) {
        self.with(|map| map.insert(key, value));
    }

    pub fn clear(&self) {
        self.0.with(|(_, map)| map.clear());
    }

    #[inline]
    fn with<T>(&self, use_it: impl FnOnce(&mut FxHashMap<K, V>) -> T) -> T {
        let now = collections_so_far();
        self.0.with(|(filled_after, map)| {
            if *filled_after != now {
                *filled_after = now;
                map.clear();
            }
            use_it(map)
        })
    }
}

impl Obj {
    /// The same as a number.
    pub fn serial_number(self) -> u64 {
        magnus::TryConvert::try_convert(self.id().value()).unwrap_or(0)
    }

    /// `__id__`: a small integer that no other object will ever have.
    pub fn id(self) -> Self {
        // SAFETY: accepts any value.
        Self::raw(unsafe { rb_sys::rb_obj_id(self.0) })
    }
}
