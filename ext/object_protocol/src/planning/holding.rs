//! Holds the claims that a plan calls for.
//!
//! A participant that is bound by name has a *follower*, whose claims move to whatever has the name.

use magnus::gc::Marker;

use crate::log::{Methods, Recording};
use crate::support::constants::{self, Constant};
use crate::support::part::{Part, Relation, Selector};
use crate::support::selection::Selection;
use crate::vm::{self, Kind, Obj, Shared};
use crate::wrapping::claims::{self, HolderId, Subject};

use crate::wrapping::roles::Purpose;

#[derive(Clone)]
struct Follower {
    /// The watch or the enforcement that it is for.
    owner: HolderId,
    selector: Selector,
    methods: Methods,
    /// What it holds its present claims as.
    holder: HolderId,
}

static FOLLOWERS: Shared<Vec<Follower>> = Shared::new(Vec::new());

pub fn mark(marker: &Marker) {
    FOLLOWERS.with(|followers| {
        for follower in followers {
            follower.selector.mark(marker);
        }
    });
}

/// Wraps the participants that `is_meant` accepts. The caller holds the lock, and must [`release`]
/// the owner even if this raises.
pub fn hold(owner: HolderId, recording: &Recording, is_meant: impl Fn(&Part) -> bool) {
    let mut wanted = Vec::new();
    for (part, methods) in recording.planned().filter(|(part, _)| is_meant(part)) {
        if let Some(constant) = part.constant() {
            follow(owner, constant, part, methods);
        } else if let Some(subject) = part.followed_subject() {
            add_claims(&mut wanted, part, subject, methods);
        }
    }
    if !wanted.is_empty() {
        claims::hold(owner, wanted);
    }
}

/// Takes out the wrappers that only this owner needed, whatever interrupts it.
pub fn release(owner: HolderId) {
    let own_follower = || {
        FOLLOWERS.with(|all| {
            all.iter()
                .find(|it| it.owner == owner)
                .map(|it| (it.holder, it.selector.constant()))
        })
    };
    if own_follower().is_some() {
        vm::persist(&|| {
            while let Some((holder, constant)) = own_follower() {
                claims::release(holder);
                FOLLOWERS.with(|all| all.retain(|it| it.holder != holder));
                if let Some(constant) = constant {
                    constant.remove_follower();
                }
            }
        });
    }
    claims::release(owner);
}

/// Looks the name up again, and moves its followers' claims if it stands for something else. Says
/// whether it does. The caller holds the lock.
pub fn refresh(constant: Constant) -> bool {
    if !constant.refresh() {
        return false;
    }
    let holders: Vec<HolderId> = FOLLOWERS.with(|all| {
        let following = all
            .iter()
            .filter(|it| it.selector.constant() == Some(constant));
        following.map(|it| it.holder).collect()
    });
    for holder in holders {
        claim_anew(holder);
    }
    true
}

/// The followed names that stand for something else than they did.
pub fn stale_names() -> impl Iterator<Item = Constant> {
    constants::followed().filter(|constant| constant.look_up() != constant.object())
}

fn follow(owner: HolderId, constant: Constant, part: &Part, methods: &Methods) {
    let holder = claims::new_holder();
    let follower = Follower {
        owner,
        selector: part.selector,
        methods: methods.clone(),
        holder,
    };
    FOLLOWERS.with(|all| all.push(follower));
    constant.add_follower();
    if !refresh(constant) {
        claim_anew(holder);
    }
}

/// The new claims are made before the old ones go, so that what they share stays wrapped.
fn claim_anew(earlier: HolderId) {
    let holder = claims::new_holder();
    let moved = FOLLOWERS.with(|all| {
        let follower = all.iter_mut().find(|it| it.holder == earlier)?;
        follower.holder = holder;
        Some((follower.selector, follower.methods.clone()))
    });
    let Some((selector, methods)) = moved else {
        return;
    };
    let claim = || {
        if let Some(subject) = selector
            .followed_subject()
            .filter(|&it| selector.can_watch(it))
        {
            let mut wanted = Vec::new();
            add_claims(&mut wanted, &selector, subject, &methods);
            claims::hold(holder, wanted);
        }
    };
    vm::ensure(claim, || claims::release(earlier));
}

fn add_claims(
    claims: &mut Vec<(Subject, Purpose)>,
    selector: &Selector,
    subject: Obj,
    methods: &Methods,
) {
    let is_class = subject.kind() == Kind::Class;
    let lineage = || Subject::PlainInstances(subject.singleton_class());
    if is_class && !methods.forbidden.is_empty() {
        claims.push((
            lineage(),
            Purpose::Messages(Selection::named(methods.forbidden.clone())),
        ));
    }
    let claimed = match selector.relation {
        Relation::Lineage if is_class => lineage(),
        Relation::Identical | Relation::Lineage => Subject::Object(subject),
        Relation::PlainInstance => Subject::PlainInstances(subject),
        Relation::Instance | Relation::InstanceOrDouble(_) | Relation::Equal(_) => {
            Subject::Instances(subject)
        }
    };
    if !methods.non_public.is_empty() {
        claims.push((claimed, Purpose::NonPublic(methods.non_public.clone())));
    }
    if methods.public.is_empty() {
        return;
    }
    let messages = Purpose::Messages(methods.public.clone());
    if let Relation::InstanceOrDouble(doubles) = selector.relation {
        claims.push((Subject::Instances(doubles), messages.clone()));
    }
    claims.push((claimed, messages));
}
