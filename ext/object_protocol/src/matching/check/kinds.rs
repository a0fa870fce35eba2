//! Holds a message against an expectation that names a kind, such as a query.

use object_protocol_core::ExpectationId;

use super::{Check, Given};
use crate::log::{Ending, Party, Ticket};
use crate::matching::pattern::{Expected, Participant, Pattern};
use crate::support::part::Relation;
use crate::support::{frames, sender};

impl Check {
    /// Notes the first of the kind's forms that the message fits. `None` if it is not of the kind.
    pub(super) fn take_form(
        &self,
        ticket: Ticket,
        id: ExpectationId,
        pattern: &Pattern,
        given: &Given,
    ) -> Option<()> {
        let (_, route) = self.recording.message(ticket.id)?;
        let fits = |position: usize, form: &Pattern| {
            form.fits_route(&route, &self.recording.cast)
                && self.takes_arguments(ticket, id, form, given)
                && (!form.conditional || self.holds(ticket, (id, Some(position)), form, given))
        };
        let mut forms = pattern.forms.iter().enumerate();
        let position = forms.position(|(position, form)| fits(position, form))?;
        self.notes
            .with(|notes| notes.forms.insert((ticket.id, id), position));
        Some(())
    }

    /// A library sends most kinds of message, so the nearest own line counts as their sender too.
    pub(super) fn is_behind(&self, wanted: Option<Participant>, given: &Given) -> bool {
        let cast = &self.recording.cast;
        let Some(((_, part), sending)) =
            wanted.and_then(|it| cast.part(it.name)).zip(given.sending)
        else {
            return true;
        };
        if cast.plays(cast.sender_party(sending.sender), part.name) {
            return true;
        }
        let Some(line) = frames::nearest_own() else {
            return false;
        };
        let party = if part.relation == Relation::Code {
            cast.with_code_in(Party::unknown(), line.path)
        } else {
            cast.party(sender::in_file(line.path))
        };
        cast.plays(party, part.name)
    }

    /// The position of the form that a message has taken for this expectation.
    pub(super) fn form_taken(&self, message: u32, id: ExpectationId) -> Option<usize> {
        self.notes
            .with(|notes| notes.forms.get(&(message, id)).copied())
    }

    /// How a message must end, to fit the expectation or the form that it has taken.
    #[inline]
    pub(super) fn outcome_for(
        &self,
        message: u32,
        id: ExpectationId,
    ) -> Option<(Ending, Expected)> {
        let pattern = self.pattern(id)?;
        if pattern.outcome.is_some() || !pattern.is_of_a_kind() {
            return pattern.outcome;
        }
        pattern.forms.get(self.form_taken(message, id)?)?.outcome
    }

    /// Whether any message has been of a kind that the protocol names.
    pub fn has_met_a_kind(&self) -> bool {
        self.notes.with(|notes| !notes.forms.is_empty())
    }
}
