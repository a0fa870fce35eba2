//! The tests that have started and not finished. There are several if they run in parallel, or if
//! one runs inside another.
//!
//! Starting one only notes which protocols are enforced, since their classes stay wrapped for the
//! whole run. A log and a check are made when the first message for them comes.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::enforcement::Enforcement;
use crate::log::Limits;
use crate::support::constants::{self, Constant};
use crate::vm::{self, Held, Obj, Root, marks, name, ruby_class};
use crate::watching::running::{self, Enforced, Listener, TestReach, Watch};
use crate::watching::{guards, watch};
use crate::wrapping::claims;

#[derive(Clone, Copy)]
struct Running {
    /// The Ruby layer's test, and its array of enforcements.
    test: Obj,
    enforcements: Obj,
    thread: Obj,
    fiber: Obj,
    process: u32,
    reach: TestReach,
}

marks!(Running { test, enforcements, thread, fiber; process, reach });

/// Oldest first.
static RUNNING: Root<Vec<Running>> = Root::new(Vec::new());

/// What a test has left to be judged.
pub struct Outcome {
    /// The test has forked this process, which has carried on to the test's end.
    pub is_in_forked_child: bool,
    /// A Ruby array with a pair of an enforcement and its check, for each that got a message.
    pub checks: Obj,
    /// Whether any followed name has come to stand for something else since the last test ended.
    pub have_names_changed: bool,
    /// Those that were defined during the test, and of which Ruby said nothing.
    pub unannounced: Vec<Constant>,
}

marks!(Outcome { checks; is_in_forked_child, have_names_changed, unannounced });
ruby_class!(Outcome, "Outcome");

/// Says whether a followed name has changed since the last call. Ruby announces neither a removal
/// nor, before 3.2, an assignment, so this must come before a test starts.
pub fn notice_names() -> bool {
    static SEEN: AtomicU64 = AtomicU64::new(0);
    guards::notice_changed_names(|_| ());
    SEEN.swap(constants::generation(), Relaxed) != constants::generation()
}

/// Each of the enforcements has its [`Enforcement`] in `@native`. The caller must [`finish`] the
/// test even if this raises.
pub fn start(test: Obj, enforcements: Obj, reach: TestReach, limits: Limits) {
    let (thread, fiber) = (vm::current_thread(), vm::current_fiber());
    let process = std::process::id();
    RUNNING.with(|all| {
        all.push(Running {
            test,
            enforcements,
            thread,
            fiber,
            process,
            reach,
        })
    });

    // All are prepared first, so that none sees what the bindings of another send.
    let templates = Obj::hidden_array_with_room(enforcements.size());
    for enforcement in enforcements.elements() {
        let native = Held::<Enforcement>::if_instance(enforcement.hidden(name!("@native")));
        if let Some(template) = native.and_then(|native| native.template_for(test, limits)) {
            templates.push(template.object);
        }
    }
    for template in templates.elements().filter_map(Held::if_instance) {
        let id = claims::new_holder();
        let listener = Listener::Test(Enforced::new(template, reach));
        running::add(Watch {
            id,
            listener,
            thread,
            owner: test,
            scope: Obj::NIL,
            book: None,
        });
        if template.has_own_parts {
            watch::wrap(id, &template.recording, |part| !part.is_lasting());
        }
    }
}

/// `None` if there is nothing to judge. The test is sent `exercised=`, with any enforcements that
/// have seen what they are about and yet need no check.
pub fn finish(test: Obj) -> Option<Held<Outcome>> {
    static SEEN: AtomicU64 = AtomicU64::new(0);
    let started_in = RUNNING.with(|all| {
        let position = all.iter().rposition(|running| running.test == test)?;
        Some(all.remove(position).process)
    });
    let Seen { checks, exercised } = end_watches(test);
    if let Some(exercised) = exercised {
        test.send(name!("exercised="), &[exercised]);
    }

    let unannounced = vm::owning(Vec::new(), |all| {
        guards::notice_changed_names(|constant| all.extend(constant.object().map(|_| constant)));
        std::mem::take(all)
    });
    let have_names_changed = SEEN.swap(constants::generation(), Relaxed) != constants::generation();
    let is_in_forked_child = started_in != Some(std::process::id());
    if checks.is_none() && !have_names_changed && !is_in_forked_child {
        return None;
    }
    let checks = checks.unwrap_or_else(Obj::new_array);
    Held::wrap(|_| Outcome {
        is_in_forked_child,
        checks,
        have_names_changed,
        unannounced,
    })
}

