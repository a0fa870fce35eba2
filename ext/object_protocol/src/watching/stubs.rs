//! Answers in place of the real method, for a `send_to` that is `stubbed`.
//!
//! A stub edits no method. It belongs to the protocol of a running watch, and is asked at the point
//! where a wrapper would pass the message on. So it ends with its watch, it stands in front of any
//! mock, and every other watch still sees the message.

use super::call::Call;
use super::running::{self, Listener, Observer, Watch};
use super::signature;
use crate::matching::{Answer, Check, Imitation, Stub};
use crate::planning::abilities;
use crate::support::sites::Caller;
use crate::support::{helpers, project, quiet};
use crate::vm::{self, Held, Name, Obj, name};

/// Whether any running watch has a stub. Reads only.
#[inline]
pub fn any() -> bool {
    running::with(|watches| watches.iter().any(|watch| stubbing(watch).is_some()))
}

/// The watch's check, if that has stubs. Reads only.
#[inline]
fn stubbing(watch: &Watch) -> Option<Held<Check>> {
    let Listener::Block(Observer { check, .. }) = watch.listener else {
        return None;
    };
    check.filter(|check| !check.protocol.stubs.is_empty())
}

/// Whether stubs answer the current call, which is made in a quiet section. A matcher or a `when`
/// block is the test's code, and must no more reach the real method than the block may. The gem's
/// own code needs the real method.
#[inline(never)]
pub fn hold_while_quiet() -> bool {
    let is_comparing = quiet::context() != Obj::NIL;
    if !is_comparing || !any() {
        return false;
    }
    let source = Caller::find().zip(project::current());
    source.is_some_and(|(caller, project)| !project.source_of(caller.site.path).is_ours)
}

/// Whether this fiber is inside the block of the stub for this very method. A `Method` that is
/// called from there is meant to reach the real one.
pub fn is_answering(receiver: Obj, name: Name) -> bool {
    let Some((check, _)) = any().then(|| find(receiver, name)).flatten() else {
        return false;
    };
    let open = check.recording.innermost_open(name);
    check.release();
    open.is_some_and(|open| open.receiver == receiver)
}

/// What the call's stub gives, or with no stub what `original` does.
#[inline(never)]
pub fn answer_or(call: &Call, original: &dyn Fn() -> Obj) -> Obj {
    let Some((check, stub)) = find(call.receiver, call.name) else {
        return original();
    };
    let imitation = imitation_by(call.receiver, &check, &stub);
    check.release();
    if let Some(error) = refusal(call, imitation) {
        stub.refusals.push(error);
        error.raise();
    }
    match stub.answer {
        Answer::Value(value) => value,
        Answer::Block(block) => block.forward_to_proc(call.arguments),
    }
}

/// The latest stub wins. But tests may run side by side, so one of this thread's comes first.
fn find(receiver: Obj, name: Name) -> Option<(Held<Check>, Stub)> {
    let thread = vm::current_thread();
    let (mut of_this_thread, mut of_any_thread) = (None, None);
    let mut after = 0;
    while let Some(watch) = running::next_watch(receiver, name, after) {
        after = watch.id;
        let Some(check) = stubbing(&watch) else {
            continue;
        };
        let cast = &check.recording.cast;
        let party = || cast.with_functions(cast.party(receiver));
        let is_for_it = |stub: &&Stub| stub.name == name && cast.plays(party(), stub.receiver);
        if let Some(&stub) = check.protocol.stubs.iter().rfind(is_for_it) {
            of_any_thread = Some((check, stub));
            if watch.thread == thread {
                of_this_thread = of_any_thread;
            }
        }
        check.release();
    }
    of_this_thread.or(of_any_thread)
}

/// Under `any_instance_of(..., doubles: true)`, some receivers are doubles and others are not.
fn imitation_by(receiver: Obj, check: &Check, stub: &Stub) -> Imitation {
    let part = check.recording.cast.part(stub.receiver);
    let of_instances = part.map(|(_, part)| part).filter(|part| !part.is_single());
    match of_instances.and_then(|part| part.followed_subject()) {
        Some(module) if !receiver.is_a(module) => Imitation::OfInstances(module),
        _ => stub.imitation,
    }
}

/// The error for a call that would have been refused without the stub.
fn refusal(call: &Call, imitation: Imitation) -> Option<Obj> {
    match imitation {
        Imitation::OfAnything => None,
        Imitation::OfInstances(module) => signature::refusal(module, call.name, call.arguments),
        Imitation::None if call.is_missing => {
            let is_denied = abilities::denies_answering(call.receiver, call.name);
            let arguments = [call.receiver, call.name.symbol()];
            is_denied.then(|| helpers::ask(name!("no_such_method"), &arguments))
        }
        Imitation::None => {
            signature::refusal(call.receiver.lookup_class(), call.name, call.arguments)
        }
    }
}
