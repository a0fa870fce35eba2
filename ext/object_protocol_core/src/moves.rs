//! Every way in which one state can take one message: a small function for each construct.

use std::rc::Rc;

use crate::alphabet::{Alphabet, Class};
use crate::execution::MessageId;
use crate::pool::{Pairing, Pool};
use crate::program::{Form, NodeId, Program};
use crate::protocol::{ExpectationId, Protocol};
use crate::state::{Call, Gap, Member, Seen, Skip, State, Unordered};
use crate::variables::{Binding, Known};

/// How a pool treats a message that several of its members fit.
///
/// A poor pairing can leave a member unmet for longer, and now and then only that satisfies what
/// follows. Trying all pairings is exponential, so two cheap bounds come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Always the best pairing. A pass is a true pass.
    Eager,
    /// As if any pairing were possible at any time. A failure is a true failure.
    Generous,
    /// Each pairing in turn.
    Exhaustive,
}

pub(crate) struct Move {
    pub state: State,
    pub taken: ExpectationId,
    pub skip: Skip,
    pub known: Known,
}

#[derive(Clone, Copy)]
pub(crate) struct Arrival<'a> {
    pub id: MessageId,
    pub thread: u32,
    pub class: &'a Class,
    pub values: &'a [Binding],
    /// The `doesnt_send` expectations that it fits, in the run at hand.
    pub negatives: &'a [Seen],
    /// It may not be passed over.
    pub required: bool,
}

pub(crate) struct Mover<'a> {
    pub protocol: &'a Protocol,
    pub program: &'a Program,
    pub alphabet: &'a Alphabet,
    pub mode: Mode,
    pub moves: Vec<Move>,
    /// What is known at the place that is being tried.
    pub known: Known,
    pub work: u64,
    /// Past this much work the mover gives up, and its moves are incomplete.
    pub work_limit: u64,
    /// A pool had a choice, so `Eager` and `Generous` may differ.
    pub paired: bool,
    /// A `during` began with the current message.
    pub opened_call: bool,
}

