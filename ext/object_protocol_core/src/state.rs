//! What is left of a protocol after some messages, and how it changes without taking one.
//!
//! A `doesnt_send` is a condition on moving past it, and not a reason to stop when its message
//! arrives: in `x.at_least(:once); doesnt_send(:w); y`, a `w` is harmless if another `x` follows.
//! So each line of control remembers its [`Gap`], and the check comes when the line moves on.

use std::borrow::Cow;
use std::rc::Rc;

use crate::alphabet::Symbol;
use crate::execution::MessageId;
use crate::pool::Pool;
use crate::program::{Form, Node, NodeId, Program};
use crate::protocol::{Count, ExpectationId};

/// A message that fits a `doesnt_send`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Seen {
    pub symbol: Symbol,
    /// If its values differ from those that are known, it is harmless until a new round of a loop
    /// at most this deep makes them all unknown again.
    pub harmless_within: Option<u32>,
}

impl Seen {
    pub fn plain(symbol: Symbol) -> Self {
        Self {
            symbol,
            harmless_within: None,
        }
    }
}

/// What has been seen since a line of control last moved, sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Gap(Vec<Seen>);

impl Gap {
    pub fn with(&self, seen: &[Seen]) -> Self {
        let mut all = [&self.0, seen].concat();
        all.sort_unstable();
        all.dedup();
        Self(all)
    }

