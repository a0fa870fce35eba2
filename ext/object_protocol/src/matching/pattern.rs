//! What one expectation asks of a message.

use magnus::gc::Marker;

use crate::log::{Ending, Recording, Route};
use crate::vm::{Kind, Name, Obj};

/// A part that is `None` allows anything.
#[derive(Clone, Copy)]
pub struct Pattern {
    pub sender: Option<Name>,
    pub receiver: Option<Name>,
    pub name: Option<Name>,
    pub arguments: Option<Arguments>,
    pub block: bool,
    pub outcome: Option<(Ending, Obj)>,
}

#[derive(Clone, Copy)]
pub struct Arguments {
    /// A Ruby array.
    pub values: Obj,
    /// Where any number of further arguments may stand.
    pub rest: Option<usize>,
    /// The last value must come as keywords.
    pub keywords: bool,
}

impl Pattern {
    pub fn mark(&self, marker: &Marker) {
        self.values().for_each(|value| value.mark(marker));
    }

    /// The list of arguments, and the outcome.
    pub fn values(&self) -> impl Iterator<Item = Obj> {
        self.arguments.map(|arguments| arguments.values).into_iter().chain(self.outcome.map(|outcome| outcome.1))
    }

    pub fn fits_sender(&self, route: &Route, recording: &Recording) -> bool {
        self.sender.is_none_or(|name| recording.cast.plays(route.sender, name))
    }

    pub fn fits_receiver(&self, route: &Route, recording: &Recording) -> bool {
        self.receiver.is_none_or(|name| recording.cast.plays(route.receiver, name))
    }

    pub fn fits_name(&self, route: &Route) -> bool {
        self.name.map_or(!route.housekeeping, |name| name == route.name)
    }

    /// Whether all but the values fit. Reads only.
    pub fn fits_route(&self, route: &Route, recording: &Recording) -> bool {
        let form = (route.block || !self.block)
            && self.arguments.is_none_or(|arguments| route.keywords || !arguments.keywords);
        self.fits_name(route) && form && self.fits_receiver(route, recording) && self.fits_sender(route, recording)
    }
}

impl Arguments {
    /// Each expected value with the position of the argument that it is for, if the count is right.
    #[inline]
    pub fn pairs(self, count: usize) -> Option<impl Iterator<Item = (Obj, usize)>> {
        let extra = count.checked_sub(self.values.size()).filter(|&extra| extra == 0 || self.rest.is_some())?;
        let position = move |index| if self.rest.is_some_and(|rest| index >= rest) { index + extra } else { index };
        (self.values.kind() == Kind::Array)
            .then(|| self.values.elements().enumerate().map(move |(index, value)| (value, position(index))))
    }
}
