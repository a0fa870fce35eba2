//! What the stack of one `SELECT` says of it.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;

use crate::frame::Frame;
use crate::known::{self, List, active_record};
use crate::loops::Loops;
use crate::mark::Mark;
use crate::paths::contains_any;
use crate::role::Role;
use crate::route;
use crate::stack::Stack;

/// How a query reads an association.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Loads,
    /// It asks what the association would know if it were loaded, such as its size.
    Asks,
}

#[derive(Clone)]
pub struct Query<'f> {
    /// Nearest first.
    frames: Arc<[&'f Frame]>,
    /// How many frames lie between the query and the nearest own line.
    library_count: usize,
    work_position: Option<usize>,
    /// Of a plain job, unless a request or another job runs inside it.
    job_position: Option<usize>,
    outer_position: Option<usize>,
    entry_position: Option<usize>,
    has_test: bool,
}

impl<'f> Query<'f> {
    /// The arguments are the fields of a [`Stack`].
    pub fn new(frames: Arc<[&'f Frame]>, is_from_script: bool) -> Self {
        let stack = Stack {
            frames: &frames,
            is_from_script,
        };
        let position_of = |mark| frames.iter().position(|frame| frame.mark == mark);
        let work_position = position_of(Mark::Work);
        let is_innermost = |job: &usize| work_position.is_none_or(|work| *job < work);
        let job_position = position_of(Mark::PlainJob).filter(is_innermost);
        let entry_position = stack.entry_position();
        Self {
            library_count: position_of(Mark::Own).unwrap_or(frames.len()),
            work_position,
            job_position,
            outer_position: work_position.or(entry_position).or(job_position),
            entry_position,
            has_test: stack.test_position().is_some(),
            frames,
        }
    }

    /// Where the request, the job or the call from a test begins. `None` for a query that a test sends itself.
    pub fn scope_position(&self) -> Option<usize> {
        self.job_position.or(self.outer_position)
    }

    /// The same, but past a plain job. A finding's via is looked for inside it, and todo files have the via.
    pub fn outer_position(&self) -> Option<usize> {
        self.outer_position
    }

    /// The position of the frame by which a test has entered other code.
    pub fn entry_position(&self) -> Option<usize> {
        self.entry_position
    }

    /// False on a thread or a fiber that the test has not itself started.
    pub fn has_test(&self) -> bool {
        self.has_test
    }

    pub fn is_by_test(&self) -> bool {
        self.has_test && self.scope_position().is_none()
    }

    /// The frame at a position, and how many frames that has from the bottom, itself included.
    pub fn frame_and_depth(&self, position: usize) -> Option<(&'f Frame, usize)> {
        Some((self.frames.get(position)?, self.frames.len() - position))
    }

    /// A number for the method that runs at this position, and the lines that have called it.
    /// Two calls of it from the same lines have the same number.
    pub fn way_to(&self, position: Option<usize>) -> u64 {
        let mut hasher = FxHasher::default();
        let outwards = position.and_then(|it| self.frames.get(it..));
        if let Some((frame, callers)) = outwards.and_then(<[_]>::split_first) {
            frame.method_key.hash(&mut hasher);
            for caller in callers {
                caller.id.hash(&mut hasher);
            }
        }
        hasher.finish()
    }

    /// The outermost own line that a finding's via may be.
    pub fn outermost_line(&self) -> Option<&'f Frame> {
        let inside = self.frames.get(..=self.outer_position?)?;
        inside.iter().copied().rfind(|frame| frame.is_own())
    }

