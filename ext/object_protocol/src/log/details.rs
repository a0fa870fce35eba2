//! Tells the Ruby layer of logged messages.

use super::cast::Party;
use super::messages::Ending;
use super::recording::Recording;
use super::route::Route;
use crate::support::{helpers, places};
use crate::vm::{self, Held, Name, Obj, name};

/// The real objects of a message that is under way.
#[derive(Clone, Copy)]
pub struct Sending<'a> {
    pub sender: Obj,
    pub receiver: Obj,
    pub arguments: &'a [Obj],
    /// What it returned or raised, once it has.
    pub outcome: Option<Obj>,
}

/// The fields of `Watching::Details`.
pub fn of_message(recording: Held<Recording>, id: u32, sending: Option<Sending>) -> Option<Obj> {
    let recording = &*recording;
    let (message, route) = recording.message(id)?;
    let logged = || (0..message.argument_count()).map(|index| recording.argument(&message, index));
    let arguments = match sending {
        Some(sending) => Obj::array_of(sending.arguments.iter().copied()),
        None => Obj::array_of(logged()),
    };
    let block = if sending.is_some() {
        vm::current_block()
    } else {
        recording.block(&message, &route)
    };
    let sender = sending.map_or_else(
        || object_of(route.sender, recording),
        |sending| sending.sender,
    );
    let receiver = sending.map_or_else(
        || object_of(route.receiver, recording),
        |sending| sending.receiver,
    );
    let ending = match message.ending {
        Ending::Returned => name!("returning").symbol(),
        Ending::Raised => name!("raising").symbol(),
        Ending::Left | Ending::Unanswered => Obj::NIL,
    };
    let outcome = sending.and_then(|sending| sending.outcome);
    let (stack, block_place) = stack_of(recording, id).unwrap_or((Obj::NIL, Obj::NIL));
    Some(Obj::with_fields(&[
        (
            name!("is_traced"),
            Obj::boolean(!recording.interest.is_self_describing),
        ),
        (name!("stack"), stack),
        (name!("block_place"), block_place),
        (name!("id"), Obj::integer(id.into())),
        (name!("sender"), sender),
        (name!("receiver"), receiver),
        (name!("to_itself"), Obj::boolean(route.to_itself)),
        (name!("name"), route.name.symbol()),
        (name!("arguments"), arguments),
        (
            name!("arguments_kept"),
            Obj::boolean(message.arguments_kept || sending.is_some()),
        ),
        (name!("keywords"), Obj::boolean(route.keywords)),
        (name!("block_given"), Obj::boolean(route.block)),
        (name!("block"), block),
        (name!("ending"), ending),
        (
            name!("outcome"),
            outcome.unwrap_or(recording.outcome(&message)),
        ),
        (name!("housekeeping"), Obj::boolean(route.housekeeping)),
        (name!("thread"), Obj::integer(route.thread.into())),
        (
            name!("parent"),
            message
                .parent()
                .map_or(Obj::NIL, |parent| Obj::integer(parent.into())),
        ),
        (
            name!("returned_before"),
            Obj::integer(message.returned_before.into()),
        ),
        (
            name!("trace"),
            Obj::array_of(route.trace.places().map(places::describe)),
        ),
    ]))
}

fn object_of(party: Party, recording: &Recording) -> Obj {
    if !party.is_class_only {
        return party.object;
    }
    let name = recording.cast.name_of(party).map_or(Obj::NIL, Name::symbol);
    helpers::ask(name!("instance_of"), &[party.object, name])
}

/// The numbers of the places on the message's stack, and that of its block's place or `nil`.
fn stack_of(recording: &Recording, id: u32) -> Option<(Obj, Obj)> {
    let (places, block) = recording.log.with(|log| {
        let stack = log.stacks.get(&id)?;
        Some((log.routes.stack(stack.places)?, stack.block))
    })?;
    let places = Obj::array_of_numbers(places.iter().copied());
    let block = block.map_or(Obj::NIL, |place| Obj::integer(place.into()));
    Some((places, block))
}

/// The ids of the messages whose routes the test accepts. It is asked once for each route, and may only read.
pub fn ids_where(recording: &Recording, test: impl Fn(&Route) -> bool) -> Vec<u32> {
    recording.log.with(|log| {
        let accepted: Vec<bool> = log.routes.all().iter().map(test).collect();
        let messages = (0..)
            .zip(&log.messages)
            .filter(|(_, message)| message.ending != Ending::Unanswered);
        messages
            .filter(|(_, message)| accepted.get(message.route as usize) == Some(&true))
            .map(|(id, _)| id)
            .collect()
    })
}
