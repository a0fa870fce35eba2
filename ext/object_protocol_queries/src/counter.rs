//! Counts each `SELECT` in its series, and says when a series has become a repeat.
//!
//! A query belongs to a series *of a list* if a record of that list sends it to load an
//! association. Until that series is a repeat, it also belongs to a series *of a shape*: the queries
//! with the same SQL that have come by the same lines in one request, job or call from a test.

use std::sync::Arc;

use object_protocol_frames::{Query, Reading};
use rustc_hash::FxHashMap;

use crate::hash_of;
use crate::lists::{Group, Moment, Origin, Step};
use crate::recent::Recent;
use crate::statement::Statement;
use crate::tally::{Counts, Tally};

const ROOM: usize = 4_096;

/// How many queries make a repeat.
#[derive(Clone, Copy)]
pub struct Thresholds {
    pub of_lists: u32,
    pub of_shapes: u32,
}

/// The association that a query is for.
#[derive(Clone)]
pub struct Asker {
    pub step: Step,
    /// The id of the record that has it, and that record's group.
    pub owner: u64,
    pub group: Option<Arc<Group>>,
}

/// One `SELECT`, as it is sent.
pub struct Sighting {
    pub query: Query<'static>,
    pub statement: Arc<Statement>,
    pub moment: Moment,
    pub database: u64,
    /// A hash of its very text and its values.
    pub values: u64,
    /// The query cache has answered it.
    pub is_cached: bool,
    pub asker: Option<Asker>,
}

/// A finding's first query.
pub struct Repeat {
    pub sighting: Sighting,
    /// The records of one list have sent it. Otherwise it was counted by its shape.
    pub is_of_list: bool,
    /// The same for the repeats of one statement that have come by the same lines.
    pub place: u64,
    tally: Tally,
}

impl Repeat {
    pub fn counts(&self) -> Counts {
        self.tally.counts()
    }
}

#[derive(Default)]
struct Series {
    began: Moment,
    size: u32,
    /// What no finding has yet been given.
    uncounted: Counts,
    writes_before: u64,
    first_values: u64,
    /// By each finding: how many of the queries are its own.
    shares: FxHashMap<u64, u32>,
    /// Of a list: the records that have sent a query, until they are enough.
    owners: Vec<u64>,
    /// Of a shape: the call that it is in, once that is known.
    call: Option<u64>,
    /// Of a shape: how often the very same query has come since the last write.
    identical: Recent<u64, u32, ROOM>,
}

impl Series {
    fn beginning_with(sighting: &Sighting) -> Self {
        Self {
            began: sighting.moment,
            first_values: sighting.values,
            ..Self::default()
        }
    }

    fn add(&mut self, sighting: &Sighting, writes: u64) {
        if self.size > 0 {
            self.uncounted.gaps += 1;
            self.uncounted.gaps_with_write += u32::from(writes > self.writes_before);
        }
        self.uncounted.has_other_values |= sighting.values != self.first_values;
        self.uncounted.times += 1;
        self.size = self.size.saturating_add(1);
        self.writes_before = writes;
    }

    /// Gives a finding all that is uncounted. Returns its tally if the finding is new.
    fn hand_to(
        &mut self,
        finding: u64,
        tallies: &mut FxHashMap<u64, Tally>,
        list_size: u32,
    ) -> Option<Tally> {
        let uncounted = std::mem::take(&mut self.uncounted);
        let share = self.shares.entry(finding).or_default();
        *share = share.saturating_add(uncounted.times);
        let is_new = !tallies.contains_key(&finding);
        let tally = tallies.entry(finding).or_default();
        tally.add(uncounted, *share, list_size);
        is_new.then(|| tally.clone())
    }
}

pub struct Counter {
    thresholds: Thresholds,
    /// Rails gives every request and job of an application the query cache, which a test may lack.
    is_in_application: bool,
    writes: u64,
    series: Recent<u64, Series, ROOM>,
    /// By each finding. A test has only as many as it has lines that repeat.
    tallies: FxHashMap<u64, Tally>,
}

