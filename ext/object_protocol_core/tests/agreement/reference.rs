//! The matching rule, written to be obvious: rewrite the protocol, and try every choice.
//! It shares no code with the crate, unrolls counts, and enumerates orders.

use std::collections::BTreeMap;

use object_protocol_core::{Expectation, ExpectationId, Variable};

use crate::model::{Block, Sent};

/// Each variable that has been set: its value, and the message that set it.
type Known = BTreeMap<Variable, (u32, usize)>;

/// What is left of a protocol.
#[derive(Clone, Debug)]
enum Rest {
    Send(ExpectationId, Option<Box<Rest>>),
    Not(ExpectationId),
    Sequence(Vec<Rest>),
    Choice(Vec<Rest>),
    /// With the variables that are fresh in each round.
    Repeat(u32, u32, Box<Rest>, Vec<Variable>),
    /// The member that holds the floor, then the others. A flag marks a counted message, whose
    /// rounds may be apart.
    AnyOrder(Box<Rest>, Vec<(bool, Rest)>),
    /// Each branch with the start of its own gap, once the group has begun.
    Parallel(Vec<(Option<usize>, Rest)>),
    /// The message, the start of the gap inside it, and the body.
    Call(usize, usize, Box<Rest>),
}

const DONE: Rest = Rest::Sequence(Vec::new());

/// Where a `doesnt_send` looks: from a message on, and in a `during` at one thread.
#[derive(Clone, Copy)]
struct Gap {
    from: usize,
    thread: Option<u32>,
}

#[derive(Default)]
struct Reference<'a> {
    sent: &'a [Sent],
    strict: bool,
    uses: &'a [(ExpectationId, Variable)],
    exact: Vec<ExpectationId>,
    never: Vec<ExpectationId>,
}

pub fn satisfies(block: &Block, sent: &[Sent]) -> bool {
    let mut reference = Reference {
        sent,
        strict: block.strict,
        uses: &block.uses,
        ..Reference::default()
    };
    let rest = reference.sequence(&block.expectations, false);
    let forbidden = sent
        .iter()
        .any(|message| message.fits.iter().any(|id| reference.never.contains(id)));
    !forbidden && reference.run(rest, &Known::new(), 0, 0)
}

fn lines(members: &[Expectation]) -> Vec<ExpectationId> {
    let of_one = |member: &Expectation| match member {
        Expectation::Sends { id, during, .. } => {
            [vec![*id], lines(during.as_deref().unwrap_or_default())].concat()
        }
        Expectation::DoesntSend(id) | Expectation::NeverSends(id) => vec![*id],
        Expectation::InOrder(inner)
        | Expectation::InAnyOrder(inner)
        | Expectation::InParallel(inner)
        | Expectation::OneOf(inner)
        | Expectation::Repeatedly(_, inner) => lines(inner),
    };
    members.iter().flat_map(of_one).collect()
}

fn without(known: &Known, fresh: &[Variable]) -> Known {
    known
        .iter()
        .filter(|(variable, _)| !fresh.contains(variable))
        .map(|(variable, set)| (*variable, *set))
        .collect()
}

