//! The project that judges files, and the frames that it has made.

use std::sync::Arc;

use object_protocol_frames::{self as frames, Frame, Libraries, Source};

use crate::vm::{Held, Obj, Root, Shared, marks, ruby_class};

pub struct Project {
    pub files: Shared<frames::Project>,
    /// By the number of the place. A frame lasts for the life of the process, as its place does.
    frames: Shared<Vec<Option<&'static Frame>>>,
}

marks!(Project { ; files, frames });
ruby_class!(Project, "Project");

static CURRENT: Root<Option<Held<Project>>> = Root::new(None);

/// `None` only while the gem is loading. Reads only.
pub fn current() -> Option<Held<Project>> {
    CURRENT.with(|current| *current)
}

pub fn set_current(project: Held<Project>) {
    // Another thread may still be asking the one before. A process has only two or three.
    project.object.keep_forever();
    CURRENT.with(|current| *current = Some(project));
}

impl Project {
    pub fn new(files: frames::Project) -> Self {
        Self {
            files: Shared::new(files),
            frames: Shared::default(),
        }
    }

    /// Every file and frame is judged afresh after this.
    pub fn set_libraries(&self, libraries: Libraries) {
        self.files.with(|files| files.set_libraries(libraries));
        self.frames.with(Vec::clear);
    }

    /// Reads only.
    pub fn source_of(&self, path: Obj) -> Arc<Source> {
        path.with_bytes(|path| self.files.with(|files| files.source_of(path)))
    }

    /// Reads only.
    #[inline]
    pub fn known_frame(&self, id: u32) -> Option<&'static Frame> {
        self.frames.with(|frames| *frames.get(id as usize)?)
    }

    /// Keeps the frame, unless another thread has just made the same one.
    pub fn keep_frame(&self, frame: Frame) -> &'static Frame {
        let index = frame.id as usize;
        self.frames.with(|frames| {
            if frames.len() <= index {
                frames.resize(index + 1, None);
            }
            *frames[index].get_or_insert_with(|| Box::leak(Box::new(frame)))
        })
    }
}