/// The numbers by which one sighting is counted.
struct Keys {
    place: u64,
    has_route: bool,
}

impl Sighting {
    /// Whether it can be part of a repeat at all.
    pub fn counts(&self) -> bool {
        let query = &self.query;
        let is_exempt = query.is_preload() || query.is_batch() || query.is_awaited();
        !is_exempt && !query.is_by_test() && !query.is_from_factory()
    }

    fn keys(&self) -> Keys {
        let route: Vec<u32> = self.query.route().iter().map(|frame| frame.id).collect();
        Keys {
            has_route: !route.is_empty(),
            place: hash_of((route, self.statement.shape_hash)),
        }
    }

    /// The list whose record is sending it, if an `includes` could spare it.
    fn of_list(&self) -> Option<(&Asker, &Group, Reading)> {
        let asker = self.asker.as_ref()?;
        Some((asker, asker.group.as_deref()?, self.query.reading()?))
    }

    fn outermost_line(&self) -> Option<u32> {
        self.query.outermost_line().map(|frame| frame.id)
    }

    /// One line may load three associations of one table, as `save` does to validate them.
    fn association(&self) -> Option<u64> {
        let asker = self
            .asker
            .as_ref()
            .filter(|_| self.query.is_of_association());
        asker.map(|asker| asker.step.name)
    }

    fn key_of_shape(&self, keys: &Keys) -> u64 {
        let way = self.query.way_to(self.query.scope_position());
        hash_of((
            keys.place,
            way,
            self.database,
            self.moment.thread,
            self.association(),
        ))
    }
}

impl Counter {
    pub fn new(thresholds: Thresholds, is_in_application: bool) -> Self {
        Self {
            thresholds,
            is_in_application,
            writes: 0,
            series: Recent::new(),
            tallies: FxHashMap::default(),
        }
    }

    /// Each write empties the query cache.
    pub fn note_write(&mut self) {
        self.writes += 1;
    }

    /// For the end of an action or of a job of ActiveJob.
    pub fn forget_since(&mut self, moment: Moment) {
        self.series.retain(|series| !series.began.follows(moment));
    }

    /// A test may make one call many times from the same line, and such calls have the same stack.
    /// Telling them apart is slow. These are the positions of the calls whose numbers are needed:
    /// for the series of its list, and for that of its shape.
    pub fn calls_to_tell_apart(&mut self, sighting: &Sighting) -> [Option<usize>; 2] {
        let query = &sighting.query;
        let entry = query.entry_position().filter(|_| query.has_test());
        let is_from_earlier_call =
            |(_, group, _): (_, &Group, _)| group.list.load.way != query.way_to(entry);
        let for_list = entry.filter(|_| sighting.of_list().is_some_and(is_from_earlier_call));
        if sighting.is_cached || query.is_in_action_or_active_job() {
            return [for_list, None];
        }
        // A first query is taken to be of the same call as the second. Only a third can then be
        // reported, and two of the three are surely of one call.
        let is_first = self
            .series
            .get(sighting.key_of_shape(&sighting.keys()))
            .is_none();
        let can_wait = is_first && self.thresholds.of_shapes > 2;
        [for_list, query.scope_position().filter(|_| !can_wait)]
    }

    /// `calls` are the numbers that were asked for. It gives a repeat once for each finding.
    pub fn count(&mut self, sighting: Sighting, calls: [Option<u64>; 2]) -> Option<Repeat> {
        let keys = sighting.keys();
        let of_list = self.count_for_list(&sighting, &keys, calls[0]);
        let is_of_list = of_list.is_some();
        let tally = of_list.unwrap_or_else(|| self.count_for_shape(&sighting, &keys, calls[1]))?;
        Some(Repeat {
            sighting,
            is_of_list,
            place: keys.place,
            tally,
        })
    }

