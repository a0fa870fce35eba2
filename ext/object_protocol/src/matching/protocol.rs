//! Reads a protocol from the hashes that `Definition::Compiler` builds.

use std::sync::Arc;

use object_protocol_core::{
    self as core, Clause, Count, Expectation, ExpectationId, Scope, Variable,
};
use rustc_hash::FxHashMap;

use super::needs::Needs;
use super::pattern::Pattern;
use super::stub::Stub;
use crate::records::Follower;
use crate::vm::{Held, Name, Obj, Paused, Shared, marks, name, ruby_class};

/// By the id of a class, and by how many ancestors it had.
pub type NearMisses = FxHashMap<(u64, usize), Arc<[Name]>>;

/// Twice the highest nesting limit that the Ruby layer accepts.
const DEEPEST: usize = 2_000;

pub struct Protocol {
    /// By the id of each expectation.
    pub patterns: Vec<Pattern>,
    pub has_outcomes: bool,
    pub has_variables: bool,
    pub has_on_behalf: bool,
    pub has_descriptions: bool,
    /// The participants between which a strict block needs a place for every message.
    pub strict_among: Vec<Name>,
    /// The variables that stand for one of a participant's objects.
    pub participant_variables: Vec<Variable>,
    /// Only `send_to` has any.
    pub stubs: Vec<Stub>,
    /// The expectations of `send_to` that have `only`.
    pub exclusive: Vec<ExpectationId>,
    pub core: core::Protocol,
    pub needs: Needs,
    /// For each class with very many ancestors: the names that could be taken for its own.
    pub near_misses: Shared<NearMisses>,
    /// If it speaks of repeated queries.
    pub follower: Option<Held<Follower>>,
}

marks!(Protocol {
    patterns, stubs, follower;
    has_outcomes, has_variables, has_on_behalf, has_descriptions, strict_among,
    participant_variables, exclusive, core, needs, near_misses
});
ruby_class!(Protocol, "Protocol");

impl Protocol {
    /// From `{ patterns:, block:, strict_among:, participant_variables:, pairings:, stubs:,
    /// exclusive:, follower: }`. `None` if it is malformed.
    pub fn parse(fields: Obj, paused: &Paused) -> Option<Self> {
        let patterns: Vec<_> = fields
            .field(name!("patterns"))
            .elements()
            .map(|pattern| Pattern::parse(pattern, paused))
            .collect();
        let participant_variables = fields.field(name!("participant_variables")).elements();
        let core = block(fields.field(name!("block")), 0)?;
        let is_strict = fields.field(name!("strict_among")).is_truthy();
        let has_pairings = fields.field(name!("pairings")).is_truthy();
        let stubs = fields.field(name!("stubs")).elements().map(Stub::parse);
        let exclusive = fields.field(name!("exclusive")).elements();
        Some(Self {
            stubs: stubs.collect::<Option<_>>()?,
            exclusive: exclusive
                .filter_map(Obj::to_u32)
                .map(ExpectationId)
                .collect(),
            needs: Needs::new(&patterns, &core, is_strict, has_pairings),
            near_misses: Shared::default(),
            follower: Held::if_instance(fields.field(name!("follower"))),
            has_outcomes: patterns.iter().any(Pattern::has_outcome),
            has_variables: patterns.iter().any(Pattern::has_variables),
            has_on_behalf: patterns.iter().any(|pattern| pattern.on_behalf),
            has_descriptions: patterns.iter().any(|it| it.described_after.is_some()),
            patterns,
            strict_among: fields.field(name!("strict_among")).names().collect(),
            participant_variables: participant_variables
                .filter_map(Obj::to_u32)
                .map(Variable)
                .collect(),
            core,
        })
    }
}

/// `{ members:, strict:, uses:, clauses: }`
fn block(fields: Obj, depth: usize) -> Option<core::Protocol> {
    let order = core::Protocol::new(
        members(fields, depth)?,
        fields.field(name!("strict")).is_truthy(),
    );
    let uses: Vec<_> = fields
        .field(name!("uses"))
        .elements()
        .filter_map(|it| id(it).zip(variable(it)))
        .collect();
    let clauses = fields
        .field(name!("clauses"))
        .elements()
        .map(|it| clause(it, depth + 1))
        .collect::<Option<_>>()?;
    Some(
        if uses.is_empty() {
            order
        } else {
            order.with_variables(&uses)
        }
        .with_clauses(clauses),
    )
}

/// `{ form:, variable: or id:, up_to:, min:, max:, block: }`
fn clause(fields: Obj, depth: usize) -> Option<Clause> {
    let scope = match fields.field(name!("form")).to_name()? {
        form if form == name!("for_each") => Scope::ForEach(variable(fields)?),
        form if form == name!("during_each") => Scope::DuringEach(id(fields)?),
        form if form == name!("whenever") => Scope::Whenever {
            call: id(fields)?,
            up_to: fields.field(name!("up_to")).to_u32().map(ExpectationId),
        },
        _ => Scope::Outside(id(fields)?),
    };
    let count = count(fields).unwrap_or(Count {
        min: 0,
        max: Count::UNBOUNDED,
    });
    Some(Clause {
        scope,
        count,
        body: block(fields.field(name!("block")), depth)?,
    })
}

fn members(fields: Obj, depth: usize) -> Option<Vec<Expectation>> {
    (depth < DEEPEST).then(|| {
        fields
            .field(name!("members"))
            .elements()
            .map(|it| expectation(it, depth + 1))
            .collect()
    })?
}

/// `{ form:, id:, min:, max:, members: }`, with those that the form has.
fn expectation(fields: Obj, depth: usize) -> Option<Expectation> {
    let form = fields.field(name!("form")).to_name()?;
    Some(match count(fields) {
        count if form == name!("sends") => {
            let during = fields
                .field(name!("members"))
                .unless_nil()
                .map(|_| members(fields, depth));
            Expectation::Sends {
                id: id(fields)?,
                count,
                during: during.map_or(Some(None), |body| body.map(Some))?,
            }
        }
        _ if form == name!("doesnt_send") => Expectation::DoesntSend(id(fields)?),
        _ if form == name!("never_sends") => Expectation::NeverSends(id(fields)?),
        Some(count) => Expectation::Repeatedly(count, members(fields, depth)?),
        None if form == name!("in_any_order") => Expectation::InAnyOrder(members(fields, depth)?),
        None if form == name!("in_parallel") => Expectation::InParallel(members(fields, depth)?),
        None if form == name!("one_of") => Expectation::OneOf(members(fields, depth)?),
        None => Expectation::InOrder(members(fields, depth)?),
    })
}

fn id(fields: Obj) -> Option<ExpectationId> {
    fields.field(name!("id")).to_u32().map(ExpectationId)
}

fn variable(fields: Obj) -> Option<Variable> {
    fields.field(name!("variable")).to_u32().map(Variable)
}

/// A number past what any log can hold is as good as none.
fn count(fields: Obj) -> Option<Count> {
    let bound = |name| fields.field(name).to_u32().unwrap_or(Count::UNBOUNDED);
    fields.field(name!("min")).unless_nil().map(|_| Count {
        min: bound(name!("min")),
        max: bound(name!("max")),
    })
}
