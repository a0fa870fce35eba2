//! Which classes and modules must hold wrappers, so that every message to a participant meets one.

use magnus::gc::Marker;

use super::hosts::{self, ClaimId, Request};
use super::lock::exclusively;
use super::plan::within_reach;
use super::roles::{Purpose, Reach};
use super::tables;
use crate::support::helpers;
use crate::vm::{Editor, Kind, Obj, Shared, name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Object(Obj),
    /// Every object that has this class or module.
    Instances(Obj),
    /// The same, except for instances that already have singleton methods. It needs no walk of the heap.
    PlainInstances(Obj),
}

impl Subject {
    fn value(self) -> Obj {
        let (Self::Object(value) | Self::Instances(value) | Self::PlainInstances(value)) = self;
        value
    }
}

/// Equal claims are one, counted. So a suite can hold one for good, and its examples wrap nothing.
#[derive(Clone)]
struct Claim {
    id: ClaimId,
    subject: Subject,
    purpose: Purpose,
    holders: usize,
}

struct Claims {
    held: Vec<Claim>,
    last_id: ClaimId,
}

static CLAIMS: Shared<Claims> = Shared::new(Claims { held: Vec::new(), last_id: 0 });

pub fn mark(marker: &Marker) {
    CLAIMS.with(|claims| claims.held.iter().for_each(|claim| claim.subject.value().mark(marker)));
}

/// Wraps what the claims need. `note` is given each id before that, so that it is released if this raises.
pub fn hold(wanted: impl IntoIterator<Item = (Subject, Purpose)>, mut note: impl FnMut(ClaimId)) {
    exclusively(|| {
        hosts::set_any(true);
        let counted =
            wanted.into_iter().map(|(subject, purpose)| count(subject, purpose)).inspect(|claim| note(claim.id));
        let new: Vec<Claim> = counted.filter(|claim| claim.holders == 1).collect();
        let roots = new.iter().filter(|claim| matches!(claim.subject, Subject::Instances(_)));
        let roots = Obj::array_of(roots.map(|claim| claim.subject.value()));
        // `Class#subclasses` leaves out singleton classes, and a module has no such list.
        let found = if roots.size() > 0 { helpers::ask(name!("classes_below"), &[roots]) } else { Obj::NIL };
        for claim in &new {
            match claim.subject {
                Subject::Object(object) => cover(claim, object.singleton_class(), Reach::Inherited),
                Subject::Instances(_) => found.elements().for_each(|class| cover_if_instances_are(claim, class)),
                Subject::PlainInstances(class) => cover_with_subclasses(claim, class),
            }
        }
    });
}

fn count(subject: Subject, purpose: Purpose) -> Claim {
    CLAIMS.with(|claims| {
        if let Some(claim) = claims.held.iter_mut().find(|claim| claim.subject == subject && claim.purpose == purpose) {
            claim.holders += 1;
            return claim.clone();
        }
        claims.last_id += 1;
        let claim = Claim { id: claims.last_id, subject, purpose, holders: 1 };
        claims.held.push(claim.clone());
        claim
    })
}

pub fn release(ids: &[ClaimId]) {
    exclusively(|| {
        let ended: Vec<ClaimId> = CLAIMS.with(|claims| {
            claims.held.iter_mut().for_each(|claim| claim.holders -= ids.iter().filter(|&&id| id == claim.id).count());
            let ended = claims.held.iter().filter(|claim| claim.holders == 0).map(|claim| claim.id).collect();
            claims.held.retain(|claim| claim.holders > 0);
            ended
        });
        if !ended.is_empty() {
            let has_ended = |request: &Request| ended.contains(&request.claim);
            let affected = hosts::select(|_, host| host.requests.iter().any(has_ended));
            hosts::with(|hosts| hosts.values_mut().for_each(|host| host.requests.retain(|it| !has_ended(it))));
            affected.elements().for_each(tables::update);
            hosts::set_any(CLAIMS.with(|claims| !claims.held.is_empty()));
        }
    });
}

