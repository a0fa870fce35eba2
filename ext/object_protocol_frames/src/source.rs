//! What is known of one file.

use crate::known::List;

/// Whose a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Project,
    Test,
    TestTool,
    Gem,
    /// Ruby's library, and this gem.
    Ruby,
}

#[derive(Debug)]
pub struct Source {
    pub kind: Kind,
    /// For showing. It is relative to the project, or begins with the name of a library.
    pub path: String,
    pub library: Option<String>,
    /// For reading. Ruby's own files have none.
    pub file: Option<Vec<u8>>,
    /// The path as Ruby has it.
    pub rubys_path: Vec<u8>,
    /// Whether it is not installed, which holds for a gem's checkout too.
    pub is_users: bool,
    /// Whether it is one of this gem's files.
    pub is_ours: bool,
}

impl Source {
    /// Whether it is the project's or a test's.
    pub fn is_own(&self) -> bool {
        matches!(self.kind, Kind::Project | Kind::Test)
    }

    pub(crate) fn is_of(&self, libraries: List) -> bool {
        self.library
            .as_deref()
            .is_some_and(|library| libraries.contains(&library))
    }
}
