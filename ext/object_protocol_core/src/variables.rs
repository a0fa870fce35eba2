//! Variables, the values that messages offer them, and what a run knows of them so far.

use std::sync::Arc;

use crate::ids::ExpectationId;
pub use crate::ids::Variable;

/// Two numbers for one value, from one series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    /// Shared by every sight of one object, however it changes.
    pub object: u32,
    /// Shared by values that were equal when they were sent.
    pub content: u32,
}

impl Value {
    /// Whether it is the identical object, or an equal one.
    pub fn is_same(self, other: Self) -> bool {
        self.object == other.object || self.content == other.content
    }
}

/// The value that a message has where an expectation that it fits has a variable.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    /// The expectation.
    pub expectation: ExpectationId,
    /// The variable.
    pub variable: Variable,
    /// The value.
    pub value: Value,
    /// It is one of several of which any will do, like the objects on whose behalf a message is sent.
    pub alternative: bool,
}

/// Whether a message can fit the expectation when the variable is a value that `is_it` recognises.
pub(crate) fn allows(
    bindings: &[Binding],
    id: ExpectationId,
    variable: Variable,
    is_it: impl Fn(Value) -> bool,
) -> bool {
    let of_kind = |alternative| {
        let wanted = move |one: &&Binding| {
            one.expectation == id && one.variable == variable && one.alternative == alternative
        };
        bindings
            .iter()
            .filter(wanted)
            .map(|binding| is_it(binding.value))
    };
    of_kind(false).all(|is| is) && of_kind(true).max().unwrap_or(true)
}

/// Whether a message has one value wherever the expectation repeats a variable.
pub(crate) fn agrees_with_itself(bindings: &[Binding], id: ExpectationId) -> bool {
    bindings.len() < 2 || Known::default().after(id, bindings, |_| true).is_some()
}

/// The variables that have been set, sorted. Most protocols have none, and then it allocates nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Known(Option<Arc<[(Variable, Value)]>>);

impl Known {
    fn pairs(&self) -> &[(Variable, Value)] {
        self.0.as_deref().unwrap_or_default()
    }

    fn of(pairs: Vec<(Variable, Value)>) -> Self {
        Self((!pairs.is_empty()).then(|| pairs.into()))
    }

    pub fn without(&self, variables: &[Variable]) -> Self {
        Self::of(
            self.pairs()
                .iter()
                .filter(|pair| !variables.contains(&pair.0))
                .copied()
                .collect(),
        )
    }

    /// The variables for which the message has another value than the known one.
    pub fn conflicts<'a>(
        &'a self,
        id: ExpectationId,
        bindings: &'a [Binding],
    ) -> impl Iterator<Item = (Variable, Value)> + 'a {
        self.pairs()
            .iter()
            .copied()
            .filter(move |&(variable, known)| {
                !allows(bindings, id, variable, |it| it.is_same(known))
            })
    }

    /// What is known once the expectation has taken the message, if it can. Only free variables are set.
    pub fn after(
        &self,
        id: ExpectationId,
        bindings: &[Binding],
        is_free: impl Fn(Variable) -> bool,
    ) -> Option<Self> {
        let mut known = self.clone();
        for binding in bindings
            .iter()
            .filter(|binding| binding.expectation == id && is_free(binding.variable))
        {
            if let Err(at) = known
                .pairs()
                .binary_search_by_key(&binding.variable, |pair| pair.0)
            {
                let mut pairs = known.pairs().to_vec();
                pairs.insert(at, (binding.variable, binding.value));
                known = Self::of(pairs);
            }
        }
        let agrees = known.conflicts(id, bindings).next().is_none();
        agrees.then_some(known)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{ROW, binding};

    const LOCK: ExpectationId = ExpectationId(0);

    fn having_taken(value: u32) -> Known {
        Known::default()
            .after(LOCK, &[binding(0, value)], |_| true)
            .unwrap()
    }

    #[test]
    fn the_first_value_is_kept_and_another_is_refused() {
        assert!(
            having_taken(7)
                .after(LOCK, &[binding(0, 7)], |_| true)
                .is_some()
        );
        assert!(
            having_taken(7)
                .after(LOCK, &[binding(0, 8)], |_| true)
                .is_none()
        );
    }

    #[test]
    fn a_variable_that_was_cleared_takes_a_new_value() {
        assert_eq!(
            having_taken(7)
                .without(&[ROW])
                .after(LOCK, &[binding(0, 8)], |_| true),
            Some(having_taken(8))
        );
    }

    #[test]
    fn an_object_that_has_changed_is_still_the_same() {
        assert!(
            Value {
                object: 1,
                content: 2
            }
            .is_same(Value {
                object: 1,
                content: 3
            })
        );
    }

    #[test]
    fn one_alternative_is_enough() {
        let offered = [8, 7].map(|value| Binding {
            alternative: true,
            ..binding(0, value)
        });
        assert!(having_taken(7).after(LOCK, &offered, |_| true).is_some());
    }
}
