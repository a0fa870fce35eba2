//! Puts wrappers into a host, and takes them out again. The caller holds the lock.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::hosts::{self, Displaced, Wrapper};
use super::plan::plan;
use super::roles::Role;
use super::templates::{self, is_wrapper};
use super::{lock, lookup};
use crate::vm::{self, Editor, Kind, Method, Name, Obj, Shared, Visibility, name};

/// Begins the private name under which a host keeps a [`Displaced::Alias`].
const KEPT_ALIAS: &str = "object_protocol's copy of ";
static KEPT_NAMES: Shared<FxHashSet<Name>> = Shared::new(FxHashSet::with_hasher(FxBuildHasher));

pub fn is_kept_alias(name: Name) -> bool {
    KEPT_NAMES.with(|names| names.contains(&name))
}

/// Makes a host's wrappers what is asked of it, and forgets the host if nothing is.
pub fn update(host: Obj) {
    let mut wanted = plan(host);
    let unwanted: Vec<Name> = hosts::with(|hosts| {
        let wrappers = hosts.get_mut(&host).into_iter().flat_map(|host| &mut host.wrappers);
        wrappers
            .filter_map(|(name, wrapper)| {
                wanted.remove(name).map(|role| wrapper.role = role).is_none().then_some(*name)
            })
            .collect()
    });
    unwrap(host, &unwanted);
    if !wanted.is_empty() {
        let editor = Editor::new(host);
        let own: FxHashSet<Name> =
            Visibility::ALL.into_iter().flat_map(|it| host.method_names(it, false).names()).collect();
        wanted.into_iter().for_each(|(name, role)| wrap(&editor, host, name, role, own.contains(&name)));
    }
    hosts::with(|hosts| _ = hosts.get(&host).is_some_and(|host| host.requests.is_empty()).then(|| hosts.remove(&host)));
    lookup::forget();
    // The hosts above were planned without knowing of this one's `method_missing`.
    if lookup::answers_unannounced(host) {
        let is_in_the_way = |class, above: &hosts::Host| {
            class != host && host.is_below(class) && above.wrappers.contains_key(&name!("respond_to?"))
        };
        hosts::select(is_in_the_way).elements().for_each(update);
    }
}

fn wrap(editor: &Editor, host: Obj, name: Name, role: Role, is_own: bool) {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let template = templates::get(host, name);
    let displaced = match role.visibility {
        None if host.superclass().is_some_and(|superclass| superclass.has_any_method(name)) => Displaced::Undefined,
        _ if is_own => match host.find_method(name) {
            Some(method) => displace(editor, host, name, method),
            None => return,
        },
        _ => Displaced::Nothing,
    };
    let serial = SERIAL.fetch_add(1, Relaxed);
    let wrapper = Wrapper { displaced, bound: None, housekeeping: None, copy_of: None, role, serial };
    hosts::with(|hosts| hosts.entry(host).or_default().wrappers.insert(name, wrapper));
    define(editor, name, template, role.visibility.unwrap_or(Visibility::Private));
}

fn define(editor: &Editor, name: Name, method: Method, visibility: Visibility) {
    editor.define(name, method);
    if visibility != Visibility::Public {
        editor.set_visibility(name, visibility, true);
    }
}

fn displace(editor: &Editor, host: Obj, name: Name, method: Method) -> Displaced {
    if host.kind() != Kind::Class {
        Displaced::Method(method)
    } else if only_changes_visibility(host, name, method) {
        Displaced::VisibilityOnly(method)
    } else if method.original_name() != Some(name) || next_to_have(host, name).is_some() {
        // What looks like an override may be an inherited method that was aliased back to its own name,
        // as Minitest's `stub` leaves it. Its `super` starts from the ancestor.
        let kept = Name::new(&format!("{KEPT_ALIAS}{}", name.text()));
        KEPT_NAMES.with(|names| names.insert(kept));
        editor.alias(kept, name);
        editor.set_visibility(kept, Visibility::Private, true);
        Displaced::Alias(method, kept)
    } else {
        Displaced::Method(method)
    }
}