    /// `None` unless the series is a repeat. Then it has the tally, if the finding is new.
    fn count_for_list(
        &mut self,
        sighting: &Sighting,
        keys: &Keys,
        call: Option<u64>,
    ) -> Option<Option<Tally>> {
        let (asker, group, reading) = sighting.of_list()?;
        let names: Vec<u64> = group
            .path
            .iter()
            .chain([&asker.step])
            .map(|it| it.name)
            .collect();
        // The records of a polymorphic association come from several tables.
        let question = (reading == Reading::Asks).then_some(sighting.statement.shape_hash);
        let key = hash_of((group.list.moment.number, &names, question, call));
        let series = self.series.get_or_insert_with(key, || Series {
            began: group.list.moment,
            ..Series::beginning_with(sighting)
        });
        let threshold = self.thresholds.of_lists as usize;
        if series.owners.len() < threshold {
            if series.owners.contains(&asker.owner) {
                return None;
            }
            series.owners.push(asker.owner);
        }
        series.add(sighting, self.writes);
        if series.owners.len() < threshold {
            return None;
        }
        let finding = hash_of((
            keys.place,
            sighting.outermost_line(),
            lines_of(group),
            names,
        ));
        Some(series.hand_to(finding, &mut self.tallies, group.list.size))
    }

    fn count_for_shape(
        &mut self,
        sighting: &Sighting,
        keys: &Keys,
        call: Option<u64>,
    ) -> Option<Tally> {
        let query = &sighting.query;
        // A loop that lies wholly in a gem is that gem's business, unless it loads the project's
        // associations, as a serializer's does.
        let is_ours = keys.has_route || query.is_in_request_or_job() || query.is_of_association();
        if sighting.is_cached || !is_ours || query.scope_position().is_none() {
            return None;
        }
        let begin = || Series::beginning_with(sighting);
        let series = self
            .series
            .get_or_insert_with(sighting.key_of_shape(keys), begin);
        if series.call.is_some_and(|earlier| Some(earlier) != call) {
            *series = begin();
        }
        series.call = call;

        // A query that the cache would answer is a repeat only beside other values.
        let threshold = self.thresholds.of_shapes;
        if query.is_given_the_cache() || self.is_in_application && !query.is_in_rake_task() {
            let identical = series
                .identical
                .get_or_insert_with(hash_of((sighting.values, self.writes)), || 0);
            *identical = identical.saturating_add(1);
            if *identical >= threshold && !bypasses_the_cache(sighting) {
                return None;
            }
        }
        series.add(sighting, self.writes);
        if series.size < threshold {
            return None;
        }
        let finding = hash_of((
            keys.place,
            sighting.outermost_line(),
            sighting.association(),
        ));
        let group = sighting
            .asker
            .as_ref()
            .and_then(|asker| asker.group.as_ref());
        series.hand_to(
            finding,
            &mut self.tallies,
            group.map_or(0, |it| it.list.size),
        )
    }
}

fn bypasses_the_cache(sighting: &Sighting) -> bool {
    let is_lock = sighting
        .statement
        .shape
        .to_ascii_uppercase()
        .contains("FOR UPDATE");
    is_lock || sighting.query.is_reload() || sighting.query.is_uncached()
}

/// The same for the lists that the same lines have made and loaded.
fn lines_of(group: &Group) -> u64 {
    let loading = group.list.load.own_frames.first().map(|frame| frame.id);
    let Origin::Relation { built, .. } = &group.list.origin else {
        return hash_of(loading);
    };
    hash_of((loading, Vec::from_iter(built.iter().map(|it| it.line.id))))
}

#[cfg(test)]
mod tests {
    use object_protocol_frames::testing::frames;

    use super::*;
    use crate::{Dialect, List, Load};

