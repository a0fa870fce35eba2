//! Holds the claims that a plan calls for.
//!
//! A participant that is bound by name has a *follower*, whose claims move to whatever has the name.

use crate::log::{Methods, Recording};
use crate::support::constants::{self, Constant};
use crate::support::part::{Part, Relation, Selector};
use crate::support::selection::Selection;
use crate::vm::{self, Kind, Obj, Root, marks};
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

marks!(Follower { selector; owner, methods, holder });

static FOLLOWERS: Root<Vec<Follower>> = Root::new(Vec::new());

/// Wraps the participants that `is_meant` accepts. The caller holds the lock, and must [`release`]
/// the owner even if this raises.
pub fn hold(owner: HolderId, recording: &Recording, is_meant: impl Fn(&Part) -> bool) {
    let meant = || recording.planned().filter(|(part, _)| is_meant(part));
    for (part, methods) in meant() {
        if let Some(constant) = part.constant() {
            follow(owner, constant, part, methods);
        }
    }
    let given = meant().filter(|(part, _)| part.constant().is_none());
    claims::hold(
        owner,
        given.flat_map(|(part, methods)| claims_for(part, methods)),
    );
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
    vm::owning(holders, |holders| {
        for &holder in &*holders {
            claim_anew(holder);
        }
    });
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
    vm::owning(methods, |methods| {
        let claim = || claims::hold(holder, claims_for(&selector, methods));
        vm::ensure(claim, || claims::release(earlier));
    });
}

fn claims_for(
    selector: &Selector,
    methods: &Methods,
) -> impl Iterator<Item = (Subject, Purpose)> + use<> {
    let is_watchable =
        |subject: &Obj| selector.constant().is_none() || selector.can_watch(*subject);
    let subject = selector.followed_subject().filter(is_watchable);
    let claims = subject.map(|subject| claims_on(subject, selector.relation, methods));
    claims.into_iter().flatten().flatten()
}

/// For its subclasses, its non-public methods, its doubles and its public methods.
fn claims_on(
    subject: Obj,
    relation: Relation,
    methods: &Methods,
) -> [Option<(Subject, Purpose)>; 4] {
    let is_class = subject.kind() == Kind::Class;
    let lineage = || Subject::PlainInstances(subject.singleton_class());
    let on_module = |module, purpose| Some((Subject::Module(module), purpose));
    let functions = || Purpose::Functions(methods.public.names.clone());
    let taps = |names: Obj| Purpose::Taps(names.names().collect());
    let claimed = match relation {
        Relation::Lineage | Relation::Subclass if is_class => lineage(),
        Relation::Identical | Relation::Lineage | Relation::Subclass => Subject::Object(subject),
        Relation::PlainInstance => Subject::PlainInstances(subject),
        Relation::Instance | Relation::InstanceOrDouble(_) | Relation::Equal(_) => {
            Subject::Instances(subject)
        }
        Relation::Function => {
            let on_copies = on_module(subject.singleton_class(), functions());
            return [on_module(subject, functions()), on_copies, None, None];
        }
        Relation::Tapped(names) => return [on_module(subject, taps(names)), None, None, None],
        Relation::TappedClass(names) => {
            return [
                on_module(subject.singleton_class(), taps(names)),
                None,
                None,
                None,
            ];
        }
        Relation::Code => return [None, None, None, None],
    };
    let doubles = match relation {
        Relation::InstanceOrDouble(doubles) => Some(Subject::Instances(doubles)),
        _ => None,
    };
    let forbidden = || Purpose::Messages(Selection::named(methods.forbidden.clone()));
    let messages = || Purpose::Messages(methods.public.clone());
    let has_messages = !methods.public.is_empty();
    [
        (is_class && !methods.forbidden.is_empty()).then(|| (lineage(), forbidden())),
        (!methods.non_public.is_empty())
            .then(|| (claimed, Purpose::NonPublic(methods.non_public.clone()))),
        doubles
            .filter(|_| has_messages)
            .map(|doubles| (doubles, messages())),
        has_messages.then(|| (claimed, messages())),
    ]
}
