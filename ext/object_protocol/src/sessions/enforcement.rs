//! One protocol that is enforced for a whole run. Its classes stay wrapped from one test to the next.

use std::sync::Arc;

use crate::enforcing::{Openings, Template};
use crate::log::{Cast, Limits, Mode, Plan, Recording};
use crate::matching::{Protocol, Style};
use crate::planning::plans;
use crate::support::constants::{self, Constant};
use crate::support::part::Part;
use crate::support::quiet::quietly;
use crate::vm::{self, Held, Obj, Shared, marks, name, ruby_class};
use crate::watching::running::{self, Enforced, Listener, TestReach, Watch};
use crate::watching::watch;
use crate::wrapping::claims::{self, HolderId};

pub struct Enforcement {
    /// The Ruby layer's enforcement. It is asked for the `casting` of a test, and for its
    /// `lasting_casting`: a cast and its blocks. It is sent `vet` when a test has other classes
    /// than the last. It answers `nil` if the test cannot be watched.
    listener: Obj,
    protocol: Held<Protocol>,
    openings: Option<Held<Openings>>,
    /// Whether every test has the same participants.
    is_bound: bool,
    state: Shared<State>,
}

marks!(Enforcement { listener, protocol, openings, state; is_bound });
ruby_class!(Enforcement, "Enforcement");

#[derive(Default)]
struct State {
    /// If it is bound: the latest template, and the generation of names that it was made in.
    reusable: Option<(Held<Template>, u64)>,
    standing: Option<Standing>,
}

marks!(State { reusable; standing });

/// What stays wrapped.
struct Standing {
    holder: HolderId,
    /// For each participant: its name if it is bound by one, and the id of its class or module.
    classes: Classes,
    plan: Arc<Plan>,
}

type Classes = Vec<(Option<Constant>, u64)>;

impl Enforcement {
    pub fn new(
        listener: Obj,
        protocol: Held<Protocol>,
        openings: Option<Held<Openings>>,
        is_bound: bool,
    ) -> Self {
        Self {
            listener,
            protocol,
            openings,
            is_bound,
            state: Shared::default(),
        }
    }

    /// `None` if the Ruby layer has refused the test's participants.
    #[inline]
    pub fn template_for(&self, test: Obj, limits: Limits) -> Option<Held<Template>> {
        let is_current = |&(template, generation): &(Held<Template>, u64)| {
            generation == constants::generation()
                && template.recording.message_limit() == limits.messages
        };
        match self.state.with(|state| state.reusable).filter(is_current) {
            Some((template, _)) => Some(template),
            None => quietly(|| self.prepare(test, limits)),
        }
    }

    #[cold]
    fn prepare(&self, test: Obj, limits: Limits) -> Option<Held<Template>> {
        let template = self.template(self.listener.send(name!("casting"), &[test]), limits)?;
        if !self.is_standing(&template.recording) {
            self.listener
                .send(name!("vet"), &[template.blocks, test])
                .unless_nil()?;
            self.stand(&template.recording);
            self.follow_openings(limits);
        }
        if self.is_bound {
            self.state
                .with(|state| state.reusable = Some((template, constants::generation())));
        }
        Some(template)
    }

    fn template(&self, casting: Obj, limits: Limits) -> Option<Held<Template>> {
        let cast = Held::<Cast>::if_instance(casting.at(0))?;
        let blocks = casting.at(1);
        let plan = plans::for_protocol(&self.protocol, &cast, Style::Enforced);
        let recording = Held::wrap(|_| Recording::new(Mode::Live, cast, plan, limits))?;
        Held::wrap(|_| Template {
            enforcement: self.listener,
            protocol: self.protocol,
            recording,
            blocks,
            has_own_parts: !cast.parts.iter().all(|part| part.is_same_in_every_test()),
            openings: self.openings,
        })
    }

    fn is_standing(&self, recording: &Recording) -> bool {
        let classes = classes_of(&recording.cast);
        self.state.with(|state| {
            state.standing.as_ref().is_some_and(|standing| {
                let mut pairs = recording.planned().zip(&standing.plan.methods);
                let has_same_methods =
                    pairs.all(|((part, new), old)| !part.is_lasting() || new == old);
                standing.classes == classes && has_same_methods
            })
        })
    }

    /// The new claims are made before the old ones go, so that what they share stays wrapped.
    fn stand(&self, recording: &Recording) {
        let holder = claims::new_holder();
        let given_up = std::cell::Cell::new(Some(holder));
        let claim = || {
            watch::wrap(holder, recording, |part| part.is_lasting());
            let standing = Standing {
                holder,
                classes: classes_of(&recording.cast),
                plan: recording.plan.clone(),
            };
            let earlier = self.state.with(|state| state.standing.replace(standing));
            given_up.set(earlier.map(|earlier| earlier.holder));
        };
        vm::ensure(claim, || {
            if let Some(holder) = given_up.get() {
                watch::unwrap(holder);
            }
        });
    }

    /// A closing message may come at any time, between tests too.
    fn follow_openings(&self, limits: Limits) {
        if self.openings.is_none() {
            return;
        }
        let Some(template) =
            self.template(self.listener.send(name!("lasting_casting"), &[]), limits)
        else {
            return;
        };
        running::with(|watches| watches.retain(|watch| watch.owner != self.listener));
        running::add(Watch {
            id: claims::new_holder(),
            listener: Listener::Test(Enforced::new(template, TestReach::WholeRun)),
            thread: vm::current_thread(),
            owner: self.listener,
            scope: Obj::NIL,
            book: None,
        });
    }
}

fn classes_of(cast: &Cast) -> Classes {
    let class_of = |part: &Part| {
        let subject = part.present_subject().unwrap_or(Obj::NIL);
        let class = if subject.is_module() {
            subject
        } else {
            subject.class()
        };
        (part.constant(), class.serial_number())
    };
    vm::collect(cast.parts.iter().map(class_of))
}
