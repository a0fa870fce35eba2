//! Calls that meet a wrapper first, and yet are not messages.

use crate::support::helpers;
use crate::support::quiet::{self, quietly};
use crate::support::sites::{self, Caller, Code};
use crate::vm::{self, Builtin, Method, Name, Obj, name};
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
    let Caller { site, is_direct } = caller?;
    let is_implicit = || SENT_IMPLICITLY.contains(&name.text().as_str());
    if site.is_part_of_ruby() {
        // As in `item.then(&:price)`, where the symbol brings along the refinements of the code that wrote it.
        let writer = sites::find::<4, _>(|site| site.code.can_send().then_some(site))?;
        let is_using = sites::uses_refinements(writer, || {
            as_the_sender(sites::is_under_using).unwrap_or(false)
        });
        (is_using && !is_implicit())
            .then(|| as_the_sender(|| behind_wrappers(receiver, name)))??
    } else {
        (site.uses_refinements == Some(true) && (is_direct || !is_implicit()))
            .then(|| behind_wrappers(receiver, name))?
    }
}

/// Runs the body with the refinements of the nearest code that is not part of Ruby.
#[cold]
fn as_the_sender<T>(body: impl FnOnce() -> T) -> Option<T> {
    let mut body = Some(body);
    let mut result = None;
    quietly(|| {
        let binding = vm::find_in_stack(|entry| {
            Code::of(entry.path, entry.label)
                .can_send()
                .then_some(entry.binding)
        })?;
        let runner = helpers::ask(name!("runner_in"), &[binding]);
        runner.send_with_block(name!("call"), || result = body.take().map(|body| body()));
        result
    })
}

#[cold]
fn behind_wrappers(receiver: Obj, name: Name) -> Option<Method> {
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
        method = changes::unwrapped(class, Obj::array_of([name.symbol()]), || {
            receiver.method(name)
        });
    }
    Some(method).filter(|&method| is_refined(method))
}

fn is_refined(method: Method) -> bool {
    method.owner().is_a(Builtin::Refinement.get())
}

fn has_refinement(class: Obj, name: Name) -> bool {
    let mut methods = class
        .ancestors()
        .elements()
        .filter_map(|module| module.find_method(name));
    methods
        .find(|method| !hosts::has_added(method.owner(), name))
        .is_some_and(is_refined)
}

/// Whether it is worth asking [`is_super`].
#[inline]
pub fn may_be_super(caller: Option<Caller>, name: Name) -> bool {
    caller.is_some_and(|caller| caller.is_direct && caller.site.method_name == Some(name))
}

/// Whether an object's call to itself is a `super`. One from a refinement, or from a method that was
/// called by an alias, can lead to the very method that a message would find.
#[inline]
pub fn is_super(caller: Option<Caller>, receiver: Obj, name: Name) -> bool {
    caller
        .filter(|_| may_be_super(caller, name))
        .is_some_and(|caller| {
            caller.site.uses_refinements == Some(true) && is_refined(receiver.method(name))
                || is_super_from_alias(caller, receiver, name)
        })
}

#[cold]
fn is_super_from_alias(caller: Caller, receiver: Obj, name: Name) -> bool {
    caller
        .called_name()
        .filter(|&called| called != name)
        .is_some_and(|called| {
            let leads_here = || {
                let real = lookup::behind(receiver.method(called))?;
                Some(real.super_method()?.owner() == receiver.method(name).owner())
            };
            quiet::comparing(Obj::NIL, leads_here) == Ok(Some(true))
        })
}
