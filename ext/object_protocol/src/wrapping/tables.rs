//! Puts wrappers into a host, and takes them out again. The caller holds the lock.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::hosts::{self, Displaced, Wrapper};
use super::plan::{Plan, plan};
use super::roles::Role;
use super::templates::{self, is_wrapper};
use super::{lock, lookup, other_ractors};
use crate::vm::{self, Builtin, Editor, Kind, Method, Name, Obj, Shared, Visibility, name};

/// Begins the private name under which a host keeps a [`Displaced::Alias`].
const KEPT_ALIAS: &str = "object_protocol's copy of ";
static KEPT_NAMES: Shared<FxHashSet<Name>> = Shared::new(FxHashSet::with_hasher(FxBuildHasher));

pub fn is_kept_alias(name: Name) -> bool {
    KEPT_NAMES.with(|names| names.contains(&name))
}

pub fn kept_aliases() -> Vec<Name> {
    KEPT_NAMES.with(|names| names.iter().copied().collect())
}

/// Makes a host's wrappers what is asked of it, and forgets the host if nothing is.
pub fn update(host: Obj) {
    let mut wanted = plan(host);
    let mut unwanted = Vec::new();
    hosts::change(host, |host| {
        for (&name, wrapper) in &mut host.wrappers {
            match wanted.get(&name) {
                Some(&role) if !wrapper.is_changing => {
                    wrapper.role = role;
                    wanted.remove(&name);
                }
                _ => unwanted.push(name),
            }
        }
    });
    vm::owning((wanted, unwanted), |(wanted, unwanted)| {
        unwrap(host, unwanted);
        wrap_all(host, wanted);
    });
    hosts::change(host, |host| host.is_stale = false);
    hosts::settle(host);
    lookup::forget();
    // The hosts above were planned without knowing of this one's `method_missing`.
    if lookup::answers_unannounced(host) {
        let is_in_the_way = |class, above: &hosts::Host| {
            class != host
                && host.is_below(class)
                && above.wrappers.contains_key(&name!("respond_to?"))
        };
        for above in hosts::select(is_in_the_way).elements() {
            update(above);
        }
    }
}

fn wrap_all(host: Obj, wanted: &Plan) {
    if wanted.is_empty() {
        return;
    }
    let editor = Editor::new(host);
    hosts::change(host, |host| host.wrappers.reserve(wanted.len()));
    vm::owning(FxHashSet::default(), |own| {
        own.extend(host.all_own_method_names());
        for (&name, &role) in wanted {
            wrap(&editor, host, name, role, own.contains(&name));
        }
    });
}

pub fn update_stale() {
    for host in hosts::select(|_, host| host.is_stale).elements() {
        update(host);
    }
}

fn wrap(editor: &Editor, host: Obj, name: Name, role: Role, is_own: bool) {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let template = templates::get(host, name);
    let displaced = match role.visibility {
        None if host
            .superclass()
            .is_some_and(|superclass| superclass.has_any_method(name)) =>
        {
            Displaced::Undefined
        }
        _ if is_own => match host.find_method(name) {
            Some(method) => displaced_by_wrapper(host, name, method),
            None => return,
        },
        _ => Displaced::Nothing,
    };
    let serial = SERIAL.fetch_add(1, Relaxed);
    let wrapper = Wrapper {
        displaced,
        bound: None,
        real: None,
        housekeeping: None,
        copy_of: None,
        role,
        serial,
        is_changing: true,
    };
    hosts::with(|hosts| {
        hosts
            .entry(host)
            .or_default()
            .wrappers
            .insert(name, wrapper)
    });
    if let Displaced::Method(method) | Displaced::Alias(method, _) = displaced {
        other_ractors::note_displaced(host, name, method);
    }
    if let Displaced::Alias(_, kept) = displaced {
        editor.alias(kept, name);
        editor.set_visibility(kept, Visibility::Private, true);
    }
    define(
        editor,
        name,
        template,
        role.visibility.unwrap_or(Visibility::Private),
    );
    hosts::note(host, name, serial, |wrapper| wrapper.is_changing = false);
}

fn define(editor: &Editor, name: Name, method: Method, visibility: Visibility) {
    editor.define(name, method);
    if visibility != Visibility::Public {
        editor.set_visibility(name, visibility, true);
    }
}

fn displaced_by_wrapper(host: Obj, name: Name, method: Method) -> Displaced {
    if host.kind() != Kind::Class {
        Displaced::Method(method)
    } else if only_changes_visibility(host, name, method) {
        Displaced::VisibilityOnly(method)
    } else if method.original_name() != Some(name) || next_to_have(host, name).is_some() {
        // What looks like an override may be an inherited method that was aliased back to its own
        // name, as Minitest's `stub` leaves it. Its `super` starts from the ancestor.
        let kept = Name::new(&format!("{KEPT_ALIAS}{}", name.text()));
        KEPT_NAMES.with(|names| names.insert(kept));
        Displaced::Alias(method, kept)
    } else {
        Displaced::Method(method)
    }
}

