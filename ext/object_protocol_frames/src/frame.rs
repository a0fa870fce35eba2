//! One line of a call stack.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use crate::files::read_line;
use crate::known::{self, Method};
use crate::mark::Mark;
use crate::role::Role;
use crate::source::{Kind, Source};
use crate::text::clean;
use crate::yielding::passes_block_on;

/// A hash of a frame's path and method. A block has that of the method which it is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MethodKey(u64);

/// Two frames are equal if their ids are.
#[derive(Debug)]
pub struct Frame {
    /// The caller's number for this line of this method.
    pub id: u32,
    pub source: Arc<Source>,
    pub line: u32,
    pub method_name: Option<String>,
    pub method_key: MethodKey,
    pub(crate) mark: Mark,
    pub(crate) role: Role,
    /// Whether it is test code, or what it calls is.
    pub(crate) begins_test: bool,
    /// Whether it only takes a test's call on to other code.
    pub(crate) serves_test: bool,
    passes_block_on: OnceLock<bool>,
}

impl Frame {
    pub fn new(id: u32, source: Arc<Source>, line: u32, method_name: Option<&str>) -> Self {
        let method_name = method_name.map(|name| clean(name.as_bytes()).into_owned());
        let method_name = method_name.filter(|name| !is_of_template(name));
        let mut hasher = DefaultHasher::new();
        (&source.path, &method_name).hash(&mut hasher);
        let is_tool = source.kind == Kind::TestTool;
        let is_runner = is_tool && source.is_of(known::RUNNERS);
        let is_unit = source.is_ours && method_name.as_deref() == Some("unit");
        let is_our_code = source.is_ours && source.kind == Kind::Ruby;
        Self {
            id,
            line,
            method_key: MethodKey(hasher.finish()),
            mark: Mark::of(&source, method_name.as_deref()),
            role: Role::of(&source, method_name.as_deref()),
            begins_test: source.kind == Kind::Test || is_runner || is_unit,
            serves_test: is_tool || is_our_code || source.is_of(known::DATA_LIBRARIES),
            passes_block_on: OnceLock::new(),
            method_name,
            source,
        }
    }

    pub fn kind(&self) -> Kind {
        self.source.kind
    }

    pub fn path(&self) -> &str {
        &self.source.path
    }

    pub fn library(&self) -> Option<&str> {
        self.source.library.as_deref()
    }

    /// Whether it is the project's or a test's.
    pub fn is_own(&self) -> bool {
        self.mark == Mark::Own
    }

    pub fn is_in_method(&self, name: &str) -> bool {
        self.method_name.as_deref() == Some(name)
    }

    pub(crate) fn is_any_of(&self, methods: &[Method]) -> bool {
        let name = self.method_name.as_deref();
        methods.iter().any(|method| method.is(self.path(), name))
    }

    /// True too for a block and the method that it is written in.
    pub fn is_same_method(&self, other: &Self) -> bool {
        self.method_key == other.method_key
    }

    /// Whether the line only runs the block which its method was given. The file is read once.
    pub(crate) fn passes_block_on(&self) -> bool {
        *self.passes_block_on.get_or_init(|| {
            let file = self.source.file.as_deref();
            let text = file.and_then(|file| read_line(file, self.line));
            text.is_some_and(|text| passes_block_on(&text))
        })
    }
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.path(), self.line)
    }
}

/// Rails names a template's method after two numbers that differ from run to run, as in
/// `_app_views_index_html_erb__123_456`.
fn is_of_template(method_name: &str) -> bool {
    let stem = without_number(method_name).and_then(without_number);
    stem.is_some_and(|stem| stem.starts_with('_'))
}

fn without_number(name: &str) -> Option<&str> {
    let (stem, number) = name.rsplit_once('_')?;
    let is_number = !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit());
    is_number.then_some(stem)
}

#[cfg(test)]
mod tests {
    use crate::testing::frames;

    #[test]
    fn a_template_has_no_method() {
        let found = frames(&["a.erb:1 _a_erb__12_34", "a.rb:1 step_1_2", "a.rb:2 _1_2"]);
        let names: Vec<_> = found.iter().map(|it| it.method_name.as_deref()).collect();
        assert_eq!(names, [None, Some("step_1_2"), Some("_1_2")]);
    }
}
