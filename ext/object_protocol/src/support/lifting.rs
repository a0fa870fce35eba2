//! The blocks of `ObjectProtocol.unenforced` that are running.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::vm::{self, Obj, Root, ensure, marks};

struct Lift {
    id: u64,
    thread: Obj,
    /// A Ruby array of `Native::Protocol`. An empty one means all.
    protocols: Obj,
}

marks!(Lift { thread, protocols; id });

static LIFTS: Root<Vec<Lift>> = Root::new(Vec::new());

pub fn lifting<T>(protocols: Obj, body: impl FnOnce() -> T) -> T {
    static LAST_ID: AtomicU64 = AtomicU64::new(0);
    let id = LAST_ID.fetch_add(1, Relaxed);
    LIFTS.with(|lifts| {
        lifts.push(Lift {
            id,
            thread: vm::current_thread(),
            protocols,
        })
    });
    ensure(body, || {
        LIFTS.with(|lifts| lifts.retain(|lift| lift.id != id))
    })
}

/// Whether this thread has lifted the protocol, or the test's own thread has, which lifts it for all.
#[inline]
pub fn is_lifted(protocol: Obj, tests_thread: Obj) -> bool {
    LIFTS.with(|lifts| {
        lifts.iter().any(|lift| {
            let is_here = lift.thread == tests_thread || lift.thread == vm::current_thread();
            is_here
                && (lift.protocols.size() == 0
                    || lift.protocols.elements().any(|one| one == protocol))
        })
    })
}
