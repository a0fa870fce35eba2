//! Reads the messages in order, keeping every state that the matching rule allows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::alphabet::Alphabet;
use crate::execution::{FitsId, MessageId, Reader};
use crate::moves::{Arrival, Mode, Mover};
use crate::program::Program;
use crate::protocol::Protocol;
use crate::state::{Gap, Return, Seen, Skip, State};
use crate::variables::Known;
use crate::verdict::{Failure, Halt, Match, NO_TAKE, Stop, Take, TakeIndex};

#[derive(Clone)]
struct Run {
    state: State,
    gap: Gap,
    known: Known,
    last_take: TakeIndex,
    taken: u32,
}

impl Run {
    /// All that its future depends on.
    fn key(&self) -> (State, Gap, Known) {
        (self.state.clone(), self.gap.clone(), self.known.clone())
    }
}

pub(crate) struct Attempt {
    pub found: Match,
    /// A pool had a choice.
    pub paired: bool,
    /// Runs were dropped, so only a pass can be trusted.
    pub narrowed: bool,
}

pub(crate) struct Search<'a> {
    protocol: &'a Protocol,
    mover: Mover<'a>,
    runs: Vec<Run>,
    next: Vec<Run>,
    seen: FxHashSet<(State, Gap, Known)>,
    takes: Vec<(Take, TakeIndex)>,
    /// Open calls, by when they return; of two that return together the later one is first.
    calls: BinaryHeap<(Reverse<MessageId>, MessageId)>,
    /// The run that got furthest among those that died at the current step.
    fallen: Option<(Run, Stop)>,
    /// How many runs are kept from one step to the next.
    width: usize,
    narrowed: bool,
    limit: u64,
    allowed: u64,
    keep_going: &'a mut dyn FnMut() -> bool,
    polled: u64,
}

impl<'a> Search<'a> {
    const POLL_EVERY: u64 = 1 << 16;

    pub fn new(
        protocol: &'a Protocol,
        program: &'a Program,
        alphabet: &'a Alphabet,
        (mode, width): (Mode, usize),
        limit: u64,
        keep_going: &'a mut dyn FnMut() -> bool,
    ) -> Self {
        let mover = Mover {
            protocol,
            known: Known::default(),
            program,
            alphabet,
            mode,
            moves: Vec::new(),
            work: 0,
            work_limit: 0,
            paired: false,
            opened_call: false,
        };
        let start = Run {
            state: State::Fresh(program.start),
            gap: Gap::default(),
            known: Known::default(),
            last_take: NO_TAKE,
            taken: 0,
        };
        Self {
            protocol,
            mover,
            runs: vec![start],
            next: Vec::new(),
            seen: FxHashSet::default(),
            takes: Vec::new(),
            calls: BinaryHeap::new(),
            fallen: None,
            width,
            narrowed: false,
            limit,
            allowed: limit,
            keep_going,
            polled: 0,
        }
    }

    pub fn attempt(&mut self, reader: &impl Reader) -> Result<Attempt, Halt> {
        let found = self.read(reader)?;
        Ok(Attempt {
            found,
            paired: self.mover.paired,
            narrowed: self.narrowed,
        })
    }

    /// How much of its limit the search has used.
    pub fn spent(&self) -> u64 {
        self.limit
            .saturating_sub(self.allowed.saturating_sub(self.mover.work))
    }

