//! Which classes and modules must hold wrappers, so that every message to a participant meets one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::hosts::{self, ClaimId, Request};
use super::lock::exclusively;
use super::plan::within_reach;
use super::roles::{Purpose, Reach, Special};
use super::tables;
use crate::support::helpers;
use crate::support::selection::Breadth;
use crate::vm::{self, Editor, Kind, Name, Obj, Root, Visibility, marks, name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Object(Obj),
    /// Every object that has this class or module.
    Instances(Obj),
    /// The same, except for instances that already have singleton methods. It needs no walk of the heap.
    PlainInstances(Obj),
    /// The methods of this one class or module, whatever lies below it.
    Module(Obj),
}

marks!(
    enum Subject {
        Object(object),
        Instances(module),
        PlainInstances(module),
        Module(module),
    }
);

impl Subject {
    fn value(self) -> Obj {
        let (Self::Object(value)
        | Self::Instances(value)
        | Self::PlainInstances(value)
        | Self::Module(value)) = self;
        value
    }
}

/// Stands for a watch, or for whatever else makes claims. Later ones are higher.
pub type HolderId = u64;

pub fn new_holder() -> HolderId {
    static LAST_ID: AtomicU64 = AtomicU64::new(0);
    LAST_ID.fetch_add(1, Relaxed) + 1
}

/// Equal claims are one. So a suite can hold one for good, and its examples wrap nothing.
#[derive(Clone)]
struct Claim {
    id: ClaimId,
    subject: Subject,
    purpose: Purpose,
    holders: Vec<HolderId>,
}

marks!(Claim { subject; id, purpose, holders });

struct Claims {
    held: Vec<Claim>,
    last_id: ClaimId,
}

marks!(Claims { held; last_id });

static CLAIMS: Root<Claims> = Root::new(Claims {
    held: Vec::new(),
    last_id: 0,
});

/// Wraps what the claims need. The caller holds the lock, and must [`release`] them even if this raises.
pub fn hold(holder: HolderId, wanted: impl IntoIterator<Item = (Subject, Purpose)>) {
    let last_known = CLAIMS.with(|claims| claims.last_id);
    for (subject, purpose) in wanted {
        add(holder, subject, purpose);
    }

    let each_new = |visit: &mut dyn FnMut(&Claim)| {
        each_after(last_known, |claim| {
            if claim.holders.contains(&holder) {
                visit(claim);
            }
        });
    };
    let mut roots = Obj::NIL;
    each_new(&mut |claim| {
        if let Subject::Instances(module) = claim.subject {
            roots = roots.unless_nil().unwrap_or_else(Obj::new_array);
            roots.push(module);
        }
    });
    // `Class#subclasses` leaves out singleton classes, and a module has no such list.
    let found = roots.unless_nil().map_or(Obj::NIL, |roots| {
        helpers::ask(name!("classes_below"), &[roots])
    });
    each_new(&mut |claim| match claim.subject {
        Subject::Object(object) => cover(claim, object.singleton_class(), Reach::Inherited),
        Subject::PlainInstances(class) => cover_with_subclasses(claim, class),
        Subject::Module(module) => cover(claim, module, Reach::Included),
        Subject::Instances(_) => {
            for class in found.elements() {
                cover_if_instances_are(claim, class);
            }
        }
    });
}

/// Visits a copy of each claim that was made after this one, oldest first.
fn each_after(id: ClaimId, mut visit: impl FnMut(&Claim)) {
    let next_after = |last| {
        CLAIMS.with(|claims| {
            let position = claims.held.partition_point(|claim| claim.id <= last);
            claims.held.get(position).cloned()
        })
    };
    let mut last = id;
    while let Some(claim) = next_after(last) {
        last = claim.id;
        vm::owning(claim, |claim| visit(claim));
    }
}

fn add(holder: HolderId, subject: Subject, purpose: Purpose) {
    hosts::set_any(true);
    CLAIMS.with(|claims| {
        let is_equal = |claim: &&mut Claim| claim.subject == subject && claim.purpose == purpose;
        if let Some(claim) = claims.held.iter_mut().find(is_equal) {
            claim.holders.push(holder);
            return;
        }
        claims.last_id += 1;
        claims.held.push(Claim {
            id: claims.last_id,
            subject,
            purpose,
            holders: vec![holder],
        });
    });
}