    const LOADING: &[&str] = &[
        "/gems/activerecord-7/lib/active_record/associations/association.rb:1 find_target",
        "app/views/index.erb:2",
        "/gems/actionpack-7/lib/action_controller/metal.rb:3 dispatch",
        "test/a_test.rb:4 test_it",
    ];
    const AUTHOR: Step = Step {
        name: 1,
        reflection: 1,
    };

    fn counter() -> Counter {
        Counter::new(
            Thresholds {
                of_lists: 2,
                of_shapes: 3,
            },
            true,
        )
    }

    fn sighting(lines: &[&str], values: u64, asker: Option<Asker>) -> Sighting {
        Sighting {
            query: Query::new(frames(lines).into(), false),
            statement: Arc::new(Statement::new("SELECT * FROM people", Dialect::Standard)),
            moment: Moment {
                number: 10,
                thread: 0,
            },
            database: 0,
            values,
            is_cached: false,
            asker,
        }
    }

    fn list(number: u64) -> Arc<Group> {
        Group::of(List {
            moment: Moment { number, thread: 0 },
            model: 0,
            size: 4,
            load: Load::new(&sighting(LOADING, 0, None).query, None),
            origin: Origin::Association {
                step: AUTHOR,
                address: 0,
                has_new_records: false,
            },
        })
    }

    fn load(counter: &mut Counter, group: &Arc<Group>, owner: u64) -> Option<Repeat> {
        let asker = Asker {
            step: AUTHOR,
            owner,
            group: Some(group.clone()),
        };
        counter.count(sighting(LOADING, owner, Some(asker)), [None; 2])
    }

    fn find(counter: &mut Counter, values: u64) -> Option<Repeat> {
        counter.count(sighting(&LOADING[1..], values, None), [None; 2])
    }

    #[test]
    fn two_records_of_one_list_are_a_repeat() {
        let (mut counter, list) = (counter(), list(1));
        assert!(load(&mut counter, &list, 1).is_none());
        assert!(load(&mut counter, &list, 2).is_some_and(|repeat| repeat.is_of_list));
    }

    #[test]
    fn one_record_twice_is_none() {
        let (mut counter, list) = (counter(), list(1));
        assert!(
            load(&mut counter, &list, 1)
                .or(load(&mut counter, &list, 1))
                .is_none()
        );
    }

    #[test]
    fn records_of_two_lists_are_none() {
        let mut counter = counter();
        assert!(
            load(&mut counter, &list(1), 1)
                .or(load(&mut counter, &list(2), 2))
                .is_none()
        );
    }

    #[test]
    fn a_repeat_comes_once_and_goes_on_counting() {
        let (mut counter, list) = (counter(), list(1));
        let repeats: Vec<Repeat> = (1..=4)
            .filter_map(|owner| load(&mut counter, &list, owner))
            .collect();
        assert_eq!(
            Vec::from_iter(repeats.iter().map(|it| it.counts().times)),
            [4]
        );
    }

    #[test]
    fn a_shape_is_a_repeat_from_three_on() {
        let mut counter = counter();
        assert_eq!(
            [1, 2, 3].map(|id| find(&mut counter, id).is_some()),
            [false, false, true]
        );
    }

    #[test]
    fn what_the_cache_would_answer_is_none() {
        let mut counter = counter();
        assert!((0..5).all(|_| find(&mut counter, 1).is_none()));
    }

    #[test]
    fn a_request_that_has_ended_is_forgotten() {
        let mut counter = counter();
        find(&mut counter, 1);
        find(&mut counter, 2);
        counter.forget_since(Moment {
            number: 5,
            thread: 0,
        });
        assert!(find(&mut counter, 3).is_none());
    }

    #[test]
    fn says_that_the_loop_writes() {
        let (mut counter, list) = (counter(), list(1));
        load(&mut counter, &list, 1);
        counter.note_write();
        assert!(load(&mut counter, &list, 2).is_some_and(|it| it.counts().writes_for_each()));
    }
}
