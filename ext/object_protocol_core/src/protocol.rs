//! A protocol, as its author wrote it.

use rustc_hash::FxHashMap;

pub use crate::ids::ExpectationId;
use crate::ids::Variable;

/// How often something may happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    /// The fewest times.
    pub min: u32,
    /// The most times, or [`Count::UNBOUNDED`].
    pub max: u32,
}

impl Count {
    /// The `max` of a count with no upper end.
    pub const UNBOUNDED: u32 = u32::MAX;
    pub(crate) const ONCE: Self = Self { min: 1, max: 1 };
}

/// One form of the language.
#[derive(Clone, Debug)]
pub enum Expectation {
    /// `a.sends(:m).to(b)`
    Sends {
        /// Which expectation this is.
        id: ExpectationId,
        /// Its count, if one was written.
        count: Option<Count>,
        /// What must happen before the message returns.
        during: Option<Vec<Expectation>>,
    },
    /// Not between the message before and the message after.
    DoesntSend(ExpectationId),
    /// Nowhere in the execution.
    NeverSends(ExpectationId),
    /// One after another.
    InOrder(Vec<Expectation>),
    /// All, with no nested group interrupted.
    InAnyOrder(Vec<Expectation>),
    /// All, interleaved freely.
    InParallel(Vec<Expectation>),
    /// Exactly one member.
    OneOf(Vec<Expectation>),
    /// Whole rounds. `optionally` is zero rounds or one.
    Repeatedly(Count, Vec<Expectation>),
}

/// A block that holds for each of some slices of the messages, apart from the order around it.
#[derive(Clone, Debug)]
pub struct Clause {
    /// Which slices.
    pub scope: Scope,
    /// How many there must be.
    pub count: Count,
    /// The block.
    pub body: Protocol,
}

/// How a clause cuts the messages into slices.
#[derive(Clone, Copy, Debug)]
pub enum Scope {
    /// One for each value of the variable.
    ForEach(Variable),
    /// One for each message that fits the expectation: what is sent during it, on its thread.
    DuringEach(ExpectationId),
    /// One, of what is sent during no such message.
    Outside(ExpectationId),
    /// One for each message that fits the call: what is sent after it has ended, on any thread.
    Whenever {
        /// The message that calls for the block.
        call: ExpectationId,
        /// The next message that fits this ends the slice.
        up_to: Option<ExpectationId>,
    },
}

/// The expectations and clauses of a protocol, or of a clause's block. The caller bounds their depth, since the crate recurses on it.
#[derive(Clone, Debug)]
pub struct Protocol {
    expectations: Vec<Expectation>,
    pub(crate) strict: bool,
    places: Vec<Place>,
    clauses: Vec<Clause>,
    /// The lines and calls of its clauses, at any depth, sorted.
    in_clauses: Vec<ExpectationId>,
    /// The free variables of each line that has any.
    variables: FxHashMap<ExpectationId, Vec<Variable>>,
    /// For each of them, how many loops hold all its uses. It is fresh in each round of the innermost.
    depths: FxHashMap<Variable, u32>,
}

/// What an expectation's position in the protocol says about it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub role: Role,
    /// It speaks of every message that it describes.
    pub exact: bool,
    /// The most messages that it can take in one execution.
    pub most: u32,
    /// The expectation whose `during` holds it.
    pub within: Option<ExpectationId>,
    pub has_during: bool,
    pub in_loop: bool,
    /// The innermost `one_of` around it, and the member that it belongs to.
    pub choice: Option<(u32, u32)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// It belongs to another block.
    #[default]
    Elsewhere,
    Sends,
    DoesntSend,
    NeverSends,
}

impl Protocol {
    /// `strict` is `no_other_messages`.
    pub fn new(expectations: Vec<Expectation>, strict: bool) -> Self {
        let mut survey = Survey::default();
        let top = Place {
            role: Role::Sends,
            most: 1,
            ..Place::default()
        };
        survey.visit_all(&expectations, top);
        let (variables, depths) = Default::default();
        Self {
            expectations,
            strict,
            places: survey.places,
            clauses: Vec::new(),
            in_clauses: Vec::new(),
            variables,
            depths,
        }
    }

