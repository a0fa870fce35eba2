//! The project's lines by which a query came. Every list here is nearest first.

use crate::frame::Frame;
use crate::known;
use crate::paths::ends_with_any;

const ROUTE_LENGTH: usize = 5;

/// Shortens the lines, so that each level of a recursion has the same.
pub fn shortened<'f>(own: impl Iterator<Item = &'f Frame>) -> Vec<&'f Frame> {
    let mut route: Vec<&Frame> = Vec::new();
    for frame in own {
        match route.iter().position(|nearer| is_recursion(nearer, frame)) {
            Some(again) => route.truncate(again + 1),
            None => route.push(frame),
        }
    }
    route.truncate(ROUTE_LENGTH);
    route
}

/// Outside a method or a template, one file may hold many unrelated blocks.
fn is_recursion(nearer: &Frame, frame: &Frame) -> bool {
    let is_one_piece =
        || frame.method_name.is_some() || ends_with_any(frame.path(), known::TEMPLATE_ENDINGS);
    nearer == frame || nearer.is_same_method(frame) && is_one_piece()
}

/// Whether a line has led back to itself. Two frames in a row may be a call and its block.
pub fn is_recursive(own: &[&Frame]) -> bool {
    let mut seen = Vec::new();
    for run in own.chunk_by(|nearer, further| nearer == further) {
        if run.len() > 2 || seen.contains(&run[0]) {
            return true;
        }
        seen.push(run[0]);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{frames, shown};

    #[test]
    fn each_level_of_a_recursion_has_one_route() {
        let deep = frames(&[
            "a.rb:2 walk",
            "a.rb:9 each",
            "a.rb:3 walk",
            "a.rb:9 each",
            "a.rb:3 walk",
            "b.rb:1",
        ]);
        assert!(is_recursive(&deep));
        assert_eq!(shown(shortened(deep.into_iter())), "a.rb:2 b.rb:1");
    }

    #[test]
    fn blocks_outside_a_method_are_unrelated() {
        let blocks = frames(&["web.rb:2", "web.rb:7", "web.rb:7"]);
        assert!(!is_recursive(&blocks));
        assert_eq!(shown(shortened(blocks.into_iter())), "web.rb:2 web.rb:7");
    }
}
