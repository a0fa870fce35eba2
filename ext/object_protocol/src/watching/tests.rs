//! The start and the end of a test, and the watches that it has in between.
//!
//! Starting only notes which protocols are enforced, since their classes stay wrapped for the whole
//! run. A log and a check are made when the first message for them comes.

use super::running::{self, Enforced, Listener, TestReach, Watch};
use super::watch::{self, Request};
use crate::enforcing::Enforcement;
use crate::matching::Check;
use crate::support::constants;
use crate::vm::{self, Held, Obj};
use crate::wrapping::claims;

/// `enforcements` is a Ruby array. The caller must [`finish`] the test even if this raises.
pub fn start(test: Obj, enforcements: Obj, reach: TestReach) {
    constants::notice_changes();
    let thread = vm::current_thread();
    for enforcement in enforcements.elements().filter_map(Held::<Enforcement>::new) {
        let id = claims::new_holder();
        let enforced = Enforced {
            enforcement,
            check: None,
            reach,
            is_exercised: false,
        };
        running::add(Watch {
            id,
            listener: Listener::Test(enforced),
            thread,
            owner: test,
            scope: Obj::NIL,
        });
        if let Some(request) = Held::<Request>::if_instance(enforcement.own_watch) {
            watch::wrap(id, request.claims());
        }
    }
}

/// `nil` if the test sent no watched message. Otherwise a Ruby array with an element for each
/// enforcement: its check, `true` if its pairings had something to judge, or `nil`.
pub fn finish(test: Obj) -> Obj {
    let watches: Vec<Watch> = running::with(|watches| {
        let own = watches.iter().filter(|watch| watch.owner == test);
        own.copied().collect()
    });
    let outcomes = if watches.iter().all(|watch| outcome_of(watch) == Obj::NIL) {
        Obj::NIL
    } else {
        Obj::array_of(watches.iter().map(outcome_of))
    };
    // All end at once, so that none sees what the unwrapping for another sends.
    running::with(|all| all.retain(|watch| watch.owner != test));
    for check in outcomes.elements().filter_map(Held::<Check>::if_instance) {
        check.recording.close();
    }
    vm::persist(&|| {
        for watch in &watches {
            claims::release(watch.id);
        }
    });
    constants::notice_changes();
    outcomes
}

fn outcome_of(watch: &Watch) -> Obj {
    let Listener::Test(enforced) = watch.listener else {
        return Obj::NIL;
    };
    if enforced.enforcement.openings.is_none() {
        enforced.check.map_or(Obj::NIL, |check| check.object)
    } else if enforced.is_exercised {
        Obj::boolean(true)
    } else {
        Obj::NIL
    }
}
