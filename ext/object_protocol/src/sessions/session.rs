//! One block that is watched: its log, and the check of it if there is a protocol.

use crate::log::{Cast, Limits, Mode, Recording};
use crate::matching::{Check, Protocol, Style};
use crate::planning::plans;
use crate::support::selection::Selection;
use crate::vm::{Held, Obj, marks, ruby_class};
use crate::watching::running::Observer;

pub struct Session {
    pub observer: Observer,
}

marks!(Session { observer });
ruby_class!(Session, "Session");

impl Session {
    /// It holds the protocol against each message as that is sent.
    pub fn checking(
        protocol: Held<Protocol>,
        cast: Held<Cast>,
        style: Style,
        blocks: Obj,
        limits: Limits,
    ) -> Option<Held<Self>> {
        let plan = plans::for_protocol(&protocol, &cast, style);
        let recording = Held::wrap(|_| Recording::new(Mode::Live, cast, plan, limits))?;
        let check = Some(Check::create(protocol, recording, blocks)?);
        Held::wrap(|_| Self {
            observer: Observer { recording, check },
        })
    }

    /// It only logs these messages. If they are all, it keeps what a later check needs.
    pub fn logging(messages: Selection, cast: Held<Cast>, limits: Limits) -> Option<Held<Self>> {
        let is_for_a_check = messages == Selection::everything();
        let mode = || {
            if is_for_a_check {
                Mode::recorded()
            } else {
                Mode::Live
            }
        };
        let plan = plans::for_messages(messages, &cast);
        let recording = Held::wrap(|_| Recording::new(mode(), cast, plan, limits))?;
        Held::wrap(|_| Self {
            observer: Observer {
                recording,
                check: None,
            },
        })
    }
}
