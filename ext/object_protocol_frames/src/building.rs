//! Finds the own line that is making one of ActiveRecord's relations.

use std::ops::ControlFlow;

use crate::frame::Frame;
use crate::known::active_record;
use crate::role::Role;

/// The line that has made a relation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Builder<'f> {
    pub line: &'f Frame,
    /// The own line that has called the method of that line, if no other library lies between.
    pub caller: Option<&'f Frame>,
    /// Whether a gem has made the relation for the line.
    pub is_through_gem: bool,
}

/// Is shown the frames one by one, nearest first, so that no more of the stack is read than it needs.
#[derive(Default)]
pub struct Search<'f> {
    pub found: Option<Builder<'f>>,
    /// The query method that has asked for the relation, if it is one that bounds an association.
    pub bound: Option<&'static str>,
    is_through_gem: bool,
    seen: usize,
}

/// No relation's maker is looked for further away.
const MOST_FRAMES: usize = 32;

impl<'f> Search<'f> {
    pub fn visit(&mut self, frame: &'f Frame) -> ControlFlow<()> {
        self.seen += 1;
        // The first frame is that of `spawn`.
        if self.seen == 2 {
            self.bound = active_record::BOUNDS
                .iter()
                .copied()
                .find(|it| frame.is_in_method(it));
        }
        match (frame.role, &mut self.found) {
            (Role::Own, None) => {
                self.found = Some(Builder {
                    line: frame,
                    caller: None,
                    is_through_gem: self.is_through_gem,
                });
            }
            (Role::Own, Some(found)) if !frame.is_same_method(found.line) => {
                found.caller = Some(frame);
                return ControlFlow::Break(());
            }
            (Role::ScopeRunner, _) => {
                self.found = None;
                self.is_through_gem = false;
            }
            (Role::OtherLibrary, None) => self.is_through_gem = true,
            (Role::Internal | Role::OtherLibrary, _) => return ControlFlow::Break(()),
            (Role::Own | Role::Passing, _) => {}
        }
        if self.seen < MOST_FRAMES {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::frames;

    const SPAWN: &str = "/gems/activerecord-7/lib/active_record/relation/spawn_methods.rb:9 spawn";
    const LIMIT: &str = "/gems/activerecord-7/lib/active_record/relation/query_methods.rb:5 limit";
    const ACTION: &str = "app/controllers/a.rb:7 index";

    fn search(lines: &[&str]) -> Search<'static> {
        let mut search = Search::default();
        let _ = frames(lines)
            .into_iter()
            .try_for_each(|frame| search.visit(frame));
        search
    }

    fn line_of(lines: &[&str]) -> Option<String> {
        search(lines).found.map(|found| found.line.to_string())
    }

    #[test]
    fn finds_the_nearest_own_line_and_its_caller() {
        let found = search(&[SPAWN, LIMIT, "app/models/b.rb:2 recent", ACTION]).found;
        assert_eq!(found.map(|it| it.line.line), Some(2));
        assert_eq!(found.and_then(|it| it.caller).map(|it| it.line), Some(7));
    }

    #[test]
    fn passes_over_the_body_of_a_scope() {
        let runner = "/gems/activerecord-7/lib/active_record/relation.rb:4 _exec_scope";
        let lines = [SPAWN, LIMIT, "app/models/b.rb:2", runner, ACTION];
        assert_eq!(line_of(&lines).as_deref(), Some("app/controllers/a.rb:7"));
    }

    #[test]
    fn finds_nothing_for_a_relation_of_an_association() {
        let inside = "/gems/activerecord-7/lib/active_record/associations/association.rb:4 scope";
        assert_eq!(line_of(&[SPAWN, LIMIT, inside, ACTION]), None);
    }

    #[test]
    fn says_that_a_gem_lies_between() {
        let found = search(&[SPAWN, LIMIT, "/gems/pager-1/lib/pager.rb:3 page", ACTION]).found;
        assert!(found.is_some_and(|it| it.is_through_gem));
    }

    #[test]
    fn notes_a_limit() {
        assert_eq!(search(&[SPAWN, LIMIT, ACTION]).bound, Some("limit"));
    }
}
