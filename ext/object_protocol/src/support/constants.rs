//! The constants that the Ruby layer follows by name.

use magnus::gc::Marker;

use super::helpers;
use crate::vm::{Builtin, Obj, Shared, name};

/// A Ruby array with a pair for each: the words of its name, and an array that holds the object
/// which the Ruby layer last found there.
static FOLLOWED: Shared<Obj> = Shared::new(Obj::NIL);

pub fn mark(marker: &Marker) {
    FOLLOWED.with(|followed| followed.mark(marker));
}

pub fn follow(pairs: Obj) {
    FOLLOWED.with(|followed| *followed = pairs);
}

/// The object that has the name now, or `nil`. It loads nothing.
pub fn look_up(words: Obj) -> Obj {
    let found = words
        .names()
        .try_fold(Builtin::Object.get(), Obj::loaded_constant);
    found.unwrap_or(Obj::NIL)
}

/// Has the Ruby layer look again if a name has another object than it knows of. Ruby announces
/// neither a removal nor, before 3.2, an assignment.
pub fn notice_changes() {
    let followed = FOLLOWED.with(|followed| *followed);
    let has_changed = |pair: Obj| {
        let (words, known) = (pair.at(0), pair.at(1).at(0));
        look_up(words) != known
    };
    if followed.elements().any(has_changed) {
        helpers::ask(name!("constants_changed_unannounced"), &[]);
    }
}