/// Takes out the wrappers that only this holder needed, whatever interrupts it.
pub fn release(holder: HolderId) {
    if !CLAIMS.with(|claims| {
        claims
            .held
            .iter()
            .any(|claim| claim.holders.contains(&holder))
    }) {
        return;
    }
    vm::persist(&|| {
        exclusively(|| {
            withdraw(holder, |_| true);
            tables::update_stale();
            hosts::set_any(CLAIMS.with(|claims| !claims.held.is_empty()));
        });
    });
}

/// Replaces the holder's claim on one object by a claim for all the same messages but one.
/// That method keeps its wrapper only if another claim needs it.
#[cold]
pub fn leave_out(holder: HolderId, object: Obj, name: Name) {
    let is_wanted = |claim: &&Claim| {
        claim.subject == Subject::Object(object)
            && claim.holders.contains(&holder)
            && matches!(claim.purpose, Purpose::Messages(_))
    };
    exclusively(|| {
        let Some(mut claim) = CLAIMS.with(|claims| claims.held.iter().find(is_wanted).cloned())
        else {
            return;
        };
        if let Purpose::Messages(selection) = &mut claim.purpose {
            selection.left_out.push(name);
        }
        vm::owning(claim, |claim| {
            hold(holder, [(claim.subject, claim.purpose.clone())]);
            withdraw(holder, |other| other.id == claim.id);
            tables::update_stale();
        });
    });
}

/// Gives up the holder's claims that pass the test. Calls no Ruby, and so is never left half done.
fn withdraw(holder: HolderId, is_meant: impl Fn(&Claim) -> bool) {
    let mut ended = Vec::new();
    CLAIMS.with(|claims| {
        for claim in &mut claims.held {
            if is_meant(claim) {
                claim.holders.retain(|&other| other != holder);
            }
            if claim.holders.is_empty() {
                ended.push(claim.id);
            }
        }
        claims.held.retain(|claim| !claim.holders.is_empty());
    });
    if ended.is_empty() {
        return;
    }
    hosts::with(|hosts| {
        for host in hosts.values_mut() {
            let before = host.requests.len();
            host.requests
                .retain(|request| !ended.contains(&request.claim));
            host.is_stale |= host.requests.len() < before;
        }
    });
}

/// Whether the program's methods of this name can affect any wrapper. A suite defines many methods
/// that no rule names, as Rails does for each `class_attribute` that a test sets.
pub fn depend_on(name: Name) -> bool {
    if Special::of(name).is_some() || name == name!("respond_to_missing?") {
        return true;
    }
    let wants_it = |claim: &Claim| claim.purpose.is_broad() || claim.purpose.has_name(name);
    CLAIMS.with(|claims| claims.held.iter().any(wants_it))
}

/// Whether a change to the module's methods can matter to a claim on instances. Reads only.
pub fn concerns_instances(module: Obj) -> bool {
    CLAIMS.with(|claims| {
        claims
            .held
            .iter()
            .any(|claim| is_among_instances(claim, module))
    })
}

/// Whether a claim is on the objects that have this module. Reads only.
pub fn concerns_module(mixin: Obj) -> bool {
    let is_on = |claim: &Claim| matches!(claim.subject, Subject::Instances(module) if mixin.is_below(module));
    CLAIMS.with(|claims| claims.held.iter().any(is_on))
}

/// Whether objects that are no hosts may have been extended with the module. Reads only.
pub fn is_extension(module: Obj) -> bool {
    let is_for_that = |request: &Request| request.purpose == Purpose::Extension;
    hosts::with(|hosts| {
        hosts
            .get(&module)
            .is_some_and(|host| host.requests.iter().any(is_for_that))
    })
}

/// Covers the classes that have just gained a claimed module through this one. The caller holds the lock.
pub fn renew_all_below(module: Obj) {
    if module.attached().is_none_or(Obj::is_module) {
        for class in helpers::ask(name!("classes_below"), &[Obj::array_of([module])]).elements() {
            renew(class);
        }
    }
}

fn is_among_instances(claim: &Claim, class: Obj) -> bool {
    !matches!(claim.subject, Subject::Object(_) | Subject::Module(_))
        && class.kind() == Kind::Class
        && class.is_below(claim.subject.value())
}

