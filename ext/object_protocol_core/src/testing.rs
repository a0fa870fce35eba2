//! Short ways to write protocols and executions in the unit tests.

use crate::diagnosis::{Evidence, Likeness};
use crate::execution::{Execution, FitsId, Message, MessageId};
use crate::protocol::{Count, Expectation, ExpectationId};
use crate::variables::{Binding, Value, Variable};

pub const ROW: Variable = Variable(0);
pub const ANY_NUMBER: Count = Count {
    min: 0,
    max: Count::UNBOUNDED,
};

pub fn sends(id: u32) -> Expectation {
    Expectation::Sends {
        id: ExpectationId(id),
        count: None,
        during: None,
    }
}

pub fn counted(id: u32, min: u32, max: u32) -> Expectation {
    Expectation::Sends {
        id: ExpectationId(id),
        count: Some(Count { min, max }),
        during: None,
    }
}

/// A value of [`ROW`].
pub fn binding(id: u32, value: u32) -> Binding {
    Binding {
        expectation: ExpectationId(id),
        variable: ROW,
        value: Value {
            object: value,
            content: value,
        },
        alternative: false,
    }
}

/// Messages on one thread. A set's id has a bit for each expectation in it.
#[derive(Default)]
pub struct Log(Vec<(Message, Vec<Binding>)>);

impl Log {
    /// One message for each expectation given, which fits only that.
    pub fn of(ids: &[u32]) -> Self {
        ids.iter().fold(Self::default(), |log, &id| log.then(&[id]))
    }

    pub fn then(mut self, fits: &[u32]) -> Self {
        let fits = fits.iter().map(|id| 1 << id).sum();
        let returned_before = self.size() + 1;
        self.0.push((
            Message {
                fits,
                thread: 0,
                returned_before,
                needs_place: true,
                lifted: false,
            },
            Vec::new(),
        ));
        self
    }

    /// Adds a message that has a value for [`ROW`].
    pub fn with(mut self, id: u32, value: u32) -> Self {
        self = self.then(&[id]);
        self.0.last_mut().unwrap().1.push(binding(id, value));
        self
    }

    /// Makes the last message one that was sent while the protocol was lifted.
    pub fn lifted(mut self) -> Self {
        self.0.last_mut().unwrap().0.lifted = true;
        self
    }

    /// Makes a message last until just before another.
    pub fn lasting(mut self, id: usize, until: MessageId) -> Self {
        self.0[id].0.returned_before = until;
        self
    }
}

impl Execution for Log {
    fn size(&self) -> u32 {
        self.0.len() as u32
    }

    fn message(&self, id: MessageId) -> Message {
        self.0[id as usize].0
    }

    fn fits(&self, id: FitsId) -> Vec<ExpectationId> {
        (0..32)
            .filter(|bit| id >> bit & 1 == 1)
            .map(ExpectationId)
            .collect()
    }

    fn bindings(&self, id: MessageId) -> &[Binding] {
        &self.0[id as usize].1
    }
}

impl Evidence for Log {
    fn likeness(&self, expectation: ExpectationId, message: MessageId) -> Likeness {
        if self.message(message).fits >> expectation.0 & 1 == 1 {
            Likeness::Fits
        } else {
            Likeness::Unrelated
        }
    }
}
