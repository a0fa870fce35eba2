//! Says whose a file is, and gives it a path that is the same on every machine.
//!
//! A path is judged as [`clean`] shows it, so that it may have any bytes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::files::real_path;
use crate::known;
use crate::libraries::{Libraries, Membership, checkout_with};
use crate::paths::{self, after_any, contains_any, ends_with_any, starts_with_any, tails, within};
use crate::source::{Kind, Source};
use crate::text::clean;

pub struct Project {
    root: String,
    start: Vec<u8>,
    our_folder: String,
    libraries: Libraries,
    sources: FxHashMap<Vec<u8>, Arc<Source>>,
    machinery: FxHashMap<Vec<u8>, bool>,
}

impl Project {
    /// Ruby gives some files a path that is relative to `start`, the folder in which it began.
    /// `our_folder` is this gem's `lib/object_protocol`.
    pub fn new(root: &[u8], start: &[u8], our_folder: &[u8]) -> Self {
        Self {
            root: clean(root).into_owned(),
            start: start.to_vec(),
            our_folder: clean(our_folder).into_owned(),
            libraries: Libraries::default(),
            sources: FxHashMap::default(),
            machinery: FxHashMap::default(),
        }
    }

    /// Every file is judged afresh after this.
    pub fn set_libraries(&mut self, libraries: Libraries) {
        self.libraries = libraries;
        self.sources.clear();
    }

    /// Each file is judged only once.
    pub fn source_of(&mut self, rubys_path: &[u8]) -> Arc<Source> {
        if let Some(known) = self.sources.get(rubys_path) {
            return known.clone();
        }
        let source = Arc::new(self.judge(rubys_path));
        self.sources.insert(rubys_path.to_vec(), source.clone());
        source
    }

    pub fn is_rubys_file(&self, path: &[u8]) -> bool {
        self.libraries.is_rubys(&clean(path))
    }

    /// Whether it is one of this gem's files.
    pub fn is_our_file(&self, path: &[u8]) -> bool {
        self.is_ours(&clean(path))
    }

    /// Whether an error's backtrace should begin past it. Each line of a protocol asks this of
    /// several files, so the answers are kept.
    pub fn is_machinery(&mut self, rubys_path: &[u8]) -> bool {
        if let Some(&known) = self.machinery.get(rubys_path) {
            return known;
        }
        let path = clean(rubys_path);
        let answer =
            self.is_ours(&path) || path.starts_with("<internal:") || is_of_framework(&path);
        self.machinery.insert(rubys_path.to_vec(), answer);
        answer
    }

    /// Whether a `method_missing` that is written there may take any message.
    pub fn may_make_doubles(&mut self, path: &[u8]) -> bool {
        self.source_of(path).is_users || contains_any(&clean(path), known::MAKERS_OF_DOUBLES)
    }

    fn is_ours(&self, path: &str) -> bool {
        let rest = path.strip_prefix(&self.our_folder);
        rest.is_some_and(|rest| rest.starts_with('/') || rest == ".rb") || is_preload(path)
    }

    fn judge(&self, rubys_path: &[u8]) -> Source {
        let path = clean(rubys_path);
        let is_ours = self.is_ours(&path);
        // Such as `(irb)` and `(eval)`.
        let has_no_file = path.starts_with('(');
        if !is_ours && !has_no_file && !self.libraries.is_rubys(&path) {
            return self.judge_file(rubys_path);
        }
        Source {
            kind: Kind::Ruby,
            is_users: has_no_file && !path.starts_with("(eval"),
            path: path.into_owned(),
            library: None,
            file: None,
            rubys_path: rubys_path.to_vec(),
            is_ours,
        }
    }

    fn judge_file(&self, rubys_path: &[u8]) -> Source {
        let file = self.file_for(rubys_path);
        let whole = clean(&file).into_owned();
        let inside = within(&whole, &self.root);
        // Teams run Rails from a checkout, which is a library unless it is the project.
        let is_rails = inside.is_none() && is_of_rails(&whole);
        let is_users =
            !is_rails && !is_of_framework(&whole) && !self.libraries.is_installed(&whole);
        let membership = if inside.is_some() && is_users {
            None
        } else {
            self.library_with(&whole, is_users)
        };
        let path = match &membership {
            Some(found) => format!("{}/{}", found.library, found.path),
            None => inside.unwrap_or(&whole).to_owned(),
        };
        let library = membership.map(|found| found.library);
        let kind = match &library {
            Some(library) if is_test_tool(library, &whole) => Kind::TestTool,
            Some(_) => Kind::Gem,
            None if is_in_test_folder(&path) || is_test_file(&path) => Kind::Test,
            None => Kind::Project,
        };
        Source {
            kind,
            is_ours: self.is_ours(&path),
            path,
            library,
            file: Some(file),
            rubys_path: rubys_path.to_vec(),
            is_users,
        }
    }

    /// A link within the project is the project's, wherever it leads.
    fn file_for(&self, rubys_path: &[u8]) -> Vec<u8> {
        let file = paths::expand(rubys_path, &self.start);
        if within(&clean(&file), &self.root).is_some() {
            return file;
        }
        real_path(&file).unwrap_or(file)
    }

    fn library_with(&self, file: &str, is_users: bool) -> Option<Membership> {
        if let Some(found) = self.libraries.gem_with(file) {
            return Some(found);
        }
        let is_executable = !is_users && !is_of_rails(file);
        if is_executable {
            return Some(Membership::new("bin", paths::last_name(file)));
        }
        checkout_with(file)
    }
}