    fn read(&mut self, reader: &impl Reader) -> Result<Match, Halt> {
        let alphabet = self.mover.alphabet;
        // When each class last had no effect. It will have none again until a run changes.
        let mut idle_at = vec![u64::MAX; alphabet.classes().len()];
        let mut changes = 0;
        let mut from = 0;
        while let Some((id, message)) = reader.next(from, |fits: FitsId| {
            idle_at[alphabet.class(fits).id as usize] == changes
        }) {
            from = id + 1;
            while let Some(call) = self.next_return(id) {
                changes += 1;
                if !self.finish_call(call) {
                    return Ok(self.failed(id));
                }
            }
            let class = alphabet.class(message.fits);
            let required = class.exact || self.protocol.strict && message.needs_place;
            let idle_at = &mut idle_at[class.id as usize];
            if !required && (class.id == 0 || *idle_at == changes) {
                continue;
            }
            let values = if class.has_variables {
                reader.bindings_of(id)
            } else {
                &[]
            };
            let before = reader
                .can_skip()
                .then(|| self.runs.iter().map(Run::key).collect::<Vec<_>>());
            let moved = self.deliver(Arrival {
                id,
                thread: message.thread,
                class,
                values,
                negatives: &[],
                required,
            })?;
            let changed = before.map_or(moved, |before| !self.next.iter().map(Run::key).eq(before));
            if changed || class.has_variables || !self.calls.is_empty() {
                changes += 1;
            } else {
                *idle_at = changes;
            }
            if !self.advance() {
                return Ok(self.failed(id));
            }
            if std::mem::take(&mut self.mover.opened_call) {
                self.calls.push((Reverse(message.returned_before), id));
            }
        }
        Ok(self.conclude(reader.end()))
    }

    /// Applies the matching rule to every run. Says whether any may have changed.
    fn deliver(&mut self, message: Arrival) -> Result<bool, Halt> {
        // A step with no choices costs at most a few units for each expectation, so that much is
        // free. One step gets only a part of the limit, since all that it builds is alive at once.
        let free = 160 + 4 * self.protocol.len() as u64;
        self.allowed = self.allowed.saturating_add(free).min(
            self.mover
                .work
                .saturating_add(self.limit)
                .saturating_add(free),
        );
        self.mover.work_limit = self.allowed.min(self.mover.work + self.limit / 3 + free);
        let mut changed = !message.class.negatives.is_empty();
        let mut runs = std::mem::take(&mut self.runs);
        for run in runs.drain(..) {
            if let Some(never) = message.class.never {
                self.fall(&run, Stop::Never(never));
                continue;
            }
            let negatives = self.negatives(&run, &message);
            let message = &Arrival {
                negatives: &negatives,
                ..message
            };
            self.mover.known.clone_from(&run.known);
            self.mover.find(&run.state, &run.gap, message);
            self.poll()?;
            changed |= !self.mover.moves.is_empty();
            if !self.take(&run, message.id) {
                self.pass_over(run, message);
            }
        }
        self.runs = runs;
        Ok(changed)
    }

    fn negatives(&self, run: &Run, message: &Arrival) -> Vec<Seen> {
        let with_variables = message.class.variable_negatives.iter().filter_map(|&id| {
            let depths = run
                .known
                .conflicts(id, message.values)
                .filter_map(|(variable, _)| self.protocol.depth_of(variable));
            let harmless_within = depths.min();
            (harmless_within != Some(0)).then(|| Seen {
                symbol: self.mover.alphabet.symbol(id),
                harmless_within,
            })
        });
        message
            .class
            .negatives
            .iter()
            .copied()
            .map(Seen::plain)
            .chain(with_variables)
            .collect()
    }

    fn poll(&mut self) -> Result<(), Halt> {
        if self.mover.work > self.mover.work_limit {
            return Err(Halt::TooHard);
        }
        if self.mover.work - self.polled < Self::POLL_EVERY {
            return Ok(());
        }
        self.polled = self.mover.work;
        if (self.keep_going)() {
            Ok(())
        } else {
            Err(Halt::Interrupted)
        }
    }

    /// Follows the moves just found. Says whether the run was bound to take the message.
    fn take(&mut self, run: &Run, message: MessageId) -> bool {
        let mut bound = false;
        let mut moves = std::mem::take(&mut self.mover.moves);
        for found in moves.drain(..) {
            bound |= !(found.skip.past_pool && self.mover.mode == Mode::Generous);
            if let Some(blocker) = found.skip.blocked {
                self.fall(run, Stop::Blocked(blocker));
            } else if self.keep(Run {
                state: found.state,
                gap: Gap::default(),
                known: found.known,
                last_take: self.takes.len() as TakeIndex,
                taken: run.taken + 1,
            }) {
                self.takes.push((
                    Take {
                        message,
                        expectation: found.taken,
                    },
                    run.last_take,
                ));
            }
        }
        self.mover.moves = moves;
        bound
    }

