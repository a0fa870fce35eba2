//! Finds the test on a stack, and the call that the test has made.

use crate::frame::Frame;
use crate::known;
use crate::paths::{contains_any, is_within_any};
use crate::source::Kind;

/// A position is an index into the frames.
#[derive(Clone, Copy)]
pub struct Stack<'a, 'f> {
    /// Nearest first.
    pub frames: &'a [&'f Frame],
    /// Whether the outermost frame is in the file that Ruby was started with.
    pub is_from_script: bool,
}

impl<'f> Stack<'_, 'f> {
    /// The position of the nearest frame of test code. A script counts as a runner.
    /// `None` on a thread that no test code has started.
    pub fn test_position(self) -> Option<usize> {
        match self.frames.iter().position(|frame| frame.begins_test) {
            Some(position) if self.frames[position].kind() == Kind::Test => Some(position),
            Some(runner) => Some(self.end_of_body(runner)),
            None if self.is_from_script => Some(self.end_of_body(self.frames.len())),
            None => None,
        }
    }

    /// The position of the frame by which the test has entered other code, past any test tools. With no
    /// test on the stack, it is the project's outermost frame. `None` if the test has sent the message itself.
    pub fn entry_position(self) -> Option<usize> {
        match self.test_position() {
            Some(test) => self.frames[..test]
                .iter()
                .rposition(|frame| !frame.serves_test),
            None => self.frames.iter().rposition(|frame| frame.is_own()),
        }
    }

    /// The position of the call whose value the test gets. Under `Club.create!` that is `create!`, and
    /// not the callback by which Rails has entered the project's code.
    pub fn handover_position(self) -> Option<usize> {
        let test = self.test_position()?;
        let entry = self.entry_position()?;
        let keeper = (entry + 1..test).rfind(|&position| keeps_values(self.frames[position]));
        Some(keeper.unwrap_or(entry))
    }

    pub fn outermost_own(self) -> Option<&'f Frame> {
        self.frames.iter().copied().rfind(|frame| frame.is_own())
    }

    /// Whether a test tool has sent the message for itself, and not to pass it on as a mock does.
    pub fn is_sent_by_test_tool(self) -> bool {
        let is_sender = |frame: &&&Frame| frame.kind() != Kind::Ruby && !is_mocking(frame);
        let sender = self.frames.iter().find(is_sender);
        sender.is_some_and(|frame| frame.kind() == Kind::TestTool)
    }

    /// Whether a test tool lies nearer than any own line, as when Rails loads fixtures.
    pub fn is_under_test_tool(self) -> bool {
        let mut nearer = self.frames.iter().take_while(|frame| !frame.is_own());
        nearer.any(|frame| {
            frame.kind() == Kind::TestTool && !is_mocking(frame) && !is_running_a_request(frame)
        })
    }

    /// Whether the nearest own line is the project's, and is not the body of a test.
    pub fn is_sent_by_project(self) -> bool {
        let Some(nearest) = self.frames.iter().position(|frame| frame.is_own()) else {
            return false;
        };
        self.frames[nearest].kind() == Kind::Project && self.test_position() != Some(nearest)
    }

    /// The body is the first own frame that the runner has called. It ends with its last block.
    fn end_of_body(self, runner: usize) -> usize {
        let Some(body) = self.frames[..runner]
            .iter()
            .rposition(|frame| frame.is_own())
        else {
            return runner;
        };
        let mut end = body;
        for (position, frame) in self.frames[..body].iter().enumerate().rev() {
            if !frame.is_same_method(self.frames[body]) && !frame.serves_test {
                break;
            }
            if frame.is_own() {
                end = position;
            }
        }
        end
    }
}

fn keeps_values(frame: &Frame) -> bool {
    frame.kind() == Kind::Gem && !contains_any(frame.path(), known::FORWARDING_FILES)
}

/// A test tool that sends a request has the application's code beneath it, if only a gem's part.
fn is_running_a_request(frame: &Frame) -> bool {
    contains_any(frame.path(), known::REQUESTING_FILES)
}

fn is_mocking(frame: &Frame) -> bool {
    contains_any(frame.path(), known::MOCKING_FILES)
        || is_within_any(frame.path(), known::MOCKING_GEMS)
}

#[cfg(test)]
mod tests {
    use crate::testing::{frames, stack};

    #[test]
    fn the_entry_lies_past_the_tests_own_loop() {
        let frames = frames(&[
            "app/order.rb:2 price",
            "app/order.rb:5 total",
            "/gems/activerecord-8/lib/relation/delegation.rb:1 map",
            "spec/order_spec.rb:3",
        ]);
        assert_eq!(stack(&frames).test_position(), Some(3));
        assert_eq!(stack(&frames).entry_position(), Some(1));
        assert_eq!(stack(&frames).handover_position(), Some(1));
        assert!(stack(&frames).is_sent_by_project());
    }

    #[test]
    fn what_a_runner_calls_is_a_test_with_all_its_blocks() {
        let frames = frames(&[
            "checks.rb:3 test_total",
            "/gems/minitest-5/lib/minitest/assertions.rb:1 assert_raises",
            "checks.rb:2 test_total",
            "/gems/minitest-5/lib/minitest/test.rb:1 run",
        ]);
        assert_eq!(stack(&frames).test_position(), Some(0));
        assert_eq!(stack(&frames).entry_position(), None);
        assert!(!stack(&frames).is_sent_by_project());
    }

    #[test]
    fn only_a_script_is_a_test_without_a_runner() {
        let frames = frames(&["app/order.rb:2 price", "run.rb:1"]);
        let mut stack = stack(&frames);
        assert_eq!(
            (stack.test_position(), stack.entry_position()),
            (None, Some(1))
        );
        stack.is_from_script = true;
        assert_eq!(
            (stack.test_position(), stack.entry_position()),
            (Some(1), Some(0))
        );
    }

    #[test]
    fn a_callback_hands_nothing_to_the_test() {
        let frames = frames(&[
            "app/club.rb:2 welcome",
            "/gems/activerecord-8/lib/persistence.rb:1 create!",
            "spec/club_spec.rb:3",
        ]);
        assert_eq!(stack(&frames).handover_position(), Some(1));
    }

    #[test]
    fn a_mock_sends_nothing_for_itself() {
        let by = |file| stack(&frames(&[file, "app/a.rb:1"])).is_sent_by_test_tool();
        assert!(by("/gems/capybara-3/lib/a.rb:1"));
        assert!(!by("/gems/webmock-3/lib/a.rb:1"));
    }
}