/// The command loads a copy of this file from a scratch folder.
fn is_preload(path: &str) -> bool {
    let folder = path.strip_suffix("/preload.rb");
    let name = folder.and_then(|folder| tails(folder).next_back());
    name.is_some_and(|name| name.starts_with("object_protocol"))
}

fn is_of_framework(file: &str) -> bool {
    let mut in_homes = tails(file).filter_map(|tail| after_any(tail, known::FRAMEWORK_HOMES));
    in_homes.any(|path| starts_with_any(path, known::FRAMEWORKS))
}

fn is_of_rails(file: &str) -> bool {
    let mut folders = tails(file).filter_map(|tail| tail.split_once('/'));
    folders.any(|(name, path)| known::RAILS.contains(&name) && path.starts_with("lib/"))
}

fn is_test_tool(library: &str, file: &str) -> bool {
    known::TEST_TOOLS.contains(&library)
        || starts_with_any(library, known::TEST_TOOL_FAMILIES)
        || tails(file).any(is_bundled_test_tool)
}

fn is_bundled_test_tool(tail: &str) -> bool {
    let found = match after_any(tail, known::RAILS_FOLDERS) {
        Some(in_rails) => after_any(in_rails, known::RAILS_TEST_TOOLS),
        None => after_any(tail, known::BUNDLED_TEST_TOOLS),
    };
    found.is_some()
}

fn is_in_test_folder(path: &str) -> bool {
    let Some((folders, _)) = path.rsplit_once('/') else {
        return false;
    };
    let may_hold_tests = |name: &&str| !name.is_empty() && !known::CODE_FOLDERS.contains(name);
    let mut names = folders.split('/').take_while(may_hold_tests);
    names.any(|name| known::TEST_FOLDERS.contains(&name))
}

fn is_test_file(path: &str) -> bool {
    let is_lone_test = path.starts_with("test_") && path.ends_with(".rb") && !path.contains('/');
    is_lone_test
        || ends_with_any(path, known::TEST_FILE_ENDINGS)
        || known::TEST_STARTERS.contains(&path)
}

#[cfg(test)]
mod tests {
    use super::Kind::*;
    use crate::testing::project;

    #[test]
    fn says_whose_a_file_is_and_how_it_is_shown() {
        for (file, kind, path) in [
            ("/shop/app/order.rb", Project, "app/order.rb"),
            ("./lib/../app/order.rb", Project, "app/order.rb"),
            ("/shop/app/tests/exam.rb", Project, "app/tests/exam.rb"),
            ("/shop/engines/pay/spec/a.rb", Test, "engines/pay/spec/a.rb"),
            ("/shop/lib/order_test.rb", Test, "lib/order_test.rb"),
            ("/shop/bin/rails", Test, "bin/rails"),
            ("/shopping/a.rb", Project, "/shopping/a.rb"),
            ("/work/kit/lib/kit.rb", Gem, "kit/lib/kit.rb"),
            (
                "/gems/rack-3/lib/rack/etag.rb",
                Gem,
                "rack/lib/rack/etag.rb",
            ),
            (
                "/gems/rack-3/lib/rack/mock.rb",
                TestTool,
                "rack/lib/rack/mock.rb",
            ),
            (
                "/gems/rspec-its-1/lib/its.rb",
                TestTool,
                "rspec-its/lib/its.rb",
            ),
            ("/gems/testy-1/lib/testy.rb", Gem, "testy/lib/testy.rb"),
            (
                "/gems/r-8/lib/active_record/fixtures.rb",
                TestTool,
                "r/lib/active_record/fixtures.rb",
            ),
            ("/ruby/set.rb", Ruby, "/ruby/set.rb"),
            ("/ours/object_protocol.rb", Ruby, "/ours/object_protocol.rb"),
            ("(eval)", Ruby, "(eval)"),
        ] {
            let source = project().source_of(file.as_bytes());
            assert_eq!((source.kind, source.path.as_str()), (kind, path));
        }
    }

    #[test]
    fn a_checkout_is_the_users_unless_it_is_rails_or_a_framework() {
        let is_users = |file: &str| project().source_of(file.as_bytes()).is_users;
        assert!(is_users("/work/kit/lib/kit.rb"));
        assert!(is_users("/shop/activejob/lib/job.rb"));
        assert!(is_users("(irb)"));
        assert!(!is_users("/work/rails/activejob/lib/job.rb"));
        assert!(!is_users("/shop/vendor/lib/lib/minitest/test.rb"));
    }

    #[test]
    fn keeps_the_bytes_of_a_file_for_reading() {
        let source = project().source_of(b"caf\xE9.rb");
        assert_eq!(source.path, r"caf\xE9.rb");
        assert_eq!(source.file.as_deref(), Some(b"/shop/caf\xE9.rb".as_slice()));
    }

    #[test]
    fn this_gem_and_the_frameworks_are_machinery() {
        assert!(project().is_machinery(b"/ours/object_protocol/a.rb"));
        assert!(project().is_machinery(b"/tmp/object_protocol-1/preload.rb"));
        assert!(project().is_machinery(b"/x/lib/rspec/core.rb"));
        assert!(!project().is_machinery(b"/ours/object_protocols/a.rb"));
    }
}