/// Covers a class again after its methods, ancestors or hooks have changed. The caller holds the lock.
pub fn renew(class: Obj) {
    let requests = hosts::with(|hosts| hosts.get(&class).map(|host| host.requests.clone()))
        .unwrap_or_default();
    vm::owning(requests, |requests| {
        tables::update(class);
        each_after(0, |claim| {
            let request = requests
                .iter()
                .find(|request| request.claim == claim.id && request.purpose == claim.purpose);
            match request {
                Some(request) if !is_among_instances(claim, class) => {
                    cover(claim, class, request.reach)
                }
                _ => cover_if_instances_are(claim, class),
            }
        });
    });
}

fn cover_with_subclasses(claim: &Claim, class: Obj) {
    cover_if_instances_are(claim, class);
    // Ruby lists no singleton class as a subclass, so those are found by their owners.
    let owner = class.attached();
    for subclass in owner.unwrap_or(class).subclasses().elements() {
        if owner.is_some() {
            cover_with_subclasses(claim, subclass.singleton_class());
        } else {
            cover_with_subclasses(claim, subclass);
        }
    }
}

fn cover_if_instances_are(claim: &Claim, class: Obj) {
    if !is_among_instances(claim, class) {
        return;
    }
    let is_root = !class
        .superclass()
        .is_some_and(|superclass| is_among_instances(claim, superclass));
    cover(
        claim,
        class,
        if is_root {
            Reach::Inherited
        } else {
            Reach::Included
        },
    );
    // An instance's singleton methods are announced to a hook that it gets from its class.
    if !class.is_singleton_class() {
        request(
            claim,
            class,
            &Purpose::Hooks,
            if is_root {
                Reach::Inherited
            } else {
                Reach::Included
            },
        );
    }
}

/// Wraps a class's methods, and whatever else it takes to see every call to them.
fn cover(claim: &Claim, class: Obj, reach: Reach) {
    if let Purpose::NonPublic(names) = &claim.purpose {
        for &name in names.iter() {
            cover_protected(claim, class, name);
        }
    }
    let Purpose::Messages(selection) = &claim.purpose else {
        return request(claim, class, &claim.purpose, reach);
    };
    let ancestors = class.ancestors();
    let is_narrow = selection.breadth == Breadth::NamedOnly;
    let is_extended_object = reach == Reach::Included && hosts::is_of_one_object(class);
    if is_extended_object && is_narrow {
        // A program may extend any number of objects with one module. So the module is wrapped, once.
        for module in within_reach(class, ancestors, reach) {
            request(claim, module, &claim.purpose, Reach::Own);
        }
    } else {
        request(claim, class, &claim.purpose, reach);
    }
    if is_extended_object && !is_narrow {
        for module in within_reach(class, ancestors, reach).skip(1) {
            request(claim, module, &Purpose::Extension, Reach::Own);
        }
    }

    // If every name has its wrapper here, no method that an ancestor gains can get past it.
    let is_complete = is_narrow
        && selection
            .names
            .iter()
            .all(|&name| hosts::wrapper(class, name).is_some());
    let reach = if is_complete { Reach::Own } else { reach };
    let sources = class
        .prepended_among(ancestors)
        .chain(within_reach(class, ancestors, reach));
    for module in sources.filter(|&module| !module.is_generic() && Editor::has_custom_hook(module))
    {
        let listener = if module.is_singleton_class() {
            module
        } else {
            module.singleton_class()
        };
        request(claim, listener, &Purpose::Hooks, Reach::Inherited);
    }
}

/// A protected method is wrapped in the module that has it.
fn cover_protected(claim: &Claim, class: Obj, name: Name) {
    if !class.has_method(name, Visibility::Protected, true) {
        return;
    }
    let has_it = |module: &Obj| module.has_method(name, Visibility::Protected, false);
    if let Some(owner) = class.ancestors().elements().find(has_it) {
        request(claim, owner, &claim.purpose, Reach::Own);
    }
}

/// A prepended module comes before its class's wrappers, so it gets its own.
fn request(claim: &Claim, host: Obj, purpose: &Purpose, reach: Reach) {
    let prepended = host.prepended().map(|module| (module, Reach::Own));
    for (host, reach) in std::iter::once((host, reach)).chain(prepended) {
        let is_weak = !matches!(claim.subject, Subject::Object(_)) && host != claim.subject.value();
        let request = Request {
            claim: claim.id,
            purpose: purpose.clone(),
            reach,
            is_weak,
        };
        let is_new = hosts::with(|hosts| {
            let requests = &mut hosts.entry(host).or_default().requests;
            let is_new = !requests.contains(&request);
            if is_new {
                requests.push(request);
            }
            is_new
        });
        if is_new {
            tables::update(host);
        }
    }
}
