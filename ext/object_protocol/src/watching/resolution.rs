//! Method look-up as it would be if nothing were watched. Reads only.

use super::hosts::{self, Displaced, Hosts};
use super::wrapper;
use crate::vm::{Builtin, Definition, Entry, EntryKind, Kind, Name, Obj, Table, Visibility, name};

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

#[derive(Clone, Copy)]
pub struct Link {
    link: Obj,
    pub table: Table,
    pub reach: Reach,
    generic: bool,
}

/// The chain of one class, valid while no Ruby code runs.
pub struct Lookup<'a> {
    hosts: &'a Hosts,
    class: Obj,
    pub links: Vec<Link>,
}

impl<'a> Lookup<'a> {
    pub fn new(hosts: &'a Hosts, class: Obj) -> Self {
        let origin = class.origin();
        let roots = [Builtin::Object, Builtin::BasicObject, Builtin::Module, Builtin::Class].map(Builtin::get);
        let mut last = Link { link: class, table: class.table(), reach: Reach::Prepended, generic: false };
        let links = class.chain().map(|link| {
            let reach = match last.reach {
                _ if link == origin => Reach::Own,
                Reach::Own | Reach::Included if link.kind() != Kind::Included => Reach::Inherited,
                Reach::Own => Reach::Included,
                same => same,
            };
            last = Link { link, table: link.table(), reach, generic: last.generic || roots.contains(&link) };
            last
        });
        Self { hosts, class, links: links.collect() }
    }

    pub fn resolve(&self, name: Name) -> Option<Resolved> {
        let (mut first, mut refined_above) = (None, false);
        for &Link { link, table, reach, generic } in &self.links {
            let Some(entry) = table.entry(name) else { continue };
            refined_above |= entry.is_refined() && first.is_none() && link.link_owner() != self.class;
            let Some(entry) = entry.unrefined() else { continue };
            let (entry, visibility) =
                match wrapper::is_wrapper(entry).then(|| self.hosts.displaced(entry.owner(), name)) {
                    None if entry.kind() == EntryKind::Undefined => return None,
                    None => ((entry.kind() == EntryKind::Method).then_some(entry), entry.visibility()),
                    Some(Displaced::Nothing) => continue,
                    Some(Displaced::Undefined) => return None,
                    Some(Displaced::VisibilityOnly(visibility)) => (None, visibility),
                    Some(Displaced::Method(method, visibility)) => (Entry::of_method(method), visibility),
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
}

pub fn resolve(class: Obj, name: Name) -> Option<Resolved> {
    hosts::with(|hosts| Lookup::new(hosts, class).resolve(name))
}

/// Wrapping these would change what they mean, and Ruby warns against it.
pub fn is_exempt(name: Name) -> bool {
    name == name!("__send__") || name == name!("__id__") || name == name!("object_id")
}

/// Whether instances of the class have a public method of this name that can be watched.
pub fn answers(class: Obj, name: Name) -> bool {
    !is_exempt(name) && resolve(class, name).is_some_and(|found| found.visibility == Visibility::Public)
}
