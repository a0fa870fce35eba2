//! The wrapper of each name, defined once and then copied into hosts.
//!
//! Sharing a definition keeps Ruby from warning when the program redefines a wrapped method.

use std::sync::OnceLock;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::vm::{self, Editor, Method, Name, Native, Obj, Shared, name};

struct Templates {
    module: Obj,
    define: fn(&Editor, Name, i32),
    /// Of each arity, by itself and behind an alias.
    definitions: Vec<Obj>,
}

static TEMPLATES: OnceLock<Templates> = OnceLock::new();
static BY_NAME: Shared<FxHashMap<(Name, i32), Method>> = Shared::new(FxHashMap::with_hasher(FxBuildHasher));

/// `module` is an empty module, and `N` is what a wrapper does.
pub fn prepare<N: Native>(module: Obj) {
    let (editor, names) = (Editor::new(module), [name!("template"), name!("alias_of_template")]);
    let definitions = [-1, 1].map(|arity| {
        editor.define_native::<N>(names[0], arity);
        editor.alias(names[1], names[0]);
        names.map(|name| module.instance_method(name).definition())
    });
    let define = Editor::define_native::<N>;
    _ = TEMPLATES.set(Templates { module: module.keep_forever(), define, definitions: definitions.concat() });
}

pub fn is_wrapper(method: Method) -> bool {
    let definition = method.definition();
    TEMPLATES.get().is_some_and(|templates| templates.definitions.contains(&definition))
}

/// The wrapper for a method of `host`, as an `UnboundMethod`.
pub fn get(host: Obj, name: Name) -> Method {
    // Ruby passes these three a second argument unless they take exactly one.
    let may_be_unary = name == name!("write") || name == name!("respond_to?") || name == name!("warn");
    let arity = if may_be_unary && host.find_method(name).is_some_and(|method| method.arity() == 1) { 1 } else { -1 };
    BY_NAME.with(|known| known.get(&(name, arity)).copied()).unwrap_or_else(|| {
        let Some(Templates { module, define, .. }) = TEMPLATES.get() else { return Method(Obj::NIL) };
        vm::for_main_ractor(|| define(&Editor::new(*module), name, arity));
        let method = Method(module.instance_method(name).0.keep_forever());
        BY_NAME.with(|known| known.insert((name, arity), method));
        method
    })
}