    /// Says which lines use which variables. Those that a clause around this block has fixed are left out.
    #[must_use]
    pub fn with_variables(mut self, uses: &[(ExpectationId, Variable)]) -> Self {
        for &(id, variable) in uses {
            self.variables.entry(id).or_default().push(variable);
        }
        let mut loops_around = FxHashMap::<Variable, Vec<*const Expectation>>::default();
        each_line(&self.expectations, &mut Vec::new(), &mut |id, loops| {
            for &variable in self.variables.get(&id).into_iter().flatten() {
                let common = loops_around
                    .entry(variable)
                    .or_insert_with(|| loops.to_vec());
                common.truncate(
                    common
                        .iter()
                        .zip(loops)
                        .take_while(|(one, other)| one == other)
                        .count(),
                );
            }
        });
        self.depths = loops_around
            .into_iter()
            .map(|(variable, loops)| (variable, loops.len() as u32))
            .collect();
        self
    }

    /// Gives it clauses.
    #[must_use]
    pub fn with_clauses(mut self, clauses: Vec<Clause>) -> Self {
        for clause in &clauses {
            match clause.scope {
                Scope::ForEach(_) => {}
                Scope::DuringEach(call) | Scope::Outside(call) => self.in_clauses.push(call),
                Scope::Whenever { call, up_to } => {
                    self.in_clauses.push(call);
                    self.in_clauses.extend(up_to);
                }
            }
            self.in_clauses.extend(&clause.body.in_clauses);
            each_line(&clause.body.expectations, &mut Vec::new(), &mut |id, _| {
                self.in_clauses.push(id)
            });
        }
        self.in_clauses.sort_unstable();
        Self { clauses, ..self }
    }

    /// The clauses at the top of this block.
    pub fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    pub(crate) fn has_lines(&self) -> bool {
        !self.places.is_empty()
    }

    pub(crate) fn mentions(&self, id: ExpectationId) -> bool {
        self.place(id).role != Role::Elsewhere || self.in_clauses.binary_search(&id).is_ok()
    }

    /// Whether messages that satisfy it still do, whatever comes after them.
    pub(crate) fn stays_satisfied(&self) -> bool {
        let only_asks = |place: &Place| match place.role {
            Role::Elsewhere => true,
            Role::Sends => !place.exact,
            Role::DoesntSend | Role::NeverSends => false,
        };
        !self.strict && self.clauses.is_empty() && self.places.iter().all(only_asks)
    }

    pub(crate) fn is_strict_anywhere(&self) -> bool {
        self.strict
            || self
                .clauses
                .iter()
                .any(|clause| clause.body.is_strict_anywhere())
    }

    pub(crate) fn has_variables(&self, id: ExpectationId) -> bool {
        self.variables.contains_key(&id)
    }

    /// `None` for a variable that is not free here.
    pub(crate) fn depth_of(&self, variable: Variable) -> Option<u32> {
        self.depths.get(&variable).copied()
    }

    /// The variables that are fresh in each round of a loop with this body, which is `depth` loops deep.
    pub(crate) fn fresh_in(&self, body: &[Expectation], depth: u32) -> Vec<Variable> {
        let mut fresh = Vec::new();
        if !self.variables.is_empty() {
            each_line(body, &mut Vec::new(), &mut |id, _| {
                fresh.extend(self.variables.get(&id).into_iter().flatten())
            });
        }
        fresh.retain(|&variable| self.depth_of(variable) >= Some(depth));
        fresh
    }

    pub(crate) fn expectations(&self) -> &[Expectation] {
        &self.expectations
    }

    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn place(&self, id: ExpectationId) -> Place {
        self.places.get(id.index()).copied().unwrap_or_default()
    }
}