    /// The gap as a new round of a loop finds it.
    pub fn in_new_round(&self, node: &Node) -> Cow<'_, Self> {
        let Some((depth, _)) = node.fresh.as_ref().filter(|_| !self.0.is_empty()) else {
            return Cow::Borrowed(self);
        };
        let renewed = |seen: &Seen| {
            if seen.harmless_within >= Some(*depth) {
                Seen::plain(seen.symbol)
            } else {
                *seen
            }
        };
        Cow::Owned(Self::default().with(&self.0.iter().map(renewed).collect::<Vec<_>>()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum State {
    /// A node that has taken nothing yet.
    Fresh(NodeId),
    Then(Rc<State>, NodeId),
    /// A `Repeat` or `Calls` node. `rounds` counts the one under way, if one is.
    Loop {
        node: NodeId,
        rounds: u32,
        round: Option<Rc<State>>,
    },
    Call(Rc<Call>),
    Unordered(Rc<Unordered>),
}

/// A message with a `during` that has not returned.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Call {
    pub node: NodeId,
    pub message: MessageId,
    pub thread: u32,
    pub gap: Gap,
    pub body: State,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Unordered {
    pub node: NodeId,
    pub pool: Rc<Pool>,
    /// The nested member that holds the floor. Never set in `in_parallel`.
    pub active: Option<State>,
    /// The other nested members. Sorted, so that states which differ only by order are one.
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Member {
    pub state: State,
    /// Kept only by a parallel branch that holds a `doesnt_send`.
    pub gap: Option<Rc<Gap>>,
}

impl Member {
    pub fn gap_or<'a>(&'a self, outer: &'a Gap) -> &'a Gap {
        self.gap.as_deref().unwrap_or(outer)
    }

    /// The same member, having just moved to `state`.
    pub fn moved_to(&self, state: State) -> Self {
        Self {
            state,
            gap: self.gap.as_ref().map(|_| Rc::default()),
        }
    }
}

/// A path past a part of the protocol that takes no message.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Skip {
    /// A `doesnt_send` on the way whose message was sent.
    pub blocked: Option<ExpectationId>,
    /// It leaves a pool behind, so only some pairings may have it.
    pub past_pool: bool,
}

impl Skip {
    pub fn and(self, next: Self) -> Self {
        Self {
            blocked: self.blocked.or(next.blocked),
            past_pool: self.past_pool || next.past_pool,
        }
    }
}

impl State {
    pub const DONE: Self = Self::Fresh(NodeId::EMPTY);

    pub fn then(self, rest: NodeId) -> Self {
        if self == Self::DONE {
            Self::Fresh(rest)
        } else {
            Self::Then(Rc::new(self), rest)
        }
    }

    pub fn unordered(mut group: Unordered) -> Self {
        group.active = group.active.filter(|active| *active != Self::DONE);
        group.members.retain(|member| member.state != Self::DONE);
        group.members.sort();
        Self::Unordered(Rc::new(group))
    }

    /// The state after a message that it did not take.
    pub fn having_seen(&self, seen: &[Seen], thread: u32) -> Self {
        let pass_on = |state: &Self| state.having_seen(seen, thread);
        match self {
            Self::Then(first, rest) => pass_on(first).then(*rest),
            Self::Loop {
                node,
                rounds,
                round: Some(round),
            } => Self::Loop {
                node: *node,
                rounds: *rounds,
                round: Some(Rc::new(pass_on(round))),
            },
            Self::Call(call) if call.thread == thread => Self::Call(Rc::new(Call {
                gap: call.gap.with(seen),
                body: pass_on(&call.body),
                ..**call
            })),
            Self::Unordered(group) => Self::unordered(Unordered {
                node: group.node,
                pool: Rc::clone(&group.pool),
                active: group.active.as_ref().map(pass_on),
                members: group
                    .members
                    .iter()
                    .map(|member| member.having_seen(seen, thread))
                    .collect(),
            }),
            _ => self.clone(),
        }
    }
}

impl Member {
    pub fn having_seen(&self, seen: &[Seen], thread: u32) -> Self {
        if seen.is_empty() {
            return self.clone();
        }
        Self {
            state: self.state.having_seen(seen, thread),
            gap: self.gap.as_ref().map(|gap| Rc::new(gap.with(seen))),
        }
    }
}

/// What the return of a message does to a state.
pub(crate) enum Return {
    Unrelated,
    Ends(State),
    /// The `during` is not met.
    Early(Rc<Call>),
}

impl Return {
    fn map(self, rebuild: impl FnOnce(State) -> State) -> Self {
        if let Self::Ends(state) = self {
            Self::Ends(rebuild(state))
        } else {
            self
        }
    }
}

impl Program {
    /// The count and body of a `Repeat` or `Calls` node.
    pub fn repetition(&self, node: NodeId) -> (Count, NodeId) {
        match self.node(node).form {
            Form::Repeat(count, body) | Form::Calls(count, body) => (count, body),
            _ => (Count::ONCE, node),
        }
    }

    pub fn in_round(&self, node: NodeId, rounds: u32, round: State) -> State {
        let (count, _) = self.repetition(node);
        if count.max == Count::UNBOUNDED {
            // Past the minimum all rounds are alike, which keeps the states few.
            let round = (round != State::DONE).then(|| Rc::new(round));
            State::Loop {
                node,
                rounds: rounds.min(count.min),
                round,
            }
        } else if rounds == count.max {
            round
        } else {
            State::Loop {
                node,
                rounds,
                round: (round != State::DONE).then(|| Rc::new(round)),
            }
        }
    }

    /// How the state can end without another message, if it can.
    pub fn exit(&self, state: &State, gap: &Gap) -> Option<Skip> {
        match state {
            State::Fresh(node) => self.skip(*node, gap),
            State::Then(first, rest) => Some(self.exit(first, gap)?.and(self.skip(*rest, gap)?)),
            State::Loop {
                node,
                rounds,
                round,
            } => {
                let (count, body) = self.repetition(*node);
                let skip = self.exit_any(round.as_deref(), gap)?;
                if *rounds >= count.min {
                    Some(skip)
                } else {
                    Some(skip.and(self.skip(body, &gap.in_new_round(self.node(*node)))?))
                }
            }
            State::Call(_) => None,
            State::Unordered(group) => {
                let pool = Skip {
                    blocked: None,
                    past_pool: self.node(group.node).slots.len() > 0,
                };
                let skip = group
                    .pool
                    .is_met()
                    .then_some(pool)?
                    .and(self.exit_any(group.active.as_ref(), gap)?);
                group.members.iter().try_fold(skip, |skip, member| {
                    Some(skip.and(self.exit(&member.state, member.gap_or(gap))?))
                })
            }
        }
    }

    pub fn exit_any(&self, state: Option<&State>, gap: &Gap) -> Option<Skip> {
        state.map_or(Some(Skip::default()), |state| self.exit(state, gap))
    }

    pub fn skip(&self, node: NodeId, gap: &Gap) -> Option<Skip> {
        self.node(node).skippable.then(|| Skip {
            blocked: self.blocker(node, gap),
            past_pool: false,
        })
    }

    fn blocker(&self, mut id: NodeId, gap: &Gap) -> Option<ExpectationId> {
        while !gap.0.is_empty() && self.node(id).refuses {
            let node = self.node(id);
            match &node.form {
                Form::Refuse(symbol) => {
                    return gap
                        .0
                        .contains(&Seen::plain(*symbol))
                        .then_some(node.expectation);
                }
                Form::Then(first, rest) => match self.blocker(*first, gap) {
                    None => id = *rest,
                    found => return found,
                },
                Form::Repeat(count, body) if count.min > 0 => {
                    return self.blocker(*body, &gap.in_new_round(node));
                }
                Form::Choice(members) => {
                    let skips = members.iter().filter_map(|member| self.skip(*member, gap));
                    return skips.map(|skip| skip.blocked).min().flatten();
                }
                Form::Unordered { nested, .. } => {
                    return nested.iter().find_map(|member| self.blocker(*member, gap));
                }
                _ => break,
            }
        }
        None
    }

    pub fn on_return(&self, state: &State, message: MessageId) -> Return {
        match state {
            State::Then(first, rest) => self
                .on_return(first, message)
                .map(|first| first.then(*rest)),
            State::Loop {
                node,
                rounds,
                round: Some(round),
            } => self
                .on_return(round, message)
                .map(|round| self.in_round(*node, *rounds, round)),
            State::Call(call) if call.message == message => {
                match self.exit(&call.body, &call.gap) {
                    Some(Skip { blocked: None, .. }) => Return::Ends(State::DONE),
                    _ => Return::Early(Rc::clone(call)),
                }
            }
            State::Call(call) => self.on_return(&call.body, message).map(|body| {
                State::Call(Rc::new(Call {
                    gap: Gap::default(),
                    body,
                    ..**call
                }))
            }),
            State::Unordered(group) => self.on_return_in(group, message),
            _ => Return::Unrelated,
        }
    }

    fn on_return_in(&self, group: &Unordered, message: MessageId) -> Return {
        if let Some(active) = &group.active {
            return self.on_return(active, message).map(|active| {
                State::unordered(Unordered {
                    active: Some(active),
                    ..group.clone()
                })
            });
        }
        let returns = group.members.iter().enumerate().map(|(at, member)| {
            self.on_return(&member.state, message).map(|state| {
                let mut group = group.clone();
                group.members[at] = member.moved_to(state);
                State::unordered(group)
            })
        });
        returns
            .into_iter()
            .find(|found| !matches!(found, Return::Unrelated))
            .unwrap_or(Return::Unrelated)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_that_saw_the_same_messages_in_any_order_are_one() {
        let [one, other] = [1, 2].map(Seen::plain);
        assert_eq!(
            Gap::default().with(&[one]).with(&[other, one]),
            Gap::default().with(&[other]).with(&[one])
        );
    }

    #[test]
    fn a_finished_step_leaves_only_the_rest() {
        assert_eq!(State::DONE.then(NodeId::EMPTY), State::Fresh(NodeId::EMPTY));
    }
}
