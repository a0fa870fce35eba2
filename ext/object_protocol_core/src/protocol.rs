//! A protocol, as its author wrote it.

/// Numbers the message expectations of one protocol, from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExpectationId(pub u32);

impl ExpectationId {
    /// The id as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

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

/// The expectations of a protocol. The caller bounds their depth, since the crate recurses on it.
#[derive(Clone, Debug)]
pub struct Protocol {
    expectations: Vec<Expectation>,
    pub(crate) strict: bool,
    places: Vec<Place>,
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
    #[default]
    Sends,
    DoesntSend,
    NeverSends,
}

impl Protocol {
    /// `strict` is `no_other_messages`.
    pub fn new(expectations: Vec<Expectation>, strict: bool) -> Self {
        let mut survey = Survey::default();
        let top = Place { most: 1, ..Place::default() };
        survey.visit_all(&expectations, top);
        Self { expectations, strict, places: survey.places }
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

#[derive(Default)]
struct Survey {
    places: Vec<Place>,
    choices: u32,
}

impl Survey {
    fn visit_all(&mut self, members: &[Expectation], around: Place) {
        members.iter().for_each(|member| self.visit(member, around));
    }

    fn visit(&mut self, expectation: &Expectation, around: Place) {
        match expectation {
            Expectation::Sends { id, count, during } => {
                let most = around.most.saturating_mul(count.unwrap_or(Count::ONCE).max);
                let exact = around.exact || count.is_some();
                self.set(*id, Place { exact, most, has_during: during.is_some(), ..around });
                if let Some(body) = during {
                    self.visit_all(body, Place { most, within: Some(*id), ..around });
                }
            }
            Expectation::DoesntSend(id) => self.set(*id, Place { role: Role::DoesntSend, exact: false, ..around }),
            Expectation::NeverSends(id) => self.set(*id, Place { role: Role::NeverSends, ..Place::default() }),
            Expectation::InOrder(members) | Expectation::InAnyOrder(members) | Expectation::InParallel(members) => {
                self.visit_all(members, around);
            }
            Expectation::OneOf(members) => {
                let group = self.choices;
                self.choices += 1;
                for (index, member) in (0..).zip(members) {
                    self.visit(member, Place { exact: true, choice: Some((group, index)), ..around });
                }
            }
            Expectation::Repeatedly(count, body) => {
                let (most, in_loop) = (around.most.saturating_mul(count.max), around.in_loop || count.max > 1);
                self.visit_all(body, Place { exact: true, most, in_loop, ..around });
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
