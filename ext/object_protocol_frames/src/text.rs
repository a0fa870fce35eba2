//! Makes a path or a name safe to print. `Text.clean` does the same in Ruby, and a spec compares the two.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

/// One line of valid UTF-8, with no control characters and nothing hidden.
pub fn clean(bytes: &[u8]) -> Cow<'_, str> {
    let is_plain = bytes.iter().all(|byte| (b' '..=b'~').contains(byte));
    if is_plain {
        return String::from_utf8_lossy(bytes);
    }
    Cow::Owned(visible(&one_line(bytes)))
}

fn one_line(bytes: &[u8]) -> String {
    let mut line = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let is_line_break = matches!(character, '\u{2028}' | '\u{2029}');
            if character.is_control() || is_line_break {
                line.push_str(&escaped(character));
            } else {
                line.push(character);
            }
        }
        for byte in chunk.invalid() {
            line.push_str(&format!("\\x{byte:02X}"));
        }
    }
    line
}

/// As Ruby's `String#dump` writes it.
fn escaped(character: char) -> String {
    const NAMED: &str = "\x07\x08\t\n\x0B\x0C\r\x1B";
    const LETTERS: &str = "abtnvfre";
    if let Some(index) = NAMED.find(character) {
        return format!("\\{}", &LETTERS[index..=index]);
    }
    match u32::from(character) {
        code @ ..0x80 => format!("\\x{code:02X}"),
        code @ ..0x1_0000 => format!("\\u{code:04X}"),
        code => format!("\\u{{{code:X}}}"),
    }
}

/// Escapes each invisible character that is no part of an emoji or a word.
fn visible(text: &str) -> String {
    let mut shown = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Some(after) = after_sequence(rest) {
            shown.push_str(&rest[..rest.len() - after.len()]);
            rest = after;
            continue;
        }
        if INVISIBLE.has(first) {
            shown.push_str(&escaped(first));
        } else {
            shown.push(first);
        }
        rest = &rest[first.len_utf8()..];
    }
    shown
}

/// What follows, if the text begins with a sequence that may have invisible characters.
fn after_sequence(text: &str) -> Option<&str> {
    after_flag(text)
        .or_else(|| after_keycap(text))
        .or_else(|| after_joined_emoji(text))
        .or_else(|| after_shaped_letter(text))
}

fn after_flag(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix('\u{1F3F4}')?;
    for _ in 0..5 {
        rest = rest.strip_prefix(|tag| matches!(tag, '\u{E0061}'..='\u{E007A}'))?;
    }
    rest.strip_prefix('\u{E007F}')
}

fn after_keycap(text: &str) -> Option<&str> {
    let rest = text.strip_prefix(|key| matches!(key, '0'..='9' | '#' | '*'))?;
    rest.strip_prefix("\u{FE0F}\u{20E3}")
}

fn after_joined_emoji(text: &str) -> Option<&str> {
    let mut rest = after_emoji(text)?;
    while let Some(after) = rest.strip_prefix('\u{200D}').and_then(after_emoji) {
        rest = after;
    }
    Some(rest)
}

fn after_emoji(text: &str) -> Option<&str> {
    let rest = PICTURES.strip_one(text)?;
    let rest = SKIN_TONES.strip_one(rest).unwrap_or(rest);
    Some(rest.strip_prefix(['\u{FE0E}', '\u{FE0F}']).unwrap_or(rest))
}

/// Persian and the scripts of India spell with joiners, and Chinese and Mongolian with variants.
fn after_shaped_letter(text: &str) -> Option<&str> {
    SHAPERS.strip_one(SHAPED_LETTERS.strip_one(text)?)
}

type Table = LazyLock<Characters>;

/// Characters that take no room, and can hide text or change the order in which it is shown.
static INVISIBLE: Table = Table::new(|| Characters::of(r"[\p{DI}\uFFF9-\uFFFB]"));
static PICTURES: Table = Table::new(|| Characters::of(r"\p{Extended_Pictographic}"));
static SKIN_TONES: Table = Table::new(|| Characters::of(r"\p{Emoji_Modifier}"));
static SHAPED_LETTERS: Table =
    Table::new(|| Characters::of(r"[\p{L}\p{M}--\p{Latin}\p{Greek}\p{Cyrillic}\p{DI}]"));
static SHAPERS: Table =
    Table::new(|| Characters::of(r"[\u200C\u200D\u180B-\u180F\uFE00-\uFE0F\u{E0100}-\u{E01EF}]"));

/// Ranges, in order.
struct Characters(Vec<ClassUnicodeRange>);

impl Characters {
    /// `class` is written as in a regular expression.
    fn of(class: &str) -> Self {
        match regex_syntax::parse(class).map(|parsed| parsed.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => Self(class.ranges().to_vec()),
            _ => Self(Vec::new()),
        }
    }

    fn has(&self, character: char) -> bool {
        let index = self.0.partition_point(|range| range.end() < character);
        self.0
            .get(index)
            .is_some_and(|range| range.start() <= character)
    }

    fn strip_one<'a>(&self, text: &'a str) -> Option<&'a str> {
        text.strip_prefix(|character| self.has(character))
    }
}

#[cfg(test)]
mod tests {
    use super::clean;

    #[test]
    fn escapes_control_characters_and_bytes_that_are_not_utf_8() {
        assert_eq!(clean(b"a\n\x1B\x00\x7F\xE9.rb"), r"a\n\e\x00\x7F\xE9.rb");
        assert_eq!(clean("é\u{85}\u{2028}".as_bytes()), r"é\u0085\u2028");
    }

    #[test]
    fn escapes_invisible_characters() {
        let text = "a\u{202E}b\u{200D}\u{E0001}\u{3164}\u{FE0F}";
        assert_eq!(
            clean(text.as_bytes()),
            r"a\u202Eb\u200D\u{E0001}\u3164\uFE0F"
        );
    }

    #[test]
    fn keeps_the_joiners_of_emoji_and_words() {
        let scotland = "\u{1F3F4}\u{E0067}\u{E0062}\u{E0073}\u{E0063}\u{E0074}\u{E007F}";
        for text in ["👩🏽\u{200D}💻", "1\u{FE0F}\u{20E3}", "ی\u{200C}خ", scotland] {
            assert_eq!(clean(text.as_bytes()), text);
        }
    }
}
