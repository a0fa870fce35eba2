//! The few things that are easier to say in Ruby. `lib/object_protocol/support/helpers.rb` has them.

use std::sync::OnceLock;

use super::quiet::quietly;
use crate::vm::{Lasting, Name, Obj};

static HELPERS: OnceLock<Lasting> = OnceLock::new();

pub fn prepare(helpers: Obj) {
    HELPERS.get_or_init(|| helpers.keep_forever());
}

pub fn ask(name: Name, arguments: &[Obj]) -> Obj {
    quietly(|| {
        HELPERS
            .get()
            .map_or(Obj::NIL, |helpers| helpers.get().send(name, arguments))
    })
}

/// Unlike [`ask`], this leaves it to the helper which of its work is recorded.
pub fn tell(name: Name, arguments: &[Obj]) {
    if let Some(helpers) = HELPERS.get() {
        helpers.get().send(name, arguments);
    }
}

/// Runs the body as the block of a helper.
pub fn within<T>(name: Name, body: impl FnOnce() -> T) -> Option<T> {
    let helpers = HELPERS.get()?;
    let mut body = Some(body);
    let mut result = None;
    quietly(|| {
        helpers
            .get()
            .send_with_block(name, || result = body.take().map(|body| body()))
    });
    result
}
