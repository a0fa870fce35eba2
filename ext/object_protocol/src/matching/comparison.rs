//! Whether a value matches: it is identical, `==` or `===`, through arrays and hashes.

use std::cell::Cell;

use super::identities::Identities;
use super::variable::Variable;
use crate::support::{helpers, quiet};
use crate::vm::{self, Builtin, Kind, Obj, name};

/// The comparing of one message with one expectation.
pub struct Comparison<'a> {
    /// What Ruby code that it calls can find it by: the check, or a hidden array of the check, a
    /// variable that is to refuse everything, and then each variable with a value that it was offered.
    context: Obj,
    identities: Option<&'a Identities>,
    /// Gets the pairs that are put off until the block has ended, if there is a block.
    put_off: Option<&'a dyn Fn(Obj, Obj)>,
    has_put_off: Cell<bool>,
}

/// The pairs being compared around the current one.
struct Around<'a>((Obj, Obj), Option<&'a Around<'a>>);

impl<'a> Comparison<'a> {
    #[inline]
    pub fn new(
        context: Obj,
        identities: Option<&'a Identities>,
        put_off: Option<&'a dyn Fn(Obj, Obj)>,
    ) -> Self {
        Self {
            context,
            identities,
            put_off,
            has_put_off: Cell::new(false),
        }
    }

    /// A context that collects what variables are offered.
    pub fn collecting(check: Obj, refusing: Obj) -> Obj {
        let context = Obj::hidden_array_with_room(4);
        context.push(check);
        context.push(refusing);
        context
    }

    pub fn check_in(context: Obj) -> Obj {
        if context.kind() == Kind::Array {
            context.at(0)
        } else {
            context
        }
    }

    /// The values that one variable was offered.
    pub fn offers(&self, variable: Obj) -> impl Iterator<Item = Obj> + use<> {
        let context = self.context;
        (2..context.size())
            .step_by(2)
            .filter(move |&at| context.at(at) == variable)
            .map(move |at| context.at(at + 1))
    }

    pub fn has_put_off(&self) -> bool {
        self.has_put_off.get()
    }

    /// Returns what the comparison raised, if it did.
    #[inline]
    pub fn compare(&self, expected: Obj, actual: Obj) -> Result<bool, Obj> {
        let in_full = || quiet::comparing(self.context, || self.matches(expected, actual));
        self.at_a_glance(expected, actual).map_or_else(in_full, Ok)
    }

    /// May raise.
    pub fn matches(&self, expected: Obj, actual: Obj) -> bool {
        self.matches_within(expected, actual, None)
    }

    /// The common cases, in which no Ruby code need run.
    #[inline]
    fn at_a_glance(&self, expected: Obj, actual: Obj) -> Option<bool> {
        let is_plain_string = || expected.lookup_class() == Builtin::String.get();
        let is_plain_module = || {
            [name!("==="), name!("==")]
                .into_iter()
                .all(|name| expected.lookup_class().has_basic_method(name))
        };
        if expected == actual
            || self
                .identities
                .is_some_and(|identities| identities.includes(expected, actual))
        {
            return Some(true);
        }
        match (expected.kind(), actual.kind()) {
            (Kind::Atom, _) | (Kind::SmallInteger, Kind::SmallInteger | Kind::Atom) => Some(false),
            (Kind::String, Kind::String | Kind::SmallInteger | Kind::Atom) if is_plain_string() => {
                Some(expected.is_same_text(actual))
            }
            (Kind::Class | Kind::Module, _) if is_plain_module() => Some(actual.is_a(expected)),
            (Kind::Other, _) => Some(
                self.at_a_glance(Variable::at(expected)?.pattern, actual)?
                    && self.offer(expected, actual),
            ),
            _ => None,
        }
    }

    fn offer(&self, variable: Obj, value: Obj) -> bool {
        self.context.push(variable);
        self.context.push(value);
        self.context.at(1) != variable
    }

    fn matches_within(&self, expected: Obj, actual: Obj, outer: Option<&Around>) -> bool {
        if let Some(answer) = self.at_a_glance(expected, actual) {
            return answer;
        }
        if std::iter::successors(outer, |around| around.1)
            .any(|around| around.0 == (expected, actual))
        {
            return true;
        }
        vm::check_stack();
        let around = Around((expected, actual), outer);
        let inside = |expected, actual| self.matches_within(expected, actual, Some(&around));
        if let Some(variable) = Variable::at(expected) {
            return inside(variable.pattern, actual) && self.offer(expected, actual);
        }
        let same_size = expected.size() == actual.size();
        let by_ruby = || helpers::ask(name!("match?"), &[expected, actual]).is_truthy();
        // A subclass may have its own idea of equality.
        let or_by_ruby =
            |matched: bool, plain: Builtin| matched || expected.class() != plain.get() && by_ruby();
        match (expected.kind(), actual.kind()) {
            (Kind::Array, Kind::Array) => or_by_ruby(
                same_size
                    && expected
                        .elements()
                        .zip(actual.elements())
                        .all(|pair| inside(pair.0, pair.1)),
                Builtin::Array,
            ),
            (Kind::Hash, Kind::Hash) => or_by_ruby(
                same_size && pairs_match(expected, actual, &inside),
                Builtin::Hash,
            ),
            _ => self
                .without_asking(expected, actual)
                .unwrap_or_else(by_ruby),
        }
    }

    /// Ruby compares a literal with a stranger by sending the stranger `to_ary`, `coerce` and the like,
    /// which may load or change it. So that is left until after the block, and skipped where it is no use.
    fn without_asking(&self, expected: Obj, actual: Obj) -> Option<bool> {
        let is_plain = [Builtin::String, Builtin::Array, Builtin::Hash]
            .map(Builtin::get)
            .contains(&actual.lookup_class());
        if is_plain
            || matches!(
                actual.kind(),
                Kind::Atom | Kind::SmallInteger | Kind::OtherNumber
            )
        {
            return None;
        }
        let need = helpers::ask(name!("need_to_ask"), &[expected, actual]).to_name()?;
        if need == name!("useless") {
            return Some(false);
        }
        let put_off = self.put_off?;
        put_off(expected, actual);
        self.has_put_off.set(true);
        Some(true)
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
            let is_free = expected.fetch(other_key).is_none()
                && used.elements().all(|taken| taken != other_key);
            let is_match = is_free && inside(value, other_value) && inside(key, other_key);
            if is_match {
                used.push(other_key);
            }
            !is_match
        }),
    })
}
