//! A project in `/shop`, and stacks that are written as text.

use crate::{Frame, Installation, Libraries, Project, Stack};

pub fn project() -> Project {
    let installation = Installation {
        rubys_folders: vec![b"/ruby".to_vec()],
        ..Installation::default()
    };
    let mut project = Project::new(b"/shop", b"/shop", b"/ours/object_protocol");
    project.set_libraries(Libraries::new(installation));
    project
}

/// Each line is `path:line`, or `path:line method`.
pub fn frames(lines: &[&str]) -> Vec<&'static Frame> {
    let mut project = project();
    let mut frames: Vec<&Frame> = Vec::new();
    for text in lines {
        let id = lines.iter().position(|other| other == text).unwrap_or(0) as u32;
        let mut parts = text.split([':', ' ']);
        let source = project.source_of(parts.next().unwrap_or("").as_bytes());
        let line = parts.next().and_then(|line| line.parse().ok()).unwrap_or(0);
        frames.push(Box::leak(Box::new(Frame::new(
            id,
            source,
            line,
            parts.next(),
        ))));
    }
    frames
}

pub fn stack<'a, 'f>(frames: &'a [&'f Frame]) -> Stack<'a, 'f> {
    Stack {
        frames,
        is_from_script: false,
    }
}

pub fn shown<'f>(frames: impl IntoIterator<Item = &'f Frame>) -> String {
    let lines: Vec<String> = frames.into_iter().map(Frame::to_string).collect();
    lines.join(" ")
}
