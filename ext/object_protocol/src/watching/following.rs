//! Shows a tapped call to the follower of each protocol that is being watched.

use super::running::{self, Listener, TestReach, Watch, WatchId};
use crate::matching::Protocol;
use crate::records::{Follower, Following, taps};
use crate::support::{lifting, quiet};
use crate::vm::{self, Held, Name, Obj};

#[inline]
pub fn around(method: Name, receiver: Obj, arguments: &[Obj], original: &dyn Fn() -> Obj) -> Obj {
    if !taps::is_wanted(method, arguments) || quiet::is_quiet() {
        return original();
    }
    around_before(WatchId::MAX, method, receiver, arguments, original)
}

/// As in `observation.rs`, each further watch adds a level of recursion.
fn around_before(
    before: WatchId,
    method: Name,
    receiver: Obj,
    arguments: &[Obj],
    original: &dyn Fn() -> Obj,
) -> Obj {
    let Some((id, following)) = next_following(before) else {
        return original();
    };
    let rest = || around_before(id, method, receiver, arguments, original);
    let answer = taps::around(following, method, receiver, arguments, &rest);
    following.book.release();
    following.follower.release();
    answer
}

/// If one test runs inside another, both hear of a repeat, so only the inner one counts queries.
fn next_following(before: WatchId) -> Option<(WatchId, Following)> {
    let thread = vm::current_thread();
    let (id, follower, book) = running::with(|watches| {
        let mut earlier = watches.iter().rev().filter(|watch| watch.id < before);
        earlier.find_map(|watch| {
            let follower = follower_of(watch, thread)?;
            let has_the_same = |other: &Watch| {
                follower_of(other, thread).is_some_and(|it| it.object == follower.object)
            };
            let has_inner = watches
                .iter()
                .any(|other| other.id > watch.id && has_the_same(other));
            (!has_inner).then_some((watch.id, follower, watch.book))
        })
    })?;
    let book = book.or_else(|| {
        let mut book = follower.new_book();
        running::change(id, |watch| {
            book = watch.book.or(book);
            watch.book = book;
        });
        book
    })?;
    Some((id, Following { follower, book }))
}

/// `None` unless the watch answers for what this thread does now. Reads only.
#[inline]
fn follower_of(watch: &Watch, thread: Obj) -> Option<Held<Follower>> {
    let (protocol, is_enforced): (Held<Protocol>, bool) = match &watch.listener {
        Listener::Block(observer) => (observer.check?.protocol, false),
        Listener::Test(test) if test.reach != TestReach::OwnThread || watch.thread == thread => {
            (test.template.protocol, true)
        }
        _ => return None,
    };
    let follower = protocol.follower?;
    let is_lifted = is_enforced && lifting::is_lifted(protocol.object, watch.thread);
    (!is_lifted).then_some(follower)
}
