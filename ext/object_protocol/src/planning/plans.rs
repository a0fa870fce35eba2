//! Chooses the methods to wrap of each participant.

use std::sync::Arc;

use super::abilities::{Abilities, is_function};
use super::wide_objects;
use crate::log::{Cast, Interest, Methods, Plan};
use crate::matching::{Protocol, Received, Stub, Style};
use crate::support::part::{Part, Relation, Subject};
use crate::support::selection::Selection;
use crate::vm::{self, Kind, Name};

pub fn for_protocol(protocol: &Protocol, cast: &Cast, style: Style) -> Arc<Plan> {
    let methods = cast
        .parts
        .iter()
        .map(|part| methods_of(part, protocol, style));
    let methods = vm::collect(methods);
    Arc::new(Plan {
        interest: protocol.needs.interest(style, &protocol.patterns),
        methods,
    })
}

/// For a log that no protocol has asked for: the same public methods of every participant.
pub fn for_messages(messages: Selection, cast: &Cast) -> Arc<Plan> {
    let nests = messages == Selection::everything();
    let methods = Methods {
        public: messages.clone(),
        ..Methods::default()
    };
    Arc::new(Plan {
        interest: Arc::new(Interest::in_all_of(messages, nests)),
        methods: vec![methods; cast.parts.len()],
    })
}

fn methods_of(part: &Part, protocol: &Protocol, style: Style) -> Methods {
    let received = protocol.needs.received_by(part.name);
    let named = || received.map(|it| it.all.clone()).unwrap_or_default();
    if part.relation == Relation::Function {
        return functions_among(&named().names);
    }
    let narrowed = match style {
        Style::Live if part.is_in_place => None,
        Style::Live => narrowed(part, protocol),
        Style::Calls => Some(named()),
        Style::Enforced => None,
    };
    let is_narrowed = narrowed.is_some();
    let public = match narrowed {
        Some(selection) => selection,
        None if style == Style::Live && !part.is_in_place => protocol.needs.listable(),
        None => named().broadened_if(protocol.needs.is_strict || is_served(part, protocol)),
    };
    let methods = Methods {
        public,
        non_public: Arc::default(),
        forbidden: received
            .filter(|_| may_be_one_class(part))
            .map(|it| it.forbidden.clone())
            .unwrap_or_default(),
        is_narrowed,
    };
    vm::owning(methods, |methods| {
        if let Some(received) = received {
            methods.non_public = non_public(part, protocol, received, style);
        }
        std::mem::take(methods)
    })
}

fn functions_among(names: &[Name]) -> Methods {
    let names: Vec<Name> = vm::collect(names.iter().copied().filter(|&name| is_function(name)));
    Methods {
        public: Selection::named(names.into()),
        ..Methods::default()
    }
}

fn narrowed(part: &Part, protocol: &Protocol) -> Option<Selection> {
    let Subject::Given(object) = part.subject else {
        return None;
    };
    if !protocol.needs.only_names_matter || !part.is_single() {
        return None;
    }
    wide_objects::names_to_wrap(object, protocol).map(Selection::named)
}

/// Whether a line speaks of what is sent on its behalf, which is during any message to it.
fn is_served(part: &Part, protocol: &Protocol) -> bool {
    let serving = protocol.patterns.iter().filter(|pattern| pattern.on_behalf);
    serving
        .filter_map(|pattern| pattern.sender)
        .any(|sender| sender.name == part.name)
}

fn may_be_one_class(part: &Part) -> bool {
    let may_be_a_class = match part.subject {
        Subject::Given(object) => object.kind() == Kind::Class,
        Subject::Named(_) => true,
    };
    part.relation == Relation::Identical && may_be_a_class
}

/// `send_to` names a method, and a protocol names a message, which `method_missing` may get.
fn non_public(part: &Part, protocol: &Protocol, received: &Received, style: Style) -> Arc<[Name]> {
    let abilities = Abilities::of(part);
    let is_meant = |name: Name| {
        let is_a_slip = !received.required.contains(&name) && abilities.has_only_rubys(name);
        !is_a_slip && !abilities.leaves_to_method_missing(name)
    };
    // A subclass may have made the method private, as `Singleton` does `new`.
    let is_stubbed_for_subclasses = |name: Name| {
        let is_it = |stub: &Stub| stub.receiver == part.name && stub.name == name;
        part.relation == Relation::Lineage
            && protocol.stubs.iter().any(is_it)
            && !abilities.is_unwatchable(name)
    };
    let is_wanted = |&name: &Name| {
        if is_stubbed_for_subclasses(name) {
            return true;
        }
        let is_public = part.is_single() && abilities.plainly_answers(name);
        !is_public
            && abilities.may_have_non_public(name)
            && (style == Style::Calls || is_meant(name))
    };
    let names: Vec<Name> = vm::collect(received.all.names.iter().copied().filter(is_wanted));
    if names.is_empty() {
        Arc::default()
    } else {
        names.into()
    }
}
