//! Finds who sent the current message, by the cheapest means that is exact for the frames at hand.

use super::quiet::quietly;
use super::sites::{self, Caller, Code};
use crate::vm::{self, Obj};

/// `self` in the nearest Ruby code that is not just forwarding, or `nil` if there is none.
/// What a native method sends to its own receiver is sent by that receiver.
#[inline]
pub fn of_message_to(receiver: Obj, caller: Option<Caller>) -> Obj {
    match caller {
        Some(Caller { site, is_direct })
            if site.code.can_send() && (is_direct || !may_be_its_own_doing(receiver)) =>
        {
            nearest_self(is_direct)
        }
        _ => quietly(|| from_the_whole_stack(receiver)),
    }
}

/// Whether a native frame on the way could be the receiver's, since it has a method of that name.
fn may_be_its_own_doing(receiver: Obj) -> bool {
    let class = receiver.lookup_class();
    let answer = sites::find::<4, _>(|site| match site.code {
        Code::Native
            if site
                .method_name
                .is_none_or(|name| class.has_any_method(name)) =>
        {
            Some(true)
        }
        code => code.can_send().then_some(false),
    });
    answer.unwrap_or(true)
}

/// A call that looks direct may have come through a native block, such as `Hash#to_proc`, which is no listed frame.
#[inline]
fn nearest_self(is_direct: bool) -> Obj {
    let by_binding = (is_direct || cfg!(ruby_3_1))
        .then(vm::caller_self)
        .flatten();
    by_binding.unwrap_or_else(|| quietly(|| vm::evaluate_in_caller(c"self")))
}

fn from_the_whole_stack(receiver: Obj) -> Obj {
    let sender = vm::find_in_stack(|entry| match Code::of(entry.path, entry.label) {
        Code::Native => (entry.receiver == receiver).then_some(receiver),
        code => code.can_send().then_some(entry.receiver),
    });
    sender.unwrap_or(Obj::NIL)
}

/// `self` in the nearest running code of this file, or `nil`. It is slow.
pub fn in_file(path: Obj) -> Obj {
    let find = |entry: vm::StackEntry| entry.path.is_same_text(path).then_some(entry.receiver);
    quietly(|| vm::find_in_stack(find)).unwrap_or(Obj::NIL)
}
