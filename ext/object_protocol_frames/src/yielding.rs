//! Recognises a line of Ruby that runs, or hands on, the block which its method was given.

use crate::known::BLOCK_NAMES;

/// Whether the line has `yield`, `block.call` or `&block)`, outside its strings and its comment.
pub fn passes_block_on(line: &str) -> bool {
    let mut quote = None;
    let mut previous = ' ';
    for (index, character) in line.char_indices() {
        let rest = &line[index..];
        match (quote, character) {
            (Some(opening), _) if opening == character => quote = None,
            (Some(_), _) => {}
            (None, '#') => return false,
            (None, '"' | '\'') => quote = Some(character),
            (None, _) if hands_block_on(rest) => return true,
            (None, _) if !is_of_word(previous) && runs_block(rest) => return true,
            (None, _) => {}
        }
        previous = character;
    }
    false
}

fn runs_block(code: &str) -> bool {
    let after_call = || after_name(code)?.strip_prefix(".call");
    let rest = code.strip_prefix("yield").or_else(after_call);
    rest.is_some_and(|rest| !rest.starts_with(is_of_word))
}

fn hands_block_on(code: &str) -> bool {
    let argument = code.strip_prefix('&');
    argument.is_some_and(|name| after_name(name).unwrap_or(name).starts_with(')'))
}

fn after_name(code: &str) -> Option<&str> {
    BLOCK_NAMES.iter().find_map(|name| code.strip_prefix(name))
}

fn is_of_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

#[cfg(test)]
mod tests {
    use super::passes_block_on;

    #[test]
    fn finds_a_block_that_is_run_or_handed_on() {
        for line in [
            "yield",
            "log('#') { yield }",
            "action.call",
            "with(1, &blk)",
            "with(&)",
        ] {
            assert!(passes_block_on(line), "{line}");
        }
    }

    #[test]
    fn ignores_strings_comments_and_longer_words() {
        for line in [
            "puts 'yield'",
            "save # yield",
            "yield_self",
            "unblock.call",
            "map(&:id)",
        ] {
            assert!(!passes_block_on(line), "{line}");
        }
    }
}
