//! Whether a value matches: it is identical, `==` or `===`, through arrays and hashes.

use std::sync::OnceLock;

use super::check::Check;
use crate::vm::{self, Builtin, Kind, Obj, name};
use crate::watching::quiet;

/// The Ruby object that sends `==` and `===`. Being Ruby, it has a `$~` of its own to disturb.
static COMPARER: OnceLock<Obj> = OnceLock::new();

pub fn prepare(comparer: Obj) {
    COMPARER.get_or_init(|| comparer.keep_forever());
}

/// Returns what the comparison raised, if it did.
#[inline]
pub fn compare(expected: Obj, actual: Obj, check: &Check) -> Result<bool, Obj> {
    let in_full = || quiet::comparing(check.recording, || matches(expected, actual, check, None));
    at_a_glance(expected, actual, check).map_or_else(in_full, Ok)
}

/// The common cases, in which no Ruby code need run.
#[inline]
fn at_a_glance(expected: Obj, actual: Obj, check: &Check) -> Option<bool> {
    let is_plain_string = || expected.lookup_class() == Builtin::String.get();
    let is_plain_module =
        || [name!("==="), name!("==")].into_iter().all(|name| expected.lookup_class().has_basic_method(name));
    if check.is_identical(expected, actual) {
        return Some(true);
    }
    match (expected.kind(), actual.kind()) {
        (Kind::Atom, _) | (Kind::SmallInteger, Kind::SmallInteger | Kind::Atom) => Some(false),
        (Kind::String, Kind::String | Kind::SmallInteger | Kind::Atom) if is_plain_string() => {
            Some(expected.is_same_text(actual))
        }
        (Kind::Class | Kind::Module, _) if is_plain_module() => Some(actual.is_a(expected)),
        _ => None,
    }
}

/// The pairs being compared around the current one.
struct Around<'a>((Obj, Obj), Option<&'a Around<'a>>);

fn matches(expected: Obj, actual: Obj, check: &Check, outer: Option<&Around>) -> bool {
    if let Some(answer) = at_a_glance(expected, actual, check) {
        return answer;
    }
    if std::iter::successors(outer, |around| around.1).any(|around| around.0 == (expected, actual)) {
        return true;
    }
    vm::check_stack();
    let around = Around((expected, actual), outer);
    let inside = |expected, actual| matches(expected, actual, check, Some(&around));
    let same_size = expected.size() == actual.size();
    let by_ruby =
        || COMPARER.get().is_some_and(|comparer| comparer.send(name!("match?"), &[expected, actual]).is_truthy());
    // A subclass may have its own idea of equality.
    let or_by_ruby = |matched: bool, plain: Builtin| matched || expected.class() != plain.get() && by_ruby();
    match (expected.kind(), actual.kind()) {
        (Kind::Array, Kind::Array) => or_by_ruby(
            same_size && expected.elements().zip(actual.elements()).all(|pair| inside(pair.0, pair.1)),
            Builtin::Array,
        ),
        (Kind::Hash, Kind::Hash) => or_by_ruby(same_size && pairs_match(expected, actual, &inside), Builtin::Hash),
        _ => by_ruby(),
    }
}

/// A key that is not there as it stands may be a pattern, such as a stand-in, for one that is left.
fn pairs_match(expected: Obj, actual: Obj, inside: &dyn Fn(Obj, Obj) -> bool) -> bool {
    let used = std::cell::OnceCell::new();
    expected.all_pairs(|key, value| match actual.fetch(key) {
        Some(found) => inside(value, found),
        None if matches!(key.kind(), Kind::Atom | Kind::SmallInteger) => false,
        None => !actual.all_pairs(|other_key, other_value| {
            let used: &Obj = used.get_or_init(Obj::new_hidden_array);
            let is_free = expected.fetch(other_key).is_none() && used.elements().all(|taken| taken != other_key);
            let is_match = is_free && inside(key, other_key) && inside(value, other_value);
            is_match.then(|| used.push(other_key)).is_none()
        }),
    })
}
