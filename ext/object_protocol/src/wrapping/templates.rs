//! The wrapper of each name, defined once and then copied into hosts.
//!
//! Sharing a definition keeps Ruby from warning when the program redefines a wrapped method.

use std::sync::OnceLock;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::vm::{
    self, Address, Editor, Function, Lasting, Method, Name, Native, Obj, Shared, name,
};

struct Templates {
    module: Lasting,
    function: fn(usize, bool) -> Function,
}

static TEMPLATES: OnceLock<Templates> = OnceLock::new();
static BY_NAME: Shared<FxHashMap<(Name, bool), Lasting>> =
    Shared::new(FxHashMap::with_hasher(FxBuildHasher));
/// Of each wrapper, by itself and behind an alias. They are integers.
static DEFINITIONS: Shared<FxHashSet<Address>> = Shared::new(FxHashSet::with_hasher(FxBuildHasher));

/// `module` is an empty module, and `N` is what a wrapper does.
pub fn prepare<N: Native>(module: Obj) {
    TEMPLATES.get_or_init(|| Templates {
        module: module.keep_forever(),
        function: vm::distinct::<N>,
    });
}

/// The module that has the templates. The program never gets hold of it.
pub fn module() -> Obj {
    TEMPLATES
        .get()
        .map_or(Obj::NIL, |templates| templates.module.get())
}

pub fn is_wrapper(method: Method) -> bool {
    let definition = method.definition().address();
    DEFINITIONS.with(|definitions| definitions.contains(&definition))
}

/// The wrapper for a method of `host`, as an `UnboundMethod`. The caller holds the lock.
pub fn get(host: Obj, name: Name) -> Method {
    // Ruby passes these three a second argument unless they take exactly one.
    let may_be_unary =
        name == name!("write") || name == name!("respond_to?") || name == name!("warn");
    let is_unary = may_be_unary
        && host
            .find_method(name)
            .is_some_and(|method| method.arity() == 1);
    BY_NAME
        .with(|known| known.get(&(name, is_unary)).copied())
        .map_or_else(|| define(name, is_unary), |known| Method(known.get()))
}

fn define(name: Name, is_unary: bool) -> Method {
    let Some(&Templates { module, function }) = TEMPLATES.get() else {
        return Method(Obj::NIL);
    };
    let module = module.get();
    let editor = Editor::new(module);
    let alias = name!("alias of a template");
    let number = BY_NAME.with(|known| known.len());
    editor.define_native(name, function(number, is_unary));
    editor.alias(alias, name);
    let definitions = [name, alias].map(|name| module.instance_method(name).definition().address());
    DEFINITIONS.with(|known| known.extend(definitions));
    let method = module.instance_method(name).0.keep_forever();
    BY_NAME.with(|known| known.insert((name, is_unary), method));
    Method(method.get())
}