/// Ruby arrays. Most tests need neither.
#[derive(Default)]
struct Seen {
    checks: Option<Obj>,
    exercised: Option<Obj>,
}

fn end_watches(test: Obj) -> Seen {
    let mut seen = Seen::default();
    let mut holders = Vec::new();
    let next_after = |id| {
        running::with(|all| {
            all.iter()
                .find(|it| it.owner == test && it.id > id)
                .copied()
        })
    };
    while let Some(watch) = next_after(holders.last().copied().unwrap_or(0)) {
        holders.push(watch.id);
        let Listener::Test(enforced) = watch.listener else {
            continue;
        };
        let check = enforced
            .check
            .filter(|_| enforced.template.openings.is_none());
        let has_counted_queries = watch.book.is_some_and(|book| book.is_exercised.get());
        if let Some(check) = check {
            check.recording.close();
            let checks = seen.checks.get_or_insert_with(Obj::new_array);
            checks.push(Obj::array_of([enforced.template.enforcement, check.object]));
        } else if enforced.is_exercised || has_counted_queries {
            let exercised = seen.exercised.get_or_insert_with(Obj::new_array);
            exercised.push(enforced.template.enforcement);
        }
    }

    // All end at once, so that none sees what the unwrapping for another sends.
    running::with(|all| all.retain(|watch| watch.owner != test));
    vm::owning(holders, |holders| {
        vm::persist(&|| {
            for &holder in &*holders {
                watch::unwrap(holder);
            }
        });
    });
    seen
}

pub fn is_running(test: Obj) -> bool {
    RUNNING.with(|all| all.iter().any(|running| running.test == test))
}

/// Those of this process, oldest first, in a Ruby array.
pub fn of_this_process() -> Obj {
    let process = std::process::id();
    select(|running| running.process == process)
}

/// The latest that this fiber has started, or else this thread. A lone test may be finished from
/// any thread, unless it answers only for its own.
pub fn latest_here() -> Option<Obj> {
    let (thread, fiber) = (vm::current_thread(), vm::current_fiber());
    let lone = || {
        RUNNING.with(|all| match all[..] {
            [only] if only.reach == TestReach::AllThreads => Some(only.test),
            _ => None,
        })
    };
    latest(|it| it.fiber == fiber)
        .or_else(|| latest(|it| it.thread == thread))
        .or_else(lone)
}

/// The tests that may answer for what this thread sends under the enforcement, in a Ruby array.
/// There are several only if they run in parallel, and one of them has started this thread.
pub fn answering_for(enforcement: Obj) -> Obj {
    let thread = vm::current_thread();
    let has_it = |running: &Running| running.enforcements.elements().any(|it| it == enforcement);
    let own = latest(|it| has_it(it) && it.thread == thread);
    match own.or_else(|| latest(|it| has_it(it) && it.reach == TestReach::AllThreads)) {
        Some(test) => Obj::array_of([test]),
        None => select(has_it),
    }
}

fn latest(is_meant: impl Fn(&Running) -> bool) -> Option<Obj> {
    RUNNING.with(|all| {
        all.iter()
            .rfind(|running| is_meant(running))
            .map(|running| running.test)
    })
}

fn select(is_meant: impl Fn(&Running) -> bool) -> Obj {
    let tests = Obj::new_array();
    for position in 0..RUNNING.with(|all| all.len()) {
        if let Some(running) = RUNNING
            .with(|all| all.get(position).copied())
            .filter(&is_meant)
        {
            tests.push(running.test);
        }
    }
    tests
}