impl Reference<'_> {
    fn sequence(&mut self, members: &[Expectation], exact: bool) -> Rest {
        Rest::Sequence(
            members
                .iter()
                .map(|member| self.rest(member, exact))
                .collect(),
        )
    }

    fn rest(&mut self, expectation: &Expectation, exact: bool) -> Rest {
        match expectation {
            Expectation::Sends { id, count, during } => {
                self.exact.extend((exact || count.is_some()).then_some(id));
                let send = Rest::Send(
                    *id,
                    during
                        .as_ref()
                        .map(|body| Box::new(self.sequence(body, exact))),
                );
                count.map_or(send.clone(), |count| {
                    Rest::Repeat(count.min, count.max, Box::new(send), Vec::new())
                })
            }
            Expectation::DoesntSend(id) => Rest::Not(*id),
            Expectation::NeverSends(id) => {
                self.never.push(*id);
                DONE
            }
            Expectation::InOrder(members) => self.sequence(members, exact),
            Expectation::InAnyOrder(members) => {
                let counted = |member: &Expectation| {
                    matches!(member, Expectation::Sends { count: Some(_), .. })
                };
                Rest::AnyOrder(
                    Box::new(DONE),
                    members
                        .iter()
                        .map(|member| (counted(member), self.rest(member, exact)))
                        .collect(),
                )
            }
            Expectation::InParallel(members) => Rest::Parallel(
                members
                    .iter()
                    .map(|member| (None, self.rest(member, exact)))
                    .collect(),
            ),
            Expectation::OneOf(members) => Rest::Choice(
                members
                    .iter()
                    .map(|member| self.rest(member, true))
                    .collect(),
            ),
            Expectation::Repeatedly(count, body) => {
                let is_inside = |variable| {
                    self.uses
                        .iter()
                        .all(|it| it.1 != variable || lines(body).contains(&it.0))
                };
                let fresh = self
                    .uses
                    .iter()
                    .map(|it| it.1)
                    .filter(|&variable| is_inside(variable))
                    .collect();
                Rest::Repeat(
                    count.min,
                    count.max,
                    Box::new(self.sequence(body, true)),
                    fresh,
                )
            }
        }
    }

    /// What is known once a line has taken a message, if it agrees with what was known when it was sent.
    fn after(&self, id: ExpectationId, known: &Known, at: usize) -> Option<Known> {
        let mut known: Known = known
            .iter()
            .filter(|(_, set)| set.1 < at)
            .map(|(variable, set)| (*variable, *set))
            .collect();
        let mut offers = self.sent[at]
            .bindings
            .iter()
            .filter(|it| it.expectation == id && self.uses.contains(&(id, it.variable)));
        let agrees = offers.all(|it| {
            known.entry(it.variable).or_insert((it.value.object, at)).0 == it.value.object
        });
        (agrees && self.sent[at].fits.contains(&id)).then_some(known)
    }

    fn run(&self, mut rest: Rest, known: &Known, at: usize, mut from: usize) -> bool {
        for call in (0..at)
            .rev()
            .filter(|&call| self.sent[call].returned_before == at)
        {
            match self.finish(&mut rest, known, call, at) {
                Some(false) => return false,
                Some(true) => from = at,
                None => {}
            }
        }
        let gap = Gap { from, thread: None };
        let Some(message) = self.sent.get(at) else {
            return self.can_end(&rest, known, gap, at) == Some(true);
        };
        let choices = self.take(&rest, known, gap, at);
        if choices.is_empty() {
            let stuck = self.strict && message.needs_place
                || message.fits.iter().any(|id| self.exact.contains(id));
            return !stuck && self.run(rest, known, at + 1, from);
        }
        choices
            .into_iter()
            .any(|(allowed, rest, known)| allowed && self.run(rest, &known, at + 1, at + 1))
    }

    /// `None` if something is required; else whether every `doesnt_send` on the way held.
    fn can_end(&self, rest: &Rest, known: &Known, gap: Gap, at: usize) -> Option<bool> {
        let all = |parts: Vec<Option<bool>>| {
            parts
                .into_iter()
                .try_fold(true, |all, part| Some(part? && all))
        };
        match rest {
            Rest::Send(..) | Rest::Call(..) => None,
            Rest::Not(id) => Some(!(gap.from..at).any(|seen| {
                self.after(*id, known, seen).is_some()
                    && gap
                        .thread
                        .is_none_or(|thread| thread == self.sent[seen].thread)
            })),
            Rest::Sequence(parts) => all(parts
                .iter()
                .map(|part| self.can_end(part, known, gap, at))
                .collect()),
            Rest::Choice(parts) => parts
                .iter()
                .filter_map(|part| self.can_end(part, known, gap, at))
                .max(),
            Rest::Repeat(0, ..) => Some(true),
            Rest::Repeat(_, _, body, fresh) => self.can_end(body, &without(known, fresh), gap, at),
            Rest::AnyOrder(active, parts) => all(parts
                .iter()
                .map(|(_, part)| part)
                .chain([&**active])
                .map(|part| self.can_end(part, known, gap, at))
                .collect()),
            Rest::Parallel(parts) => all(parts
                .iter()
                .map(|(from, part)| {
                    self.can_end(
                        part,
                        known,
                        Gap {
                            from: from.unwrap_or(gap.from),
                            ..gap
                        },
                        at,
                    )
                })
                .collect()),
        }
    }

    /// Each way to take the message, and whether every `doesnt_send` before it held.
    fn take(&self, rest: &Rest, known: &Known, gap: Gap, at: usize) -> Vec<(bool, Rest, Known)> {
        let mut found = Vec::new();
        let known = &if let Rest::Repeat(.., fresh) = rest {
            without(known, fresh)
        } else {
            known.clone()
        };
        let mut add = |part: &Rest, gap, held: bool, whole: &dyn Fn(Rest) -> Rest| {
            let moves = self.take(part, known, gap, at).into_iter();
            found.extend(moves.map(|(allowed, part, known)| (allowed && held, whole(part), known)));
        };
        match rest {
            Rest::Send(id, during) => {
                let next = during
                    .clone()
                    .map_or(DONE, |body| Rest::Call(at, at + 1, body));
                return self
                    .after(*id, known, at)
                    .map(|known| (true, next, known))
                    .into_iter()
                    .collect();
            }
            Rest::Sequence(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    if let Some(held) =
                        self.can_end(&Rest::Sequence(parts[..index].to_vec()), known, gap, at)
                    {
                        add(part, gap, held, &|part| {
                            Rest::Sequence([&[part], &parts[index + 1..]].concat())
                        });
                    }
                }
            }
            Rest::Choice(parts) => {
                for part in parts {
                    add(part, gap, true, &|part| part);
                }
            }
            Rest::Repeat(min, max @ 1.., body, fresh) => {
                add(body, gap, true, &|round| {
                    Rest::Sequence(vec![
                        round,
                        Rest::Repeat(min.saturating_sub(1), max - 1, body.clone(), fresh.clone()),
                    ])
                });
            }
            Rest::AnyOrder(active, parts) => {
                add(active, gap, true, &|active| {
                    Rest::AnyOrder(Box::new(active), parts.clone())
                });
                for (index, (counted, part)) in parts.iter().enumerate() {
                    let Some(held) = self.can_end(active, known, gap, at) else {
                        break;
                    };
                    add(part, gap, held, &|mut part| {
                        let mut others = parts.clone();
                        others.remove(index);
                        if let (true, Rest::Sequence(round_and_rest)) = (counted, &mut part) {
                            others.extend(round_and_rest.pop().map(|rest| (true, rest)));
                        }
                        Rest::AnyOrder(Box::new(part), others)
                    });
                }
            }
            Rest::Parallel(parts) => {
                for (index, (from, part)) in parts.iter().enumerate() {
                    add(
                        part,
                        Gap {
                            from: from.unwrap_or(gap.from),
                            ..gap
                        },
                        true,
                        &|part| {
                            let mut parts: Vec<_> = parts
                                .iter()
                                .map(|(from, part)| (from.or(Some(gap.from)), part.clone()))
                                .collect();
                            parts[index] = (Some(at + 1), part);
                            Rest::Parallel(parts)
                        },
                    );
                }
            }
            Rest::Call(call, from, body) if self.sent[*call].thread == self.sent[at].thread => {
                add(
                    body,
                    Gap {
                        from: *from,
                        thread: Some(self.sent[at].thread),
                    },
                    true,
                    &|body| Rest::Call(*call, at + 1, Box::new(body)),
                );
            }
            _ => {}
        }
        found
    }

    /// Ends the `during` of a message that has returned, if it has one. Says whether it was met.
    fn finish(&self, rest: &mut Rest, known: &Known, returned: usize, at: usize) -> Option<bool> {
        match rest {
            Rest::Call(call, from, body) if *call == returned => {
                let met = self.can_end(
                    body,
                    known,
                    Gap {
                        from: *from,
                        thread: Some(self.sent[returned].thread),
                    },
                    at,
                ) == Some(true);
                *rest = DONE;
                Some(met)
            }
            Rest::Call(_, from, body) => {
                let finished = self.finish(body, known, returned, at)?;
                *from = at;
                Some(finished)
            }
            Rest::Sequence(parts) => self.finish(parts.first_mut()?, known, returned, at),
            Rest::AnyOrder(active, _) => self.finish(active, known, returned, at),
            Rest::Parallel(parts) => parts.iter_mut().find_map(|(from, part)| {
                let finished = self.finish(part, known, returned, at)?;
                *from = Some(at);
                Some(finished)
            }),
            _ => None,
        }
    }
}
