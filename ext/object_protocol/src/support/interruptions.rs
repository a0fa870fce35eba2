//! Tells the code that Ruby runs in the middle of a thread's work, a signal handler or a finalizer,
//! from that work. What such code sends is not sent during the calls that it happens to interrupt.

use super::sites;
use crate::vm::{self, Obj, WeakCache};

/// The threads that have been seen outside `GC.start` since the last collection.
static PAST_THE_COLLECTOR: WeakCache<Obj, ()> = WeakCache::new();

/// `collections` is how many there had been before any of the calls that matter began.
#[inline]
pub fn is_interrupting(collections: usize) -> bool {
    vm::is_in_trap() || vm::collections_so_far() != collections && is_under_gc_start()
}

/// `GC.start` runs finalizers as plain calls, so only the stack shows them. They come straight
/// after its collection, so a thread's stack needs reading only once for each.
fn is_under_gc_start() -> bool {
    let thread = vm::current_thread();
    if PAST_THE_COLLECTOR.get(&thread).is_some() {
        return false;
    }
    let is_collector = |site: sites::Site| site.path.with_bytes(|path| path == b"<internal:gc>");
    let is_under = sites::find::<12, _>(|site| is_collector(site).then_some(())).is_some();
    if !is_under {
        PAST_THE_COLLECTOR.insert(thread, ());
    }
    is_under
}
