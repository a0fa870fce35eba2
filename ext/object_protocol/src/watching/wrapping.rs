//! Puts wrappers into a host's table, and takes them out again.

use super::guards::Gate;
use super::hosts::{self, Displaced, Wrapped};
use super::plan::{Names, Role, plan};
use super::resolution::resolve;
use super::{prefill, wrapper};
use crate::vm::{Editor, Entry, EntryKind, Name, Obj, Visibility};

/// Makes a host's table what its claims want, and forgets the host if it has none left.
pub fn reconcile(class: Obj, names: Names) {
    Editor::open(class, |editor| {
        if hosts::with(|hosts| hosts.0.get(&class).is_some_and(|host| host.claims.is_empty())) {
            prefill::drain(class);
        }
        for (name, wanted) in hosts::with(|hosts| plan(hosts, class, names)) {
            let in_place = editor.entry(name).filter(|&entry| wrapper::is_wrapper(entry)).map(Entry::visibility);
            let recorded = hosts::with(|hosts| hosts.wrapped(class, name).map(|wrapped| wrapped.role));
            match wanted {
                Some(role) if in_place == Some(role.visibility) && recorded == Some(role) => {}
                _ => {
                    unwrap(editor, class, name);
                    wanted.inspect(|&role| wrap(editor, class, name, role));
                }
            }
        }
        if hosts::with(|hosts| {
            hosts.0.get(&class).is_some_and(|host| host.claims.is_empty() && host.wrapped.is_empty())
        }) {
            class.trim_table();
            hosts::with(|hosts| hosts.0.remove(&class));
        }
        Gate::Watching.set(hosts::with(|hosts| !hosts.0.is_empty()));
    });
}

/// Puts the program's own entries back, until the next [`reconcile`].
pub fn step_aside(class: Obj, names: Names) {
    let all = || hosts::with(|hosts| hosts.0.get(&class).map_or_else(Vec::new, |host| host.names(class)));
    Editor::open(class, |editor| match names {
        Names::These(names) => names.iter().for_each(|&name| unwrap(editor, class, name)),
        Names::All => all().into_iter().for_each(|name| unwrap(editor, class, name)),
    });
}

fn wrap(editor: &Editor, class: Obj, name: Name, role: Role) {
    let template = wrapper::template(class, name);
    let displaced = match editor.entry(name).filter(|&entry| !wrapper::is_wrapper(entry)) {
        None => Displaced::Nothing,
        Some(entry) => match entry.kind() {
            EntryKind::Undefined => Displaced::Undefined,
            EntryKind::VisibilityOnly => Displaced::VisibilityOnly(entry.visibility()),
            EntryKind::Method => Displaced::Method(editor.method(name), entry.visibility()),
        },
    };
    hosts::with(|hosts| {
        hosts.0.entry(class).or_default().wrapped.insert(name, Wrapped { displaced, bound: None, role })
    });
    editor.define(name, template, role.visibility);
}

fn unwrap(editor: &Editor, class: Obj, name: Name) {
    let record = hosts::with(|hosts| hosts.0.get_mut(&class)?.wrapped.remove(&name));
    // If the program has replaced or removed the wrapper, it meant the method that was displaced.
    if !editor.entry(name).is_some_and(wrapper::is_wrapper) {
        return;
    }
    match record.map_or(Displaced::Nothing, |wrapped| wrapped.displaced) {
        Displaced::Method(method, visibility) => editor.restore(name, method, visibility),
        Displaced::Undefined => editor.undefine(name),
        Displaced::Nothing => editor.remove(name),
        Displaced::VisibilityOnly(visibility) => {
            editor.remove(name);
            if let Some(inherited) = resolve(class, name) {
                // Ruby makes such an entry only for a visibility that differs from the inherited one.
                let public = inherited.visibility == Visibility::Public;
                editor.set_visibility(name, if public { Visibility::Private } else { Visibility::Public });
                editor.set_visibility(name, visibility);
            }
        }
    }
}