/// Visits each line with the loops around it, outermost first.
fn each_line(
    members: &[Expectation],
    loops: &mut Vec<*const Expectation>,
    visit: &mut dyn FnMut(ExpectationId, &[*const Expectation]),
) {
    for member in members {
        match member {
            Expectation::Sends { id, during, .. } => {
                visit(*id, loops);
                each_line(during.as_deref().unwrap_or_default(), loops, visit);
            }
            Expectation::DoesntSend(id) | Expectation::NeverSends(id) => visit(*id, loops),
            Expectation::InOrder(inner)
            | Expectation::InAnyOrder(inner)
            | Expectation::InParallel(inner)
            | Expectation::OneOf(inner) => each_line(inner, loops, visit),
            Expectation::Repeatedly(_, body) => {
                loops.push(member);
                each_line(body, loops, visit);
                loops.pop();
            }
        }
    }
}

#[derive(Default)]
struct Survey {
    places: Vec<Place>,
    choices: u32,
}

impl Survey {
    fn visit_all(&mut self, members: &[Expectation], around: Place) {
        for member in members {
            self.visit(member, around);
        }
    }

    fn visit(&mut self, expectation: &Expectation, around: Place) {
        match expectation {
            Expectation::Sends { id, count, during } => {
                let most = around.most.saturating_mul(count.unwrap_or(Count::ONCE).max);
                let exact = around.exact || count.is_some();
                self.set(
                    *id,
                    Place {
                        exact,
                        most,
                        has_during: during.is_some(),
                        ..around
                    },
                );
                if let Some(body) = during {
                    self.visit_all(
                        body,
                        Place {
                            most,
                            within: Some(*id),
                            ..around
                        },
                    );
                }
            }
            Expectation::DoesntSend(id) => self.set(
                *id,
                Place {
                    role: Role::DoesntSend,
                    exact: false,
                    ..around
                },
            ),
            Expectation::NeverSends(id) => self.set(
                *id,
                Place {
                    role: Role::NeverSends,
                    ..Place::default()
                },
            ),
            Expectation::InOrder(members)
            | Expectation::InAnyOrder(members)
            | Expectation::InParallel(members) => {
                self.visit_all(members, around);
            }
            Expectation::OneOf(members) => {
                let group = self.choices;
                self.choices += 1;
                for (index, member) in (0..).zip(members) {
                    self.visit(
                        member,
                        Place {
                            exact: true,
                            choice: Some((group, index)),
                            ..around
                        },
                    );
                }
            }
            Expectation::Repeatedly(count, body) => {
                let most = around.most.saturating_mul(count.max);
                let in_loop = around.in_loop || count.max > 1;
                self.visit_all(
                    body,
                    Place {
                        exact: true,
                        most,
                        in_loop,
                        ..around
                    },
                );
            }
        }
    }

    fn set(&mut self, id: ExpectationId, place: Place) {
        if self.places.len() <= id.index() {
            self.places.resize(id.index() + 1, Place::default());
        }
        self.places[id.index()] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{ANY_NUMBER, ROW, sends};

    fn with_a_loop() -> Protocol {
        Protocol::new(
            vec![
                sends(0),
                Expectation::Repeatedly(ANY_NUMBER, vec![sends(1), sends(2)]),
            ],
            false,
        )
    }

    #[test]
    fn a_line_inside_a_loop_is_exact() {
        assert_eq!(
            [0, 1].map(|id| with_a_loop().place(ExpectationId(id)).exact),
            [false, true]
        );
    }

    #[test]
    fn a_variable_belongs_to_the_innermost_loop_that_holds_all_its_uses() {
        let depth = |ids: [u32; 2]| {
            with_a_loop()
                .with_variables(&ids.map(|id| (ExpectationId(id), ROW)))
                .depth_of(ROW)
        };
        assert_eq!([depth([1, 2]), depth([0, 2])], [Some(1), Some(0)]);
    }
}