/// The nearest ancestor above the host that has a method of this name.
fn next_to_have(host: Obj, name: Name) -> Option<Obj> {
    let mut above = host.ancestors().elements().skip_while(|&module| module != host).skip(1);
    above.find(|module| module.visibility_of(name, false).is_some())
}

/// Reflection shows such an entry as a method of the host. But what it leads to is an ancestor's, so
/// Ruby lets the superclass have that too, which it would refuse for a method of the host's own.
pub fn only_changes_visibility(host: Obj, name: Name, method: Method) -> bool {
    let next = next_to_have(host, name).and_then(|module| module.find_method(name));
    let may_be = next.map(Method::definition) == Some(method.definition());
    host.superclass().filter(|_| may_be).is_some_and(|superclass| {
        let (editor, trial) = (Editor::new(superclass), Name::new(KEPT_ALIAS));
        vm::rescue(|| editor.define(trial, method)).map(|()| editor.remove(trial)).is_ok()
    })
}

/// Puts the program's own methods back, until [`step_back`].
pub fn step_aside(host: Obj, names: &[Name]) {
    hosts::with(|hosts| hosts.get_mut(&host).map(|host| host.aside.extend(names)));
    unwrap(host, names);
}

pub fn step_back(host: Obj, names: &[Name]) {
    hosts::with(|hosts| {
        let Some(aside) = hosts.get_mut(&host).map(|host| &mut host.aside) else { return };
        names.iter().for_each(|name| _ = aside.iter().position(|other| other == name).map(|at| aside.swap_remove(at)));
    });
    update(host);
}

/// Puts the program's own methods back, until the next [`update`].
pub fn unwrap(host: Obj, names: &[Name]) {
    let mut editor = None;
    for &name in names {
        let Some(wrapper) = hosts::wrapper(host, name) else { continue };
        let editor = editor.get_or_insert_with(|| Editor::new(host));
        // The program may have replaced the wrapper, and a hook of its own or the lock kept the news from us.
        if !(editor.has_listener() || lock::is_awaited()) || holds_wrapper(host, name) {
            restore(editor, host, name, wrapper);
        }
        forget(editor, host, name);
    }
}

/// Follows a `def`, `undef` or removal by the program, which meant the method that was displaced.
pub fn forget_if_replaced(host: Obj, name: Name) {
    if hosts::wrapper(host, name).is_some() && !holds_wrapper(host, name) {
        forget(&Editor::new(host), host, name);
    }
}

fn forget(editor: &Editor, host: Obj, name: Name) {
    let wrapper = hosts::with(|hosts| hosts.get_mut(&host)?.wrappers.remove(&name));
    if let Some(Displaced::Alias(_, kept)) = wrapper.map(|wrapper| wrapper.displaced) {
        editor.remove(kept);
    }
}

/// Whether the module's own method of this name is a wrapper.
pub fn holds_wrapper(module: Obj, name: Name) -> bool {
    module.visibility_of(name, false).is_some() && module.method_past_prepended(name).is_some_and(is_wrapper)
}

fn restore(editor: &Editor, host: Obj, name: Name, wrapper: Wrapper) {
    let visibility = wrapper.role.visibility.unwrap_or(Visibility::Private);
    match wrapper.displaced {
        Displaced::Nothing => editor.remove(name),
        Displaced::Undefined => editor.undefine(name),
        Displaced::Method(method) => define(editor, name, method, visibility),
        Displaced::Alias(_, kept) => {
            editor.alias(name, kept);
            editor.set_visibility(name, visibility, true);
        }
        Displaced::VisibilityOnly(_) => {
            editor.remove(name);
            // Ruby makes such an entry only for a visibility that differs from the inherited one.
            if let Some(inherited) = host.visibility_of(name, true) {
                let other = if inherited == Visibility::Public { Visibility::Private } else { Visibility::Public };
                editor.set_visibility(name, other, false);
                editor.set_visibility(name, visibility, true);
            }
        }
    }
}
