//! Where Ruby and the gems are installed. Every path here is as [`clean`] shows it.

use rustc_hash::FxHashMap;

use crate::files::real_path;
use crate::known;
use crate::paths::{after_any, tails, within};
use crate::text::clean;

/// What Ruby and RubyGems say of their folders.
#[derive(Default)]
pub struct Installation {
    /// The folders of Ruby's own library.
    pub rubys_folders: Vec<Vec<u8>>,
    /// The folders into which anything is installed. They need not exist.
    pub folders: Vec<Vec<u8>>,
    /// The name of each loaded gem, by its folder.
    pub gems: FxHashMap<Vec<u8>, String>,
}

#[derive(Default)]
pub struct Libraries {
    rubys_folders: Vec<String>,
    folders: Vec<String>,
    names_by_folder: FxHashMap<String, String>,
}

/// A library's name, and the path of a file within the library.
#[derive(Debug, PartialEq)]
pub struct Membership {
    pub library: String,
    pub path: String,
}

impl Membership {
    pub fn new(library: &str, path: &str) -> Self {
        Self {
            library: library.to_owned(),
            path: path.to_owned(),
        }
    }
}

impl Libraries {
    pub fn new(installation: Installation) -> Self {
        let mut libraries = Self::default();
        for folder in &installation.rubys_folders {
            libraries.rubys_folders.push(clean(folder).into_owned());
        }
        for folder in &installation.folders {
            if let Some(real) = real_path(folder) {
                libraries.folders.push(clean(folder).into_owned());
                libraries.folders.push(clean(&real).into_owned());
            }
        }
        for (folder, name) in installation.gems {
            libraries
                .names_by_folder
                .insert(clean(&folder).into_owned(), name);
        }
        libraries
    }

    /// Whether it is part of Ruby. A default gem may have been updated, and is then a gem.
    pub(crate) fn is_rubys(&self, path: &str) -> bool {
        let is_binary = path == "ruby" || path.ends_with(".so") || path.ends_with(".bundle");
        let is_built_in = path.starts_with("<internal:") || is_binary && !path.contains('/');
        is_built_in || has(&self.rubys_folders, path)
    }

    pub(crate) fn is_installed(&self, file: &str) -> bool {
        has(&self.folders, file)
    }

    pub(crate) fn gem_with(&self, file: &str) -> Option<Membership> {
        self.loaded_gem_with(file)
            .or_else(|| tails(file).rev().find_map(installed_gem_at))
            .or_else(|| tails(file).find_map(system_gem_at))
    }

    fn loaded_gem_with(&self, file: &str) -> Option<Membership> {
        file.rmatch_indices('/').find_map(|(index, _)| {
            let name = self.names_by_folder.get(&file[..index])?;
            Some(Membership::new(name, &file[index + 1..]))
        })
    }
}

fn has(folders: &[String], file: &str) -> bool {
    folders.iter().any(|folder| within(file, folder).is_some())
}

/// For `gems/NAME-VERSION/PATH`. A gem from Git has a commit in place of the version.
fn installed_gem_at(tail: &str) -> Option<Membership> {
    let (folder, path) = tail.strip_prefix("gems/")?.split_once('/')?;
    folder.match_indices('-').find_map(|(index, _)| {
        let version = &folder[index + 1..];
        let is_commit = version.len() == 12 && version.bytes().all(|it| it.is_ascii_hexdigit());
        let is_version = starts_with_digit(version) || is_commit;
        (index > 0 && is_version).then(|| Membership::new(&folder[..index], path))
    })
}

/// For `vendor_ruby/PATH` and `vendor_ruby/VERSION/PATH`.
fn system_gem_at(tail: &str) -> Option<Membership> {
    let inside = after_any(tail, known::SYSTEM_HOMES)?;
    let versioned = inside.split_once('/').filter(|_| starts_with_digit(inside));
    let past_version = versioned.and_then(|(_, path)| named_by_first_word(path));
    past_version.or_else(|| named_by_first_word(inside))
}

fn named_by_first_word(path: &str) -> Option<Membership> {
    let name = path.split(['/', '.']).next()?;
    (!name.is_empty()).then(|| Membership::new(name, &format!("lib/{path}")))
}

/// For a library that is only on the load path, as `NAME/lib/PATH`.
pub fn checkout_with(file: &str) -> Option<Membership> {
    tails(file).rev().find_map(|tail| {
        let (name, path) = tail.split_once('/')?;
        (!name.is_empty() && path.starts_with("lib/")).then(|| Membership::new(name, path))
    })
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_a_gem_by_its_folder() {
        for (file, library, path) in [
            (
                "/x/gems/3.1.0/gems/rack-test-2.0/lib/a.rb",
                "rack-test",
                "lib/a.rb",
            ),
            ("/x/gems/pg-1.5-x86_64-linux/lib/a.rb", "pg", "lib/a.rb"),
            (
                "/x/bundler/gems/kit-abcdef012345/lib/a.rb",
                "kit",
                "lib/a.rb",
            ),
            (
                "/usr/lib/ruby/vendor_ruby/mail/a.rb",
                "mail",
                "lib/mail/a.rb",
            ),
            (
                "/usr/lib/ruby/site_ruby/3.1.0/mail.rb",
                "mail",
                "lib/mail.rb",
            ),
        ] {
            let found = Libraries::default().gem_with(file);
            assert_eq!(found, Some(Membership::new(library, path)));
        }
        assert_eq!(Libraries::default().gem_with("/x/gems/kit/lib/a.rb"), None);
    }

    #[test]
    fn prefers_the_name_that_a_loaded_gem_gives() {
        let mut installation = Installation::default();
        installation
            .gems
            .insert(b"/x/gems/rails-1/railties".to_vec(), "railties".to_owned());
        let found = Libraries::new(installation).gem_with("/x/gems/rails-1/railties/lib/a.rb");
        assert_eq!(found, Some(Membership::new("railties", "lib/a.rb")));
    }
}
