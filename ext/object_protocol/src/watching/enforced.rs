//! Which calls the watch of an enforced protocol logs, and for which test.

use object_protocol_core::ExpectationId;

use super::call::Call;
use super::running::{self, Enforced, Listener, Observer, TestReach, Watch, WatchId};
use crate::enforcing::{Openings, Template};
use crate::matching::{Check, Pattern};
use crate::support::lifting;
use crate::vm::{self, Held, Obj};

/// Pairings are settled message by message, so their log is thrown away once it is this long.
const LONGEST_LOG_OF_PAIRINGS: u32 = 256;

/// Where the test's watch is to send the call, unless it cannot matter.
#[inline]
pub fn observer_for(watch: &Watch, enforced: Enforced, call: &Call) -> Option<Observer> {
    let template = enforced.template;
    let log = enforced
        .check
        .map_or(template.recording, |check| check.recording);
    if !log.wants(call.name, call.housekeeping) {
        return None;
    }
    // What one thread opens, another may close.
    let is_for_one_thread = enforced.reach == TestReach::OwnThread && template.openings.is_none();
    if is_for_one_thread && watch.thread != vm::current_thread() {
        return None;
    }
    let lists_nothing = log.interest.is_self_describing || template.openings.is_some();
    if lists_nothing && !may_fit_a_line(&template, call) && !is_bypass(&template, call) {
        return None;
    }
    let is_spent = template.openings.is_some() && log.len() >= LONGEST_LOG_OF_PAIRINGS;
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
fn may_fit_a_line(template: &Template, call: &Call) -> bool {
    let cast = &template.recording.cast;
    let has_block = vm::block_given();
    if !template.protocol.strict_among.is_empty() || template.protocol.has_on_behalf {
        return true;
    }
    for (number, pattern) in (0..).zip(&template.protocol.patterns) {
        let is_about_it = |form: &&Pattern| form.is_about(call.name, call.receiver, cast);
        let mut forms = pattern.addressed().iter().filter(is_about_it).peekable();
        if forms.peek().is_none() {
            continue;
        }
        if let Some(openings) = template.openings {
            let is_call = openings.is_call(ExpectationId(number));
            if !is_call && openings.is_empty() {
                continue;
            }
            // A file that is opened with a block has been judged too, and found safe.
            if is_call && pattern.sender.is_none() {
                note_exercised(openings);
            }
        }
        if forms.any(|form| form.may_take(call.arguments, has_block)) {
            return true;
        }
    }
    false
}

/// Whether a subclass is being sent what a line forbids its class.
fn is_bypass(template: &Template, call: &Call) -> bool {
    let mut planned = template.recording.planned();
    planned.any(|(part, methods)| {
        methods.forbidden.contains(&call.name) && part.is_bypassed_by(call.receiver)
    })
}

#[cold]
fn replace_check(id: WatchId, enforced: Enforced, thread: Obj) -> Option<Held<Check>> {
    let earlier = enforced.check.map(|check| check.object);
    let new = enforced.template.new_check(thread)?;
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
            let has_them = enforced.template.openings.map(|it| it.object) == Some(openings.object);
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