impl Mover<'_> {
    /// Appends to `self.moves`.
    pub fn find(&mut self, state: &State, gap: &Gap, message: &Arrival) {
        self.work += 1;
        match state {
            State::Fresh(node) => self.fresh(*node, gap, message),
            State::Then(first, rest) => {
                self.within(first, gap, message, Skip::default(), |first| {
                    first.then(*rest)
                });
                if let Some(skip) = self.program.exit(first, gap) {
                    self.within(&State::Fresh(*rest), gap, message, skip, |rest| rest);
                }
            }
            State::Loop {
                node,
                rounds,
                round,
            } => self.repeat(*node, *rounds, round.as_deref(), gap, message),
            State::Call(call) if call.thread == message.thread => {
                let resume = |body| {
                    State::Call(Rc::new(Call {
                        gap: Gap::default(),
                        body,
                        ..**call
                    }))
                };
                self.within(&call.body, &call.gap, message, Skip::default(), resume);
            }
            State::Call(_) => {}
            State::Unordered(group) => self.unordered(group, gap, message),
        }
    }

    /// Finds the moves of a part, reached by `skip`, and rebuilds the whole around each.
    fn within(
        &mut self,
        part: &State,
        gap: &Gap,
        message: &Arrival,
        skip: Skip,
        whole: impl Fn(State) -> State,
    ) -> u64 {
        let first = self.moves.len();
        if self.work <= self.work_limit {
            self.find(part, gap, message);
        }
        for found in &mut self.moves[first..] {
            found.state = whole(std::mem::replace(&mut found.state, State::DONE));
            found.skip = skip.and(found.skip);
        }
        let count = (self.moves.len() - first) as u64;
        self.work += count;
        count
    }

    fn fresh(&mut self, id: NodeId, gap: &Gap, message: &Arrival) {
        let node = self.program.node(id);
        match &node.form {
            Form::Empty | Form::Refuse(_) => {}
            Form::Take { symbol, during }
                if message.class.symbols.binary_search(symbol).is_ok() =>
            {
                let is_free = |variable| self.protocol.depth_of(variable).is_some();
                let Some(known) = self.known.after(node.expectation, message.values, is_free)
                else {
                    return;
                };
                let call = |body| Call {
                    node: id,
                    message: message.id,
                    thread: message.thread,
                    gap: Gap::default(),
                    body,
                };
                let state = during.map_or(State::DONE, |body| {
                    State::Call(Rc::new(call(State::Fresh(body))))
                });
                self.opened_call |= during.is_some();
                self.moves.push(Move {
                    state,
                    taken: node.expectation,
                    skip: Skip::default(),
                    known,
                });
            }
            Form::Take { .. } => {}
            Form::Then(..) => self.sequence(id, gap, message),
            Form::Choice(members) => {
                for member in members {
                    self.find(&State::Fresh(*member), gap, message);
                }
            }
            Form::Repeat(..) | Form::Calls(..) => self.repeat(id, 0, None, gap, message),
            Form::Unordered {
                parallel, nested, ..
            } => {
                let members = nested.iter().map(|&member| Member {
                    state: State::Fresh(member),
                    gap: (*parallel && self.program.node(member).refuses)
                        .then(|| Rc::new(gap.clone())),
                });
                let group = Unordered {
                    node: id,
                    pool: Rc::new(Pool::new(&node.slots)),
                    active: None,
                    members: members.collect(),
                };
                self.unordered(&group, gap, message);
            }
        }
    }

    /// A loop rather than recursion, since a sequence may be very long.
    fn sequence(&mut self, mut id: NodeId, gap: &Gap, message: &Arrival) {
        let mut skip = Skip::default();
        while let Form::Then(first, rest) = self.program.node(id).form {
            self.within(&State::Fresh(first), gap, message, skip, |first| {
                first.then(rest)
            });
            let Some(past) = self.program.skip(first, gap) else {
                return;
            };
            (skip, id) = (skip.and(past), rest);
        }
        self.within(&State::Fresh(id), gap, message, skip, |last| last);
    }

    fn repeat(
        &mut self,
        node: NodeId,
        rounds: u32,
        round: Option<&State>,
        gap: &Gap,
        message: &Arrival,
    ) {
        let program = self.program;
        if let Some(round) = round {
            self.within(round, gap, message, Skip::default(), |round| {
                program.in_round(node, rounds, round)
            });
        }
        if let Some(skip) = program.exit_any(round, gap) {
            let body = State::Fresh(program.repetition(node).1);
            let fresh = program
                .node(node)
                .fresh
                .as_ref()
                .map(|(_, variables)| self.known.without(variables));
            let outer = fresh.map(|known| std::mem::replace(&mut self.known, known));
            let gap = gap.in_new_round(program.node(node));
            self.within(&body, &gap, message, skip, |round| {
                program.in_round(node, rounds.saturating_add(1), round)
            });
            if let Some(known) = outer {
                self.known = known;
            }
        }
    }

    fn unordered(&mut self, group: &Unordered, gap: &Gap, message: &Arrival) {
        let size = group.members.len() as u64;
        match &group.active {
            None => self.next_member(group, gap, message, Skip::default(), false),
            Some(State::Loop {
                node, round: None, ..
            }) if matches!(self.program.node(*node).form, Form::Calls(..)) => {
                let mut rested = group.clone();
                rested.members.extend(
                    rested
                        .active
                        .take()
                        .map(|state| Member { state, gap: None }),
                );
                self.next_member(&rested, gap, message, Skip::default(), false);
            }
            Some(active) => {
                let carry_on = |active| {
                    State::unordered(Unordered {
                        active: Some(active),
                        ..group.clone()
                    })
                };
                self.work += size * self.within(active, gap, message, Skip::default(), carry_on);
                if let Some(skip) = self.program.exit(active, gap) {
                    self.next_member(group, gap, message, skip, true);
                }
            }
        }
    }

    /// Gives the message to the pool, or to a member that does not hold the floor.
    fn next_member(
        &mut self,
        group: &Unordered,
        gap: &Gap,
        message: &Arrival,
        skip: Skip,
        ends_active: bool,
    ) {
        let parallel = matches!(
            self.program.node(group.node).form,
            Form::Unordered { parallel: true, .. }
        );
        let others = |except: Option<usize>| {
            let others = group
                .members
                .iter()
                .enumerate()
                .filter(|(at, _)| Some(*at) != except);
            others
                .map(|(_, member)| member.having_seen(message.negatives, message.thread))
                .collect::<Vec<_>>()
        };
        let size = group.members.len() as u64;
        for (pool, taken) in self.pool_moves(group, message) {
            let state = State::unordered(Unordered {
                node: group.node,
                pool: Rc::new(pool),
                active: None,
                members: others(None),
            });
            self.work += size;
            self.moves.push(Move {
                state,
                taken,
                skip: Skip {
                    past_pool: skip.past_pool || ends_active,
                    ..skip
                },
                known: self.known.clone(),
            });
        }
        for (at, member) in group.members.iter().enumerate() {
            if at > 0 && group.members[at - 1] == *member || self.work > self.work_limit {
                continue;
            }
            let whole = |state| {
                let mut whole = Unordered {
                    node: group.node,
                    pool: Rc::clone(&group.pool),
                    active: None,
                    members: others(Some(at)),
                };
                if parallel {
                    whole.members.push(member.moved_to(state))
                } else {
                    whole.active = Some(state)
                }
                State::unordered(whole)
            };
            self.work +=
                size / 2 * self.within(&member.state, member.gap_or(gap), message, skip, whole);
        }
    }

    fn pool_moves(&mut self, group: &Unordered, message: &Arrival) -> Vec<(Pool, ExpectationId)> {
        let slots = &self.program.node(group.node).slots;
        let fitting = slots.fitting(message.class).count();
        if fitting == 0 {
            return Vec::new();
        }
        self.paired |= fitting > 1;
        let copy = 4 + slots.len() as u64 / 4;
        if self.mode == Mode::Exhaustive {
            self.work += copy * fitting as u64;
            let fitting = slots
                .fitting(message.class)
                .take_while(|_| self.work <= self.work_limit);
            return fitting
                .filter_map(|slot| group.pool.take_at(slot, slots))
                .collect();
        }
        self.work += copy;
        let required = message.required || self.mode == Mode::Eager;
        let mut pairing = Pairing {
            slots,
            alphabet: self.alphabet,
            work: &mut self.work,
        };
        group
            .pool
            .take(message.class, required, &mut pairing)
            .into_iter()
            .collect()
    }
}