    fn pass_over(&mut self, mut run: Run, message: &Arrival) {
        if message.required {
            return self.fall(&run, Stop::Unplaced);
        }
        let negatives = message.negatives;
        if !negatives.is_empty() {
            run.gap = run.gap.with(negatives);
            run.state = run.state.having_seen(negatives, message.thread);
        }
        self.keep(run);
    }

    fn next_return(&mut self, before: MessageId) -> Option<MessageId> {
        let &(Reverse(returned_before), call) = self.calls.peek()?;
        (returned_before <= before)
            .then(|| self.calls.pop())
            .map(|_| call)
    }

    fn finish_call(&mut self, message: MessageId) -> bool {
        let program = self.mover.program;
        for run in std::mem::take(&mut self.runs) {
            match program.on_return(&run.state, message) {
                Return::Unrelated => {
                    self.keep(run);
                }
                Return::Ends(state) => {
                    self.keep(Run {
                        state,
                        gap: Gap::default(),
                        ..run
                    });
                }
                Return::Early(call) => {
                    let blocker = program
                        .exit(&call.body, &call.gap)
                        .and_then(|skip| skip.blocked);
                    self.fall(
                        &Run {
                            state: call.body.clone(),
                            ..run
                        },
                        blocker.map_or(Stop::Unmet(Some(message)), Stop::Blocked),
                    );
                }
            }
        }
        self.advance()
    }

    fn conclude(&mut self, end: MessageId) -> Match {
        while let Some(call) = self.next_return(MessageId::MAX) {
            if !self.finish_call(call) {
                return self.failed(end);
            }
        }
        for run in std::mem::take(&mut self.runs) {
            match self.mover.program.exit(&run.state, &run.gap) {
                Some(Skip { blocked: None, .. }) => return self.verdict(run.last_take, None),
                skip => self.fall(
                    &run,
                    skip.and_then(|skip| skip.blocked)
                        .map_or(Stop::Unmet(None), Stop::Blocked),
                ),
            }
        }
        self.failed(end)
    }

    /// Keeps a run for the next step, unless an equal one is kept. A lone run is never hashed.
    fn keep(&mut self, run: Run) -> bool {
        if let [only] = &self.next[..] {
            self.seen.insert(only.key());
        }
        let new = self.next.is_empty() || self.seen.insert(run.key());
        self.next.extend(new.then_some(run));
        new
    }

    fn fall(&mut self, run: &Run, cause: Stop) {
        if self.next.is_empty()
            && self
                .fallen
                .as_ref()
                .is_none_or(|(best, _)| run.taken > best.taken)
        {
            self.fallen = Some((run.clone(), cause));
        }
    }

    /// Ends a step. Says whether any run is left.
    fn advance(&mut self) -> bool {
        std::mem::swap(&mut self.runs, &mut self.next);
        if !self.seen.is_empty() {
            self.seen.clear();
            self.seen.shrink_to(4 * self.runs.len());
        }
        if self.runs.len() > self.width {
            self.runs.sort_by_key(|run| Reverse(run.taken));
            self.runs.truncate(self.width);
            self.narrowed = true;
        }
        if !self.runs.is_empty() {
            self.fallen = None;
        }
        !self.runs.is_empty()
    }

    fn failed(&mut self, at: MessageId) -> Match {
        let fallen = self.fallen.take();
        let awaited = fallen
            .as_ref()
            .map_or_else(Vec::new, |(run, _)| self.mover.program.awaited(&run.state));
        let known = fallen
            .as_ref()
            .map(|(run, _)| run.known.clone())
            .unwrap_or_default();
        let (last_take, cause) = fallen.map_or((NO_TAKE, Stop::Unmet(None)), |(run, cause)| {
            (run.last_take, cause)
        });
        self.verdict(
            last_take,
            Some(Failure {
                cause,
                at,
                awaited,
                known,
            }),
        )
    }

    fn verdict(&mut self, last_take: TakeIndex, failure: Option<Failure>) -> Match {
        Match {
            failure,
            takes: std::mem::take(&mut self.takes),
            last_take,
        }
    }
}
