//! The Ruby classes whose instances hold Rust values.

use std::sync::OnceLock;

use magnus::{Class, Error, Module, RClass, RModule, Ruby};

use super::object::{Lasting, Obj};

/// What [`ruby_class!`](super::ruby_class) gives a type.
pub trait RubyClass {
    const NAME: &'static str;

    fn slot() -> &'static OnceLock<Lasting>;
}

/// It must come before the first instance is made.
pub fn define_class<T: RubyClass>(ruby: &Ruby, native: RModule) -> Result<RClass, Error> {
    let class = native.define_class(T::NAME, ruby.class_object())?;
    class.undef_default_alloc_func();
    T::slot().get_or_init(|| Obj::of(class).keep_forever());
    Ok(class)
}

#[inline]
pub fn class_of<T: RubyClass>(ruby: &Ruby) -> RClass {
    let class = T::slot()
        .get()
        .and_then(|class| RClass::from_value(class.get().value()));
    class.unwrap_or_else(|| ruby.class_object())
}
