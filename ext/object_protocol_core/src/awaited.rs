//! Which expectations a state is waiting for.

use crate::pool::Pool;
use crate::program::{Form, NodeId, Program};
use crate::protocol::ExpectationId;
use crate::state::{Gap, State, Unordered};

/// An expectation that must be met before the protocol can get further, or one of several that may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Awaited {
    pub id: ExpectationId,
    /// How many of its messages, or rounds that begin with it, have come.
    pub have: u32,
    pub need: u32,
}

impl Program {
    /// In the order written.
    pub fn awaited(&self, state: &State) -> Vec<Awaited> {
        let mut found = Vec::new();
        self.await_state(state, &mut found);
        found.sort_by_key(|awaited| awaited.id);
        found
    }

    fn is_met(&self, state: &State) -> bool {
        self.exit(state, &Gap::default()).is_some()
    }

    fn await_state(&self, state: &State, found: &mut Vec<Awaited>) {
        match state {
            State::Fresh(node) => self.await_node(*node, found),
            State::Then(first, rest) if self.is_met(first) => self.await_node(*rest, found),
            State::Then(first, _) => self.await_state(first, found),
            State::Loop {
                round: Some(round), ..
            } if !self.is_met(round) => self.await_state(round, found),
            State::Loop { node, rounds, .. } => self.await_round(*node, *rounds, found),
            State::Call(call) => self.await_state(&call.body, found),
            State::Unordered(group) => self.await_group(group, found),
        }
    }

    fn await_node(&self, mut id: NodeId, found: &mut Vec<Awaited>) {
        while let Form::Then(first, rest) = self.node(id).form {
            id = if self.node(first).skippable {
                rest
            } else {
                first
            };
        }
        let node = self.node(id);
        match &node.form {
            _ if node.skippable => {}
            Form::Take { .. } => found.push(Awaited {
                id: node.expectation,
                have: 0,
                need: 1,
            }),
            Form::Choice(members) => {
                for member in members {
                    self.await_node(*member, found);
                }
            }
            Form::Unordered { nested, .. } => {
                self.await_pool(id, &Pool::new(&node.slots), found);
                for member in nested {
                    self.await_node(*member, found);
                }
            }
            _ => self.await_round(id, 0, found),
        }
    }

    fn await_round(&self, node: NodeId, have: u32, found: &mut Vec<Awaited>) {
        let (count, body) = self.repetition(node);
        let first = found.len();
        if have < count.min {
            self.await_node(body, found);
        }
        for awaited in found[first..]
            .iter_mut()
            .filter(|awaited| awaited.need == 1)
        {
            (awaited.have, awaited.need) = (have, count.min);
        }
    }

    fn await_group(&self, group: &Unordered, found: &mut Vec<Awaited>) {
        if let Some(active) = group.active.as_ref().filter(|active| !self.is_met(active)) {
            return self.await_state(active, found);
        }
        self.await_pool(group.node, &group.pool, found);
        for member in group.members.iter() {
            self.await_state(&member.state, found);
        }
    }

    fn await_pool(&self, node: NodeId, pool: &Pool, found: &mut Vec<Awaited>) {
        found.extend(
            pool.unmet(&self.node(node).slots)
                .map(|(id, have, need)| Awaited { id, have, need }),
        );
    }
}
