//! Work on the text of paths.

use crate::known::List;

/// Absolute, with no `.` or `..` in it.
pub fn expand(path: &[u8], folder: &[u8]) -> Vec<u8> {
    let whole = if path.starts_with(b"/") {
        path.to_vec()
    } else {
        [folder, b"/", path].concat()
    };
    let needs_tidying = whole.windows(2).any(|pair| pair == b"/." || pair == b"//");
    if !needs_tidying {
        return whole;
    }
    let mut names = Vec::new();
    for name in whole.split(|&byte| byte == b'/') {
        match name {
            b"" | b"." => {}
            b".." => {
                names.pop();
            }
            _ => names.push(name),
        }
    }
    [b"/".as_slice(), &names.join(&b'/')].concat()
}

/// What follows each slash, the longest first.
pub fn tails(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    path.match_indices('/').map(|(index, _)| &path[index + 1..])
}

pub fn last_name(path: &str) -> &str {
    tails(path).next_back().unwrap_or(path)
}

/// The path within the folder, if it lies there.
pub fn within<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    path.strip_prefix(folder)?.strip_prefix('/')
}

pub fn is_within_any(path: &str, folders: List) -> bool {
    folders.iter().any(|folder| within(path, folder).is_some())
}

pub fn contains_any(path: &str, parts: List) -> bool {
    parts.iter().any(|part| path.contains(part))
}

pub fn starts_with_any(path: &str, beginnings: List) -> bool {
    beginnings
        .iter()
        .any(|beginning| path.starts_with(beginning))
}

pub fn ends_with_any(path: &str, endings: List) -> bool {
    endings.iter().any(|ending| path.ends_with(ending))
}

/// What is left of the path after the first of the patterns that it begins with.
pub fn after_any(path: &str, patterns: List) -> Option<&str> {
    patterns
        .iter()
        .find_map(|pattern| after(path, pattern.as_bytes()))
}

/// A pattern is ASCII. Its `?` stands for one letter, digit or underscore, and its `*` for any number.
fn after<'a>(mut path: &'a str, pattern: &[u8]) -> Option<&'a str> {
    let is_of_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let Some((&first, rest)) = pattern.split_first() else {
        return Some(path);
    };
    match first {
        b'*' => loop {
            if let Some(left) = after(path, rest) {
                return Some(left);
            }
            path = path.strip_prefix(is_of_word)?;
        },
        b'?' => after(path.strip_prefix(is_of_word)?, rest),
        _ => after(path.strip_prefix(char::from(first))?, rest),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expands_dots_and_keeps_any_bytes() {
        assert_eq!(expand(b"./a/../b\xFF.rb", b"/shop"), b"/shop/b\xFF.rb");
        assert_eq!(expand(b"/a//.hidden", b"/shop"), b"/a/.hidden");
        assert_eq!(expand(b"../../..", b"/shop"), b"/");
    }

    #[test]
    fn a_wildcard_stays_within_one_word() {
        assert_eq!(after_any("test_case.rb:1", &["test_?*.rb"]), Some(":1"));
        assert_eq!(after_any("test_.rb", &["test_?*.rb"]), None);
        assert_eq!(after_any("test_a/b.rb", &["test_?*.rb"]), None);
    }
}
