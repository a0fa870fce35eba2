//! Lets the code that is written inside a watched block call its participants by name.
//!
//! A watch's `scope` has the `block`, its `receiver`, the `names`, and the `objects` in the same order.

use super::running;
use crate::support::helpers;
use crate::support::sites::Caller;
use crate::vm::{self, Name, Obj, name};

/// What a bare name means here. The innermost block wins, and then one that this thread is running.
/// Helpers that the block calls are outside it, and get their own method of that name.
pub fn participant_named(receiver: Obj, name: Name) -> Option<Obj> {
    let site = Caller::find().filter(|caller| caller.is_direct)?.site;
    let scopes = Obj::new_hidden_array();
    let thread = vm::current_thread();
    for own_thread in [false, true] {
        let mut next = 0;
        while let Some(watch) =
            running::with(|all| all.get(next).map(|watch| (watch.thread, watch.scope)))
        {
            next += 1;
            let (watching_thread, scope) = watch;
            if own_thread == (watching_thread == thread) {
                scopes.push(scope);
            }
        }
    }
    let method_name = site.method_name.map_or(Obj::NIL, Name::symbol);
    let meanings = scopes
        .elements()
        .filter(|scope| scope.field(name!("receiver")) == receiver)
        .filter_map(|scope| {
            let at = scope
                .field(name!("names"))
                .names()
                .position(|other| other == name)?;
            let place = [
                scope.field(name!("block")),
                site.path,
                Obj::integer(site.line.into()),
                method_name,
            ];
            Some((
                helpers::ask(name!("first_line_if_inside"), &place).to_u32()?,
                scope.field(name!("objects")).at(at),
            ))
        });
    meanings
        .max_by_key(|meaning| meaning.0)
        .map(|meaning| meaning.1)
}
