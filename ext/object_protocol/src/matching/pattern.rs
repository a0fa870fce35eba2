//! What one expectation asks of a message.

use object_protocol_core::Variable;

use crate::log::{Cast, Ending, Route};
use crate::vm::{Builtin, Kind, Name, Obj, Paused, marks, name};

/// A part that is `None` allows anything.
pub struct Pattern {
    pub sender: Option<Participant>,
    /// Anyone may send it while a message to the sender is running.
    pub on_behalf: bool,
    pub receiver: Option<Participant>,
    pub names: Option<Vec<Name>>,
    pub arguments: Option<Arguments>,
    /// Whether a block must be passed, or must not.
    pub block: Option<bool>,
    pub outcome: Option<(Ending, Expected)>,
    /// It has a `when`.
    pub conditional: bool,
    pub condition_takes_message: bool,
    /// What the value of its `when` must match.
    pub giving: Option<Expected>,
    /// No message may fit it.
    pub is_negative: bool,
    /// The block that it stands in can hold with or without its message.
    pub is_discretionary: bool,
    /// Its message need not come, even if that is only due to a clause around it.
    pub is_optional: bool,
    /// It only forbids, as `at_most` does too.
    pub is_upper_bound: bool,
    /// Other expectations speak of what happens before it returns.
    pub holds_others: bool,
    /// Only a message that is sent during another can matter to it.
    pub nested: bool,
    /// If it has a `described_as`: how many messages with the same values it allows.
    pub described_after: Option<u32>,
    /// If it names a kind of message: the forms that such a message may take. It must fit one of
    /// them. The pattern itself then has no receiver, and its names are those of all its forms.
    pub forms: Vec<Pattern>,
}

marks!(Pattern {
    arguments, outcome, giving, forms;
    sender, on_behalf, receiver, names, block, conditional, condition_takes_message, is_negative,
    is_discretionary, is_optional, is_upper_bound, holds_others, nested, described_after
});

#[derive(Clone, Copy)]
pub struct Participant {
    pub name: Name,
    pub variable: Option<Variable>,
}

/// A value to match, with the variables in it.
#[derive(Clone, Copy)]
pub struct Expected {
    pub value: Obj,
    /// A Ruby array of `Native::Variable`, or `nil`.
    pub variables: Obj,
    /// One of them is inside a matcher or is a hash's key, and so might be offered several values.
    pub searches: bool,
}

marks!(Expected { value, variables; searches });

#[derive(Clone, Copy)]
pub struct Arguments {
    /// Its value is a Ruby array.
    pub list: Expected,
    /// Where any number of further arguments may stand.
    pub rest: Option<usize>,
    /// The last value must come as keywords.
    pub keywords: bool,
}

marks!(Arguments { list; rest, keywords });

impl Pattern {
    /// From the hash that `Definition::Compiler` builds.
    pub fn parse(fields: Obj, paused: &Paused) -> Self {
        let flag = |name| fields.field(name).is_truthy();
        let participant = |name, variable| {
            Some(Participant {
                name: fields.field(name).to_name()?,
                variable: fields.field(variable).to_u32().map(Variable),
            })
        };
        let expected = |part: Obj| Expected {
            value: part.field(name!("value")),
            variables: part.field(name!("variables")),
            searches: part.field(name!("searches")).is_truthy(),
        };
        let arguments = |part: Obj| Arguments {
            list: expected(part),
            rest: part.field(name!("rest")).to_u32().map(|rest| rest as usize),
            keywords: part.field(name!("keywords")).is_truthy(),
        };
        let outcome = |part: Obj| {
            (
                if part.field(name!("raising")).is_truthy() {
                    Ending::Raised
                } else {
                    Ending::Returned
                },
                expected(part),
            )
        };
        Self {
            sender: participant(name!("sender"), name!("sender_variable")),
            on_behalf: flag(name!("on_behalf")),
            receiver: participant(name!("receiver"), name!("receiver_variable")),
            names: fields
                .field(name!("names"))
                .unless_nil()
                .map(|names| names.names().collect()),
            arguments: fields.field(name!("arguments")).unless_nil().map(arguments),
            block: fields
                .field(name!("block"))
                .unless_nil()
                .map(Obj::is_truthy),
            condition_takes_message: flag(name!("condition_takes_message")),
            outcome: fields.field(name!("outcome")).unless_nil().map(outcome),
            conditional: flag(name!("conditional")),
            giving: fields.field(name!("giving")).unless_nil().map(expected),
            is_negative: flag(name!("negative")),
            is_discretionary: flag(name!("discretionary")),
            is_optional: flag(name!("optional")),
            is_upper_bound: flag(name!("upper_bound")),
            holds_others: flag(name!("holds_others")),
            nested: flag(name!("nested")),
            described_after: fields.field(name!("described_after")).to_u32(),
            forms: paused.collect(
                fields
                    .field(name!("forms"))
                    .elements()
                    .map(|form| Self::parse(form, paused)),
            ),
        }
    }

