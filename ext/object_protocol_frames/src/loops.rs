//! The loops around a query, and whether Rails has sent it as a chore of its own.

use crate::frame::Frame;
use crate::known::{self, Method, active_record};
use crate::paths::contains_any;
use crate::source::Kind;

/// Work for which Rails sends queries that a project can hardly avoid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chore {
    Validating,
    Destroying,
    Touching,
    Storing,
}

/// Whether one of Ruby's own methods of this name is a loop.
pub fn is_iterator(method_name: &str) -> bool {
    known::ITERATORS.contains(&method_name)
}

/// The part of a stack that lies within one request, job or call from a test.
pub struct Loops<'a, 'f> {
    /// Nearest first.
    pub frames: &'a [&'f Frame],
    /// The positions of the frames that have called one of Ruby's iterators, nearest first.
    pub iterations: &'a [usize],
}

impl<'f> Loops<'_, 'f> {
    /// The own lines that loop, or that have a library loop for them. The innermost comes first.
    pub fn own(&self) -> Vec<&'f Frame> {
        let positions = self
            .iterations
            .iter()
            .filter_map(|&it| self.own_position(it));
        let mut lines: Vec<&Frame> = positions.map(|position| self.frames[position]).collect();
        lines.dedup();
        lines
    }

    pub fn chore(&self) -> Option<Chore> {
        let chores = [
            (active_record::VALIDATING, Chore::Validating),
            (active_record::DESTROYING, Chore::Destroying),
            (active_record::TOUCHING, Chore::Touching),
        ];
        for (methods, chore) in chores {
            if self.position_of(methods).is_some() {
                return Some(chore);
            }
        }
        let storing = self.position_of(active_record::STORING)?;
        let mut own_loops = self
            .iterations
            .iter()
            .filter_map(|&it| self.own_position(it));
        let has_own_loop_inside = own_loops.any(|position| position < storing);
        (!has_own_loop_inside).then_some(Chore::Storing)
    }

    fn own_position(&self, iteration: usize) -> Option<usize> {
        let outwards = self.frames.get(iteration..)?;
        let own = outwards.iter().position(|frame| frame.is_own())?;
        let between = &outwards[..own];
        let only_forwards = |frame: &&Frame| {
            frame.kind() == Kind::Ruby || contains_any(frame.path(), known::FORWARDING_FILES)
        };
        let looping = between.iter().find(|frame| !only_forwards(frame));
        let is_for_the_line =
            looping.is_none_or(|it| contains_any(it.path(), known::LOOPING_FILES));
        is_for_the_line.then_some(iteration + own)
    }

    fn position_of(&self, methods: &[Method]) -> Option<usize> {
        self.frames
            .iter()
            .position(|frame| frame.is_any_of(methods))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{frames, shown};

    const EACH: &str = "/gems/activerecord-7/lib/active_record/relation/delegation.rb:9 each";
    const CALLBACKS: &str = "/gems/activesupport-7/lib/active_support/callbacks.rb:5 invoke";
    const SAVE: &str = "/gems/activerecord-7/lib/active_record/transactions.rb:3 with_transaction_returning_status";

    fn ask<T>(lines: &[&str], iterations: &[usize], question: fn(&Loops<'_, 'static>) -> T) -> T {
        question(&Loops {
            frames: &frames(lines),
            iterations,
        })
    }

    #[test]
    fn a_relation_loops_for_its_caller() {
        let loops = ask(&["app/a.rb:3 run", EACH, "app/a.rb:2 run"], &[1], |it| {
            it.own()
        });
        assert_eq!(shown(loops), "app/a.rb:2");
    }

    #[test]
    fn a_chain_of_callbacks_is_no_own_loop() {
        assert!(
            ask(
                &["app/a.rb:3 hook", CALLBACKS, "app/b.rb:2 run"],
                &[1],
                |it| it.own()
            )
            .is_empty()
        );
    }

    #[test]
    fn storing_is_a_chore() {
        let lines = ["app/a.rb:3 hook", CALLBACKS, SAVE, "app/b.rb:2 run"];
        assert_eq!(ask(&lines, &[1, 3], |it| it.chore()), Some(Chore::Storing));
    }

    #[test]
    fn an_own_loop_in_a_callback_is_no_chore() {
        let lines = ["app/a.rb:3 hook", CALLBACKS, SAVE, "app/b.rb:2 run"];
        assert_eq!(ask(&lines, &[0, 1], |it| it.chore()), None);
    }
}
