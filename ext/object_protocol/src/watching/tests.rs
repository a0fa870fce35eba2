//! The start and the end of a test, and the watches that it has in between.
//!
//! Starting only notes which protocols are enforced, since their classes stay wrapped for the whole
//! run. A log and a check are made when the first message for them comes.

use object_protocol_core::ExpectationId;

use super::call::Call;
use super::running::{self, Enforced, Listener, Observer, TestReach, Watch, WatchId};
use super::watch::{self, Request};
use crate::enforcing::{Enforcement, Openings};
use crate::matching::Check;
use crate::support::{constants, lifting};
use crate::vm::{self, Held, Obj};
use crate::wrapping::claims;

/// Pairings are settled message by message, so their log is thrown away once it is this long.
const LONGEST_LOG_OF_PAIRINGS: u32 = 256;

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

/// Where the test's watch is to send the call, unless it cannot matter.
#[inline]
pub fn observer_for(watch: &Watch, enforced: Enforced, call: &Call) -> Option<Observer> {
    let enforcement = enforced.enforcement;
    let log = enforced
        .check
        .map_or(enforcement.template, |check| check.recording);
    if !log.wants(call.name, call.housekeeping) {
        return None;
    }
    // What one thread opens, another may close.
    let is_for_one_thread =
        enforced.reach == TestReach::OwnThread && enforcement.openings.is_none();
    if is_for_one_thread && watch.thread != vm::current_thread() {
        return None;
    }
    let lists_nothing = log.interest.is_self_describing || enforcement.openings.is_some();
    if lists_nothing && !may_fit_a_line(&enforcement, call) {
        return None;
    }
    let is_spent = enforcement.openings.is_some() && log.len() >= LONGEST_LOG_OF_PAIRINGS;
    let check = match enforced.check {
        Some(check) if !is_spent => check,
        _ => replace_check(watch.id, enforced, watch.thread)?,
    };
    Some(Observer {
        recording: check.recording,
        check: Some(check),
    })
}

/// A look at the call that runs no Ruby code, and so spares most calls their place in the log.
fn may_fit_a_line(enforcement: &Enforcement, call: &Call) -> bool {
    let cast = &enforcement.template.cast;
    let has_block = vm::block_given();
    if !enforcement.protocol.strict_among.is_empty() || enforcement.protocol.has_on_behalf {
        return true;
    }
    for (number, pattern) in (0..).zip(&enforcement.protocol.patterns) {
        if !pattern.is_about(call.name, call.receiver, cast) {
            continue;
        }
        if let Some(openings) = enforcement.openings {
            let is_call = openings.is_call(ExpectationId(number));
            if !is_call && openings.is_empty() {
                continue;
            }
            // A file that is opened with a block has been judged too, and found safe.
            if is_call && pattern.sender.is_none() {
                note_exercised(openings);
            }
        }
        if pattern.may_take(call.arguments, has_block) {
            return true;
        }
    }
    false
}

#[cold]
fn replace_check(id: WatchId, enforced: Enforced, thread: Obj) -> Option<Held<Check>> {
    let earlier = enforced.check.map(|check| check.object);
    let new = enforced.enforcement.new_check(thread)?;
    // Another thread may have made one meanwhile, or the test may have ended.
    let mut current = None;
    running::change(id, |watch| {
        if let Listener::Test(enforced) = &mut watch.listener {
            if enforced.check.map(|check| check.object) == earlier {
                enforced.check = Some(new);
            }
            current = enforced.check;
        }
    });
    current
}

/// Visits the tests for which the pairings are enforced, and which answer for this thread.
fn each_test_with(openings: Held<Openings>, mut visit: impl FnMut(&mut Enforced, Obj)) {
    let thread = vm::current_thread();
    running::with(|watches| {
        for watch in watches {
            let Listener::Test(enforced) = &mut watch.listener else {
                continue;
            };
            let has_them =
                enforced.enforcement.openings.map(|it| it.object) == Some(openings.object);
            let answers = enforced.reach == TestReach::AllThreads
                || enforced.reach == TestReach::OwnThread && watch.thread == thread;
            if has_them && answers {
                visit(enforced, watch.thread);
            }
        }
    });
}

pub fn note_exercised(openings: Held<Openings>) {
    each_test_with(openings, |enforced, _| enforced.is_exercised = true);
}

/// Whether `unenforced` has lifted the pairings, on this thread or on that of a test.
pub fn are_lifted(openings: Held<Openings>, protocol: Obj) -> bool {
    let mut is_lifted = lifting::is_lifted(protocol, Obj::NIL);
    each_test_with(openings, |_, thread| {
        is_lifted |= lifting::is_lifted(protocol, thread);
    });
    is_lifted
}