    /// The list of arguments, the outcome, and what the condition gives.
    pub fn expected(&self) -> impl Iterator<Item = Expected> {
        self.arguments
            .map(|arguments| arguments.list)
            .into_iter()
            .chain(self.outcome.map(|outcome| outcome.1))
            .chain(self.giving)
    }

    pub fn has_variables(&self) -> bool {
        [self.sender, self.receiver]
            .iter()
            .flatten()
            .any(|participant| participant.variable.is_some())
            || self
                .expected()
                .any(|expected| expected.variables != Obj::NIL)
    }

    pub fn has_outcome(&self) -> bool {
        self.outcome.is_some() || self.forms.iter().any(Self::has_outcome)
    }

    pub fn is_of_a_kind(&self) -> bool {
        !self.forms.is_empty()
    }

    /// The patterns that have its receivers and its names: its forms, or else itself.
    pub fn addressed(&self) -> &[Self] {
        if self.is_of_a_kind() {
            &self.forms
        } else {
            std::slice::from_ref(self)
        }
    }

    /// With `on_behalf` or a kind, it also depends on the message.
    pub fn fits_sender(&self, route: &Route, cast: &Cast) -> bool {
        self.on_behalf
            || self.is_of_a_kind()
            || self
                .sender
                .is_none_or(|sender| cast.plays(route.sender, sender.name))
    }

    pub fn fits_receiver(&self, route: &Route, cast: &Cast) -> bool {
        if self.is_of_a_kind() {
            return self.forms.iter().any(|form| form.fits_route(route, cast));
        }
        self.receiver
            .is_none_or(|receiver| cast.plays(route.receiver, receiver.name))
    }

    pub fn fits_name(&self, route: &Route) -> bool {
        self.has_name(route.name, route.housekeeping)
    }

    pub fn has_name(&self, name: Name, is_housekeeping: bool) -> bool {
        self.names
            .as_ref()
            .map_or(!is_housekeeping, |names| names.contains(&name))
    }

    /// Whether it may speak of this message to this object. Reads only.
    #[inline]
    pub fn is_about(&self, name: Name, receiver: Obj, cast: &Cast) -> bool {
        let has_name = self.names.as_ref().is_none_or(|all| all.contains(&name));
        has_name
            && self
                .receiver
                .is_none_or(|wanted| cast.may_play(receiver, wanted.name))
    }

    /// False if the block or the first argument is plainly not what it wants. Reads only.
    #[inline]
    pub fn may_take(&self, arguments: &[Obj], has_block: bool) -> bool {
        if self.block.is_some_and(|wanted| wanted != has_block) {
            return false;
        }
        let wanted = self.arguments.filter(|wanted| wanted.rest != Some(0));
        let Some((wanted, &first)) = wanted.zip(arguments.first()) else {
            return true;
        };
        let expected = wanted.list.value.at(0);
        let are_texts =
            expected.lookup_class() == Builtin::String.get() && first.kind() == Kind::String;
        !are_texts || expected.is_same_text(first)
    }

    /// Whether all but the values fit. Reads only.
    pub fn fits_route(&self, route: &Route, cast: &Cast) -> bool {
        let form = self.block.is_none_or(|wanted| wanted == route.block)
            && self
                .arguments
                .is_none_or(|arguments| route.keywords || !arguments.keywords);
        self.fits_name(route)
            && form
            && self.fits_receiver(route, cast)
            && self.fits_sender(route, cast)
    }
}

impl Arguments {
    /// Each expected value with the position of the argument that it is for, if the count is right.
    #[inline(always)]
    pub fn pairs(self, count: usize) -> Option<impl Iterator<Item = (Obj, usize)>> {
        let extra = count
            .checked_sub(self.list.value.size())
            .filter(|&extra| extra == 0 || self.rest.is_some())?;
        let position = move |index| {
            if self.rest.is_some_and(|rest| index >= rest) {
                index + extra
            } else {
                index
            }
        };
        Some(
            self.list
                .value
                .elements()
                .enumerate()
                .map(move |(index, value)| (value, position(index))),
        )
    }
}
