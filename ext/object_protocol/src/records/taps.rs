//! What each tapped method means. `rules/rails/repeated_queries.rb` says which classes have them.

use super::book::Following;
use super::{loads, queries, relations};
use crate::vm::{self, Name, Obj, name};

/// Whether a follower has any use for the call. Rails announces much besides SQL. Reads only.
#[inline]
pub fn is_wanted(method: Name, arguments: &[Obj]) -> bool {
    let is_sql = |event: &Obj| event.with_bytes(|name| name == b"sql.active_record");
    !is_announcement(method) || arguments.first().is_some_and(is_sql)
}

/// `instrument` has a block, which a wrapper would have to make objects for. So the method that it
/// calls first is tapped instead: `start`, or from Rails 7.1 on `build_handle`.
fn is_announcement(method: Name) -> bool {
    [name!("build_handle"), name!("start"), name!("instrument")].contains(&method)
}

/// Shows the call to the follower, and lets it run.
pub fn around(
    following: Following,
    method: Name,
    receiver: Obj,
    arguments: &[Obj],
    original: &dyn Fn() -> Obj,
) -> Obj {
    let book = &*following.book;
    let argument = |position: usize| arguments.get(position).copied().unwrap_or(Obj::NIL);
    if is_announcement(method) {
        queries::note(following, argument(1), name!("instrument"));
    } else if method == name!("initialize_clone") {
        relations::note_copy(book, receiver, argument(0));
    } else if method == name!("reader") {
        relations::note_read(book, receiver);
    } else if method == name!("all") {
        let relation = original();
        relations::note_all(book, relation);
        return relation;
    } else if method == name!("scope") {
        return relations::around_scope(book, receiver, original);
    } else if method == name!("exec_queries") {
        return loads::around_relation(following, receiver, original);
    } else if method == name!("find_target") {
        return loads::around_association(following, receiver, original);
    } else if method == name!("dispatch") || method == name!("perform_now") {
        return around_work(following, original);
    } else {
        // `load_async` leaves its query to another thread, which does not have its stack.
        let question = [method.symbol(), receiver, argument(0)];
        let payload = following.follower.ask(name!("payload_of"), &question);
        queries::note(following, payload, method);
    }
    original()
}

/// Nothing of a request or a job is kept once it has ended.
fn around_work(following: Following, original: &dyn Fn() -> Obj) -> Obj {
    let began = following.book.now();
    vm::ensure(original, || {
        following.book.pages.with(|pages| {
            pages.lists.forget_since(began);
            pages.counter.forget_since(began);
        });
    })
}