/// Whether a change to the module's methods can matter to a claim on instances. Reads only.
pub fn concerns_instances(module: Obj) -> bool {
    CLAIMS.with(|claims| claims.held.iter().any(|claim| is_among_instances(claim, module)))
}

/// Whether a claim is on the objects that have this module. Reads only.
pub fn concerns_module(mixin: Obj) -> bool {
    let is_on = |claim: &Claim| matches!(claim.subject, Subject::Instances(module) if mixin.is_below(module));
    CLAIMS.with(|claims| claims.held.iter().any(is_on))
}

/// Covers the classes that have just gained a claimed module through this one. The caller holds the lock.
pub fn renew_all_below(module: Obj) {
    if module.attached().is_none_or(Obj::is_module) {
        helpers::ask(name!("classes_below"), &[Obj::array_of([module])]).elements().for_each(renew);
    }
}

fn is_among_instances(claim: &Claim, class: Obj) -> bool {
    !matches!(claim.subject, Subject::Object(_)) && class.kind() == Kind::Class && class.is_below(claim.subject.value())
}

/// Covers a class again after its methods, ancestors or hooks have changed. The caller holds the lock.
pub fn renew(class: Obj) {
    let requests = hosts::with(|hosts| hosts.get(&class).map(|host| host.requests.clone())).unwrap_or_default();
    tables::update(class);
    for claim in CLAIMS.with(|claims| claims.held.clone()) {
        let request = requests.iter().find(|request| request.claim == claim.id && request.purpose == claim.purpose);
        match request {
            Some(request) if !is_among_instances(&claim, class) => cover(&claim, class, request.reach),
            _ => cover_if_instances_are(&claim, class),
        }
    }
}

fn cover_with_subclasses(claim: &Claim, class: Obj) {
    cover_if_instances_are(claim, class);
    class.subclasses().elements().for_each(|subclass| cover_with_subclasses(claim, subclass));
}

fn cover_if_instances_are(claim: &Claim, class: Obj) {
    if !is_among_instances(claim, class) {
        return;
    }
    let is_root = !class.superclass().is_some_and(|superclass| is_among_instances(claim, superclass));
    cover(claim, class, if is_root { Reach::Inherited } else { Reach::Included });
    // An instance's singleton methods are announced to a hook that it gets from its class.
    if !class.is_singleton_class() {
        request(claim, class, Purpose::Hooks, if is_root { Reach::Inherited } else { Reach::Included });
    }
}

/// Wraps a class's methods, and whatever else it takes to see every call to them.
fn cover(claim: &Claim, class: Obj, reach: Reach) {
    request(claim, class, claim.purpose.clone(), reach);
    if matches!(claim.purpose, Purpose::Messages(_)) {
        let ancestors = class.ancestors();
        let sources = class.prepended_among(ancestors).chain(within_reach(class, ancestors, reach));
        for module in sources.filter(|&module| !module.is_generic() && Editor::has_custom_hook(module)) {
            let listener = if module.is_singleton_class() { module } else { module.singleton_class() };
            request(claim, listener, Purpose::Hooks, Reach::Inherited);
        }
    }
}

/// A prepended module comes before its class's wrappers, so it gets its own.
fn request(claim: &Claim, host: Obj, purpose: Purpose, reach: Reach) {
    let prepended = host.prepended().map(|module| (module, Reach::Own));
    for (host, reach) in std::iter::once((host, reach)).chain(prepended) {
        let request = Request { claim: claim.id, purpose: purpose.clone(), reach };
        let is_new = hosts::with(|hosts| {
            let requests = &mut hosts.entry(host).or_default().requests;
            (!requests.contains(&request)).then(|| requests.push(request)).is_some()
        });
        if is_new {
            tables::update(host);
        }
    }
}
