//! Method look-up as it would be if nothing were watched. Reads only.

use super::hosts::{Displaced, Hosts};
use super::wrapper;
use crate::vm::{Builtin, Definition, Entry, EntryKind, Name, Obj, Visibility, name};

/// Where look-up first met the name, seen from the class at which it began.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Prepended,
    Own,
    Included,
    Inherited,
}

#[derive(Clone, Copy)]
pub struct Resolved {
    pub definition: Definition,
    pub visibility: Visibility,
    pub reach: Reach,
    /// It is defined in `Object`, `Module` or `Class`, or above.
    pub generic: bool,
    /// A refinement lies on the way, further up. A wrapper here would hide it.
    pub refined_above: bool,
}

pub fn resolve(hosts: &Hosts, class: Obj, name: Name) -> Option<Resolved> {
    let origin = class.origin();
    let roots = [Builtin::Object, Builtin::BasicObject, Builtin::Module, Builtin::Class].map(Builtin::get);
    let (mut reach, mut generic, mut refined_above) = (Reach::Prepended, false, false);
    let mut first = None;
    for link in class.chain() {
        generic |= roots.contains(&link);
        reach = match reach {
            _ if link == origin => Reach::Own,
            Reach::Own | Reach::Included if link.link_owner() == link => Reach::Inherited,
            Reach::Own => Reach::Included,
            same => same,
        };
        let Some(entry) = link.entry(name) else { continue };
        refined_above |= entry.is_refined() && first.is_none() && link.link_owner() != class;
        let Some(entry) = entry.unrefined() else { continue };
        let (entry, visibility) = match wrapper::is_wrapper(entry).then(|| hosts.displaced(entry.owner(), name)) {
            None if entry.kind() == EntryKind::Undefined => return None,
            None => ((entry.kind() == EntryKind::Method).then_some(entry), entry.visibility()),
            Some(Displaced::Nothing) => continue,
            Some(Displaced::Undefined) => return None,
            Some(Displaced::VisibilityOnly(visibility)) => (None, visibility),
            Some(Displaced::Method(method, visibility)) => (Entry::of_method(method).map(|found| found.0), visibility),
        };
        let (visibility, reach) = *first.get_or_insert((visibility, reach));
        if let Some(entry) = entry {
            return Some(Resolved {
                definition: entry.unaliased().definition(),
                visibility,
                reach,
                generic,
                refined_above,
            });
        }
    }
    None
}

/// Whether the method is one that every object, or every class, has.
pub fn is_housekeeping(hosts: &Hosts, name: Name, method: &Resolved) -> bool {
    // A delegator has its own copy of `Kernel`, whose methods share their definitions with it.
    let copied =
        || resolve(hosts, Builtin::Object.get(), name).is_some_and(|common| common.definition == method.definition);
    name != name!("new") && (method.generic || copied())
}

/// Wrapping these would change what they mean, and Ruby warns against it.
pub fn is_exempt(name: Name) -> bool {
    [name!("__send__"), name!("__id__"), name!("object_id")].contains(&name)
}

/// Whether instances of the class have a public method of this name that can be watched.
pub fn answers(class: Obj, name: Name) -> bool {
    !is_exempt(name)
        && super::hosts::with(|hosts| resolve(hosts, class, name))
            .is_some_and(|found| found.visibility == Visibility::Public)
}
