//! Tells the Ruby layer of logged messages.

use super::recording::{Ending, Recording};
use super::route::Route;
use crate::vm::{Obj, name};

/// The fields of `Watching::Details`. `sending` has the real arguments and block of a message under way.
pub fn of_message(recording: &Recording, id: u32, sending: Option<(&[Obj], Obj)>) -> Option<Obj> {
    let (message, route) = recording.message(id)?;
    let logged = || (0..message.argument_count()).map(|index| recording.argument(&message, index));
    let arguments = sending.map_or_else(|| Obj::array_of(logged()), |(real, _)| Obj::array_of(real.iter().copied()));
    let ending = match message.ending {
        Ending::Returned => name!("returning").symbol(),
        Ending::Raised => name!("raising").symbol(),
        Ending::Left | Ending::Unanswered => Obj::NIL,
    };
    let places = recording.log.with(|log| log.routes.places(&route).to_vec());
    let place = |(path, line): (Obj, u32)| {
        Obj::with_fields(&[(name!("path"), path), (name!("line"), Obj::integer(line.into()))])
    };
    Some(Obj::with_fields(&[
        (name!("id"), Obj::integer(id.into())),
        (name!("sender"), route.sender.object),
        (name!("receiver"), route.receiver.object),
        (name!("name"), route.name.symbol()),
        (name!("arguments"), arguments),
        (name!("arguments_kept"), Obj::boolean(message.arguments_kept)),
        (name!("keywords"), Obj::boolean(route.keywords)),
        (name!("block_given"), Obj::boolean(route.block)),
        (name!("block"), sending.map_or_else(|| recording.block(&message, &route), |(_, block)| block)),
        (name!("ending"), ending),
        (name!("outcome"), recording.outcome(&message)),
        (name!("housekeeping"), Obj::boolean(route.housekeeping)),
        (name!("thread"), Obj::integer(route.thread.into())),
        (name!("parent"), message.parent().map_or(Obj::NIL, |parent| Obj::integer(parent.into()))),
        (name!("returned_before"), Obj::integer(message.returned_before.into())),
        (name!("trace"), Obj::array_of(places.into_iter().map(place))),
    ]))
}

/// The ids of the messages whose routes the test accepts. It is asked once for each route, and may only read.
pub fn ids_where(recording: &Recording, test: impl Fn(&Route) -> bool) -> Vec<u32> {
    recording.log.with(|log| {
        let accepted: Vec<bool> = log.routes.all().iter().map(test).collect();
        let messages = (0..).zip(&log.messages).filter(|(_, message)| message.ending != Ending::Unanswered);
        messages.filter(|(_, message)| accepted.get(message.route as usize) == Some(&true)).map(|(id, _)| id).collect()
    })
}