/// The nearest ancestor above the host that has a method of this name.
fn next_to_have(host: Obj, name: Name) -> Option<Obj> {
    let mut above = host
        .ancestors()
        .elements()
        .skip_while(|&module| module != host)
        .skip(1);
    above.find(|module| module.visibility_of(name, false).is_some())
}

/// True for a method that the host only made public or private, as in `private :name`, and did not
/// define. Reflection shows that as a method of the host. It must be put back as what it was.
///
/// An alias and a module function can look exactly the same: each runs the code of an ancestor's
/// method. Guessing from the visibility takes one for the other, and programs then behave
/// differently. Only `define_method` knows: it lets the superclass have a method that is really an
/// ancestor's, and refuses one of the host's own. So we try that under a private name, and undo it.
pub fn only_changes_visibility(host: Obj, name: Name, method: Method) -> bool {
    let inherited = next_to_have(host, name).and_then(|ancestor| ancestor.find_method(name));
    if inherited.map(Method::definition) != Some(method.definition()) {
        return false;
    }
    let Some(superclass) = host.superclass() else {
        return false;
    };
    let editor = Editor::new(superclass);
    let trial = Name::new(KEPT_ALIAS);
    let is_accepted =
        || vm::rescue_only(Builtin::TypeError, || editor.define(trial, method)).is_ok();
    let undo = || {
        if superclass.lists(trial) {
            editor.remove(trial);
        }
    };
    vm::ensure(is_accepted, || vm::persist(&undo))
}

/// Puts the program's own methods back, until [`step_back`].
pub fn step_aside(host: Obj, names: &[Name]) {
    hosts::change(host, |host| host.aside.extend(names));
    unwrap(host, names);
}

pub fn step_back(host: Obj, names: &[Name]) {
    hosts::change(host, |host| {
        for name in names {
            if let Some(index) = host.aside.iter().position(|other| other == name) {
                host.aside.swap_remove(index);
            }
        }
    });
    update(host);
}

/// Puts the program's own methods back, until the next [`update`].
pub fn unwrap(host: Obj, names: &[Name]) {
    let mut editor = None;
    for &name in names {
        let Some(wrapper) = hosts::wrapper(host, name) else {
            continue;
        };
        let editor = editor.get_or_insert_with(|| Editor::new(host));
        // The program may have replaced the wrapper, and a hook of its own or the lock kept the news from us.
        let may_be_replaced = editor.has_listener() || lock::is_awaited();
        if wrapper.is_changing || !may_be_replaced || holds_wrapper(host, name) {
            hosts::note(host, name, wrapper.serial, |wrapper| {
                wrapper.is_changing = true
            });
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
    if let Some(Displaced::Alias(_, kept)) =
        hosts::wrapper(host, name).map(|wrapper| wrapper.displaced)
    {
        if host.lists(kept) {
            editor.remove(kept);
        }
    }
    other_ractors::forget(host, name);
    hosts::change(host, |host| {
        host.wrappers.remove(&name);
    });
}

/// Whether the module's own method of this name is a wrapper.
pub fn holds_wrapper(module: Obj, name: Name) -> bool {
    module.visibility_of(name, false).is_some()
        && module.method_past_prepended(name).is_some_and(is_wrapper)
}

/// It may be run again after an interruption, in which case `wrapper.is_changing` is set.
fn restore(editor: &Editor, host: Obj, name: Name, wrapper: Wrapper) {
    let visibility = wrapper.role.visibility.unwrap_or(Visibility::Private);
    let is_gone = |name| wrapper.is_changing && !host.lists(name);
    match wrapper.displaced {
        Displaced::Nothing | Displaced::Undefined if is_gone(name) => {}
        Displaced::Alias(_, kept) if is_gone(kept) => {}
        Displaced::Nothing => editor.remove(name),
        Displaced::Undefined => editor.undefine(name),
        Displaced::Method(method) => define(editor, name, method, visibility),
        Displaced::Alias(_, kept) => {
            editor.alias(name, kept);
            editor.set_visibility(name, visibility, true);
        }
        Displaced::VisibilityOnly(_) => {
            if !is_gone(name) {
                editor.remove(name);
            }
            // Ruby makes such an entry only for a visibility that differs from the inherited one.
            if let Some(inherited) = host.visibility_of(name, true) {
                let other = if inherited == Visibility::Public {
                    Visibility::Private
                } else {
                    Visibility::Public
                };
                editor.set_visibility(name, other, false);
                editor.set_visibility(name, visibility, true);
            }
        }
    }
}