    /// `iterations` are as [`Loops`] has them.
    pub fn loops<'a>(&'a self, iterations: &'a [usize]) -> Loops<'a, 'f> {
        let end = self
            .scope_position()
            .map_or(self.frames.len(), |position| position + 1);
        Loops {
            frames: &self.frames[..end],
            iterations,
        }
    }

    /// The nearest frame of the project or a test.
    pub fn line(&self) -> Option<&'f Frame> {
        self.frames.get(self.library_count).copied()
    }

    /// All the own lines by which it came, nearest first.
    pub fn own_frames(&self) -> impl Iterator<Item = &'f Frame> {
        let end = self
            .scope_position()
            .map_or(usize::MAX, |position| position + 1);
        self.frames
            .iter()
            .copied()
            .take(end)
            .filter(|frame| frame.is_own())
    }

    /// The nearest of those. Each level of a recursion has the same.
    pub fn route(&self) -> Vec<&'f Frame> {
        route::shortened(self.own_frames())
    }

    pub fn is_recursive(&self) -> bool {
        route::is_recursive(&Vec::from_iter(self.own_frames()))
    }

    /// Whether it is counted within an action, or within a job of ActiveJob.
    pub fn is_in_action_or_active_job(&self) -> bool {
        let scope = self.scope_position().and_then(|it| self.frames.get(it));
        scope.is_some_and(|frame| frame.is_any_of(&[known::REQUEST, known::ACTIVE_JOB]))
    }

    pub fn is_in_request(&self) -> bool {
        self.frames
            .iter()
            .any(|frame| frame.is_any_of(&[known::REQUEST]))
    }

    pub fn is_in_request_or_job(&self) -> bool {
        self.work_position.is_some() || self.job_position.is_some()
    }

    /// In a request, or in a job for which Rails turns the query cache on.
    pub fn is_given_the_cache(&self) -> bool {
        self.work_position.is_some()
    }

    pub fn is_in_rake_task(&self) -> bool {
        let outer = self
            .outer_position
            .and_then(|position| self.frames.get(position));
        outer.is_some_and(|frame| frame.library() == Some(known::TASK_RUNNER))
    }

    pub fn is_from_factory(&self) -> bool {
        !self.is_in_request_or_job() && has_mark(&self.frames, Mark::Factory)
    }

    pub fn is_uncached(&self) -> bool {
        has_mark(&self.frames, Mark::Uncached)
    }

    /// Whether a GraphQL field or a serializer may be anywhere on the stack.
    pub fn is_under_serializer(&self) -> bool {
        let mut paths = self
            .frames
            .iter()
            .map(|frame| frame.path().to_ascii_lowercase());
        paths.any(|path| contains_any(&path, known::SERIALIZERS))
    }

    pub fn is_preload(&self) -> bool {
        has_mark(self.library_frames(), Mark::Preloader)
    }

    pub fn is_of_association(&self) -> bool {
        has_mark(self.library_frames(), Mark::Association)
    }

    /// `None` unless loading the association beforehand would have spared the query.
    pub fn reading(&self) -> Option<Reading> {
        if !self.is_of_association() || self.is_reload() {
            return None;
        }
        let passes = |methods| self.library_frames().iter().any(|it| it.is_any_of(methods));
        if passes(&[active_record::FIND_TARGET]) {
            return Some(Reading::Loads);
        }
        passes(active_record::ANSWERED_WHEN_LOADED).then_some(Reading::Asks)
    }

    /// Whether a library other than Rails' own for data lies between the own line and the query.
    pub fn is_through_gem(&self) -> bool {
        self.library_frames()
            .iter()
            .any(|frame| frame.role == Role::OtherLibrary)
    }

    /// A query in the block of `find_each` is no batch.
    pub fn is_batch(&self) -> bool {
        has_mark(self.library_frames(), Mark::Batches) && !self.is_of_association()
    }

    /// Whether it was counted when `load_async` was called.
    pub fn is_awaited(&self) -> bool {
        has_mark(self.library_frames(), Mark::Future) && self.calls(active_record::AWAIT)
    }

    /// Rails' own readers call a `reload` too, so it must be the one that the project has called.
    pub fn is_reload(&self) -> bool {
        let called = self.library_frames().last();
        called.is_some_and(|frame| frame.is_in_method(active_record::RELOAD))
            || self.calls(active_record::RELOAD_ASSOCIATION)
    }

    pub fn is_of_uniqueness(&self) -> bool {
        self.passes(active_record::UNIQUENESS)
    }

    /// As opposed to a count or some columns.
    pub fn loads_records(&self) -> bool {
        !self.calls_any(active_record::READERS_OF_VALUES)
    }

    /// With a block, `find` loads the whole association instead.
    pub fn is_find(&self) -> bool {
        self.calls_any(active_record::FINDERS) && !self.calls(active_record::LOAD_ASSOCIATION)
    }

    /// Whether it loads many records at once.
    pub fn is_list(&self) -> bool {
        if !self.loads_records() || self.passes(active_record::SINGULAR_ASSOCIATION) {
            return false;
        }
        self.calls(active_record::FIND_SEVERAL) || !self.calls_any(active_record::LOADERS_OF_ONE)
    }

    /// Whether a library's method of this name lies between the project's line and the query.
    pub fn calls(&self, name: &str) -> bool {
        self.library_frames()
            .iter()
            .any(|frame| frame.is_in_method(name))
    }

    fn calls_any(&self, names: List) -> bool {
        names.iter().any(|name| self.calls(name))
    }

    fn passes(&self, file: &str) -> bool {
        self.library_frames()
            .iter()
            .any(|frame| frame.path().contains(file))
    }

    fn library_frames(&self) -> &[&'f Frame] {
        &self.frames[..self.library_count]
    }
}

fn has_mark(frames: &[&Frame], mark: Mark) -> bool {
    frames.iter().any(|frame| frame.mark == mark)
}

#[cfg(test)]
mod tests {
    use super::Query;
    use crate::testing::{frames, shown};

    fn query(lines: &[&str]) -> Query<'static> {
        Query::new(frames(lines).into(), false)
    }

    #[test]
    fn a_request_is_the_scope_and_ends_the_route() {
        let query = query(&[
            "/gems/activerecord-8/lib/active_record/associations/singular_association.rb:1 reader",
            "app/orders_controller.rb:2 index",
            "/gems/actionpack-8/lib/action_controller/metal.rb:1 dispatch",
            "app/middleware.rb:1 call",
            "spec/orders_spec.rb:1",
        ]);
        assert_eq!(query.scope_position(), Some(2));
        assert_eq!(shown(query.route()), "app/orders_controller.rb:2");
        assert!(query.is_of_association() && query.is_given_the_cache() && !query.is_list());
    }

    #[test]
    fn a_plain_job_is_the_scope_but_has_no_cache() {
        let query = query(&[
            "app/job.rb:2 perform",
            "/gems/resque-2/lib/resque/job.rb:1 perform",
            "app/order.rb:1 ship",
            "spec/order_spec.rb:1",
        ]);
        assert_eq!(
            (query.scope_position(), query.outer_position()),
            (Some(1), Some(2))
        );
        assert!(query.is_in_request_or_job() && !query.is_given_the_cache());
    }

    #[test]
    fn only_the_frames_above_the_projects_line_say_what_kind_it_is() {
        let batches = "/gems/activerecord-8/lib/active_record/relation/batches.rb:1 find_each";
        assert!(query(&[batches, "app/a.rb:1"]).is_batch());
        assert!(!query(&["app/a.rb:2", batches, "app/a.rb:1"]).is_batch());
    }

    #[test]
    fn a_tests_own_query_has_no_scope() {
        let query = query(&["/gems/factory_bot-6/lib/a.rb:1 create", "spec/a_spec.rb:1"]);
        assert_eq!(query.scope_position(), None);
        assert!(query.is_from_factory());
    }
}
