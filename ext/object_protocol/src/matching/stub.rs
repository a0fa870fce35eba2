//! What a `send_to` that is `stubbed` answers with, and for whom.

use crate::vm::{Name, Obj, marks, name};

#[derive(Clone, Copy)]
pub struct Stub {
    /// The participant whose method it stands in for.
    pub receiver: Name,
    pub name: Name,
    pub answer: Answer,
    pub imitation: Imitation,
    /// A Ruby array that gets the error of each call that is refused.
    pub refusals: Obj,
}

marks!(Stub { answer, imitation, refusals; receiver, name });

#[derive(Clone, Copy)]
pub enum Answer {
    Value(Obj),
    /// A `Proc`, which is given each call's arguments and block.
    Block(Obj),
}

marks!(
    enum Answer {
        Value(value),
        Block(block),
    }
);

/// Whether the receiver is a test double. The methods of a double have no signatures of their own.
#[derive(Clone, Copy)]
pub enum Imitation {
    None,
    OfAnything,
    OfInstances(Obj),
}

marks!(
    enum Imitation {
        None,
        OfAnything,
        OfInstances(module),
    }
);

impl Stub {
    /// From `{ receiver:, name:, value:, block:, double:, doubled:, refusals: }`. `None` if it is
    /// malformed.
    pub fn parse(fields: Obj) -> Option<Self> {
        let answer = match fields.field(name!("block")).unless_nil() {
            Some(block) => Answer::Block(block),
            None => Answer::Value(fields.field(name!("value"))),
        };
        let imitation = match fields.field(name!("doubled")).unless_nil() {
            Some(module) => Imitation::OfInstances(module),
            None if fields.field(name!("double")).is_truthy() => Imitation::OfAnything,
            None => Imitation::None,
        };
        Some(Self {
            receiver: fields.field(name!("receiver")).to_name()?,
            name: fields.field(name!("name")).to_name()?,
            answer,
            imitation,
            refusals: fields.field(name!("refusals")).unless_nil()?,
        })
    }
}
