//! Calls that meet a wrapper first, and yet are not messages.

use crate::support::quiet::quietly;
use crate::support::sites::Caller;
use crate::vm::{self, Builtin, Method, Name, Obj};
use crate::wrapping::{changes, hosts, lookup};

/// What Ruby's own methods send, without regard to refinements.
const SENT_IMPLICITLY: [&str; 20] = [
    "to_s",
    "inspect",
    "to_str",
    "to_a",
    "to_ary",
    "to_hash",
    "to_int",
    "to_io",
    "to_path",
    "to_proc",
    "coerce",
    "==",
    "===",
    "<=>",
    "eql?",
    "hash",
    "each",
    "write",
    "respond_to?",
    "method_missing",
];

/// The refinement that the caller would have reached, had an added wrapper not come before it.
/// Ruby does not tell which methods are refined, so each call from under a `using` is looked at.
#[inline]
pub fn hidden_by_wrapper(caller: Option<Caller>, receiver: Obj, name: Name) -> Option<Method> {
    let caller = caller.filter(|caller| caller.site.uses_refinements == Some(true))?;
    if !caller.is_direct && SENT_IMPLICITLY.contains(&name.text().as_str()) {
        return None;
    }
    let mut method = receiver.method(name);
    // If no wrapper is in the way, this call is the refinement's own `super`.
    if is_refined(method) {
        return None;
    }
    while hosts::has_added(method.owner(), name) {
        method = method.super_method()?;
    }
    // From Ruby 4.1 on, `super_method` ignores its caller's refinements.
    let class = receiver.lookup_class();
    if !is_refined(method) && has_refinement(class, name) {
        method = changes::unwrapped(class, Obj::array_of([name.symbol()]), || receiver.method(name));
    }
    Some(method).filter(|&method| is_refined(method))
}

fn is_refined(method: Method) -> bool {
    method.owner().is_a(Builtin::Refinement.get())
}

fn has_refinement(class: Obj, name: Name) -> bool {
    let mut methods = class.ancestors().elements().filter_map(|module| module.find_method(name));
    methods.find(|method| !hosts::has_added(method.owner(), name)).is_some_and(is_refined)
}

/// Whether an object's call to itself is a `super`. One from a refinement, or from a method that was
/// called by an alias, can lead to the very method that a message would find.
#[inline]
pub fn is_super(caller: Option<Caller>, receiver: Obj, name: Name) -> bool {
    caller.filter(|caller| caller.is_direct && caller.site.method_name == Some(name)).is_some_and(|caller| {
        caller.site.uses_refinements == Some(true) && is_refined(receiver.method(name))
            || is_super_from_alias(caller, receiver, name)
    })
}

#[cold]
fn is_super_from_alias(caller: Caller, receiver: Obj, name: Name) -> bool {
    caller.called_name().filter(|&called| called != name).is_some_and(|called| {
        let leads_here = || {
            let real = lookup::behind(receiver.method(called))?;
            Some(real.super_method()?.owner() == receiver.method(name).owner())
        };
        quietly(|| vm::rescue(leads_here)) == Ok(Some(true))
    })
}
