//! Takes the values and the comments out of SQL.

/// How one kind of database writes values, names and comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    Standard,
    Postgresql,
    Mysql,
}

impl Dialect {
    /// `adapter` is the name of an adapter or of its class.
    pub fn named(adapter: &str) -> Self {
        let name = adapter.to_ascii_lowercase();
        let has_any = |words: &[&str]| words.iter().any(|word| name.contains(word));
        if has_any(&["mysql", "trilogy"]) {
            Self::Mysql
        } else if has_any(&["postg", "cockroach", "redshift"]) {
            Self::Postgresql
        } else {
            Self::Standard
        }
    }
}

/// The statement with `?` for each value and for each list of values.
pub fn shape_of(sql: &str, dialect: Dialect) -> String {
    let is_mysql = dialect == Dialect::Mysql;
    let mut scanner = Scanner::run(sql, dialect, is_mysql);
    // A server of MySQL may be set to take a backslash for itself.
    if is_mysql && scanner.has_unclosed_string {
        scanner = Scanner::run(sql, dialect, false);
    }
    let words: Vec<&str> = scanner.text.split_ascii_whitespace().collect();
    without_lists(&words.join(" "))
}

struct Scanner {
    dialect: Dialect,
    has_backslashes: bool,
    text: String,
    has_unclosed_string: bool,
}

impl Scanner {
    fn run(sql: &str, dialect: Dialect, has_backslashes: bool) -> Self {
        let mut scanner = Self {
            dialect,
            has_backslashes,
            text: String::with_capacity(sql.len()),
            has_unclosed_string: false,
        };
        let mut position = 0;
        while position < sql.len() {
            let (before, rest) = sql.split_at(position);
            position += scanner.take(before, rest);
        }
        scanner
    }

    /// Takes one token from the rest, and returns its length.
    fn take(&mut self, before: &str, rest: &str) -> usize {
        if let Some(length) = self.comment(rest) {
            self.text.push(' ');
            return length;
        }
        if let Some(length) = self.string(rest).or_else(|| unquoted_value(before, rest)) {
            self.text.push('?');
            return length;
        }
        let name = self.quoted_name(rest);
        self.has_unclosed_string |= name.is_none() && rest.starts_with(['\'', '"']);
        let first_length = rest.chars().next().map_or(1, char::len_utf8);
        let length = name.unwrap_or_else(|| word_length(rest).max(first_length));
        self.text.push_str(&rest[..length]);
        length
    }

    fn quoted_name(&self, rest: &str) -> Option<usize> {
        let quote = rest.chars().next()?;
        if quote != '`' && (quote != '"' || self.dialect == Dialect::Mysql) {
            return None;
        }
        Some(rest[1..].find(quote)? + 2)
    }

    fn comment(&self, rest: &str) -> Option<usize> {
        let is_to_end_of_line = match (self.dialect, rest.strip_prefix("--")) {
            (Dialect::Mysql, Some(after)) => after.chars().next().is_none_or(char::is_whitespace),
            (Dialect::Mysql, None) => rest.starts_with('#'),
            (_, after) => after.is_some(),
        };
        if is_to_end_of_line {
            return Some(rest.find('\n').unwrap_or(rest.len()));
        }
        let inside = rest.strip_prefix("/*")?;
        let nested = (self.dialect == Dialect::Postgresql).then(|| nested_comment(rest));
        nested.flatten().or_else(|| Some(inside.find("*/")? + 4))
    }

    fn string(&self, rest: &str) -> Option<usize> {
        let bytes = rest.as_bytes();
        let is_postgresql = self.dialect == Dialect::Postgresql;
        match bytes {
            [b'\'', ..] => quoted(bytes, self.has_backslashes),
            [b'"', ..] if self.dialect == Dialect::Mysql => quoted(bytes, self.has_backslashes),
            [b'x' | b'X', b'\'', ..] => Some(quoted(&bytes[1..], self.has_backslashes)? + 1),
            [b'e' | b'E', b'\'', ..] => Some(quoted(&bytes[1..], is_postgresql)? + 1),
            [b'$', ..] if is_postgresql => dollar_quoted(rest),
            _ => None,
        }
    }
}

fn is_of_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn word_length(text: &str) -> usize {
    text.find(|it| !is_of_word(it)).unwrap_or(text.len())
}

/// The first byte is the quote.
fn quoted(bytes: &[u8], has_backslashes: bool) -> Option<usize> {
    let quote = *bytes.first()?;
    let mut position = 1;
    loop {
        let byte = *bytes.get(position)?;
        let is_doubled = byte == quote && bytes.get(position + 1) == Some(&quote);
        if is_doubled || has_backslashes && byte == b'\\' {
            position += 2;
        } else if byte == quote {
            return Some(position + 1);
        } else {
            position += 1;
        }
    }
}

/// As in `$$text$$` and `$tag$text$tag$`.
fn dollar_quoted(rest: &str) -> Option<usize> {
    let tag = rest.get(..word_length(&rest[1..]) + 2)?;
    if !tag.ends_with('$') || tag[1..].starts_with(|it: char| it.is_ascii_digit()) {
        return None;
    }
    Some(rest[tag.len()..].find(tag)? + 2 * tag.len())
}

fn nested_comment(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let (mut position, mut depth) = (2, 1);
    while depth > 0 {
        match bytes.get(position..position + 2)? {
            b"/*" => (position, depth) = (position + 2, depth + 1),
            b"*/" => (position, depth) = (position + 2, depth - 1),
            _ => position += 1,
        }
    }
    Some(position)
}

fn unquoted_value(before: &str, rest: &str) -> Option<usize> {
    if let Some(digits) = rest.strip_prefix('$') {
        return Some(digit_count(digits) + 1).filter(|&length| length > 1);
    }
    if let Some(after) = rest.strip_prefix('-') {
        let operand = before.strip_suffix(char::is_whitespace).unwrap_or(before);
        let is_subtraction = operand.ends_with(|it| is_of_word(it) || it == ')');
        return Some(number(after).filter(|_| !is_subtraction)? + 1);
    }
    let word = &rest[..word_length(rest)];
    if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
        return Some(word.len());
    }
    number(rest)
}

fn digit_count(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn number(text: &str) -> Option<usize> {
    let mut length = Some(digit_count(text)).filter(|&count| count > 0)?;
    if let [b'0', b'x' | b'X' | b'b' | b'B', ..] = text.as_bytes() {
        return Some(word_length(text));
    }
    for beginning in [".", "e", "E", "e-", "E-", "e+", "E+"] {
        let digits = text[length..]
            .strip_prefix(beginning)
            .map_or(0, digit_count);
        if digits > 0 {
            length += beginning.len() + digits;
        }
    }
    (word_length(&text[length..]) == 0).then_some(length)
}

/// Rails writes a list of one value with `=`, so `IN (?, ?)` becomes that too.
fn without_lists(text: &str) -> String {
    let mut shape = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(" (?") {
        shape.push_str(before);
        let others = after.trim_start_matches([',', ' ', '?']);
        let is_list = others.starts_with(')') && drop_last_word(&mut shape, "IN");
        if !is_list {
            shape.push_str(" (?");
            rest = after;
            continue;
        }
        let is_negated = drop_last_word(&mut shape, "NOT ");
        shape.push_str(if is_negated { "!= ?" } else { "= ?" });
        rest = &others[1..];
    }
    shape + rest
}

/// Says whether the text had that word for its last, in either case.
fn drop_last_word(text: &mut String, word: &str) -> bool {
    let start = text.len().saturating_sub(word.len());
    let is_last = text
        .get(start..)
        .is_some_and(|last| last.eq_ignore_ascii_case(word))
        && !text[..start].ends_with(is_of_word);
    if is_last {
        text.truncate(start);
    }
    is_last
}

#[cfg(test)]
mod tests {
    use super::Dialect::*;
    use super::*;

    #[test]
    fn takes_out_each_kind_of_value() {
        let sql = "SELECT t1.a-1, -2.5e-3, 0xFF, x'0A', 'it''s', TRUE, $1 FROM \"t 'a' 1\"";
        assert_eq!(
            shape_of(sql, Standard),
            "SELECT t1.a-?, ?, ?, ?, ?, ?, ? FROM \"t 'a' 1\""
        );
    }

    #[test]
    fn takes_out_comments_and_line_breaks() {
        assert_eq!(
            shape_of("/* it's */ SELECT a -- b\n  FROM t", Standard),
            "SELECT a FROM t"
        );
    }

    #[test]
    fn makes_lists_of_any_length_alike() {
        let sql = "a IN (1, 2,3) AND b NOT IN ('c') AND min (4) AND d IN (5, e)";
        assert_eq!(
            shape_of(sql, Standard),
            "a = ? AND b != ? AND min (?) AND d IN (?, e)"
        );
    }

    #[test]
    fn reads_the_strings_of_mysql() {
        assert_eq!(
            shape_of(r#"'O\'Brien', "a ""b""", `c` # d"#, Mysql),
            "?, ?, `c`"
        );
        assert_eq!(shape_of(r"'C:\', 'secret'", Mysql), "?, ?");
    }

    #[test]
    fn reads_the_strings_of_postgresql() {
        let sql = r"E'O\'Brien', $a$ $$ b $a$, /* c /* d */ it's */ id # 1";
        assert_eq!(shape_of(sql, Postgresql), "?, ?, id # ?");
    }

    #[test]
    fn takes_any_text() {
        let pieces = [
            "'", "\"", "`", "$", "é", "\\", "/*", "*/", "-", "1", "e", " (?", ")", "IN", " ",
        ];
        let mut seed = 1_u64;
        for _ in 0..5_000 {
            let mut sql = String::new();
            for _ in 0..8 {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                sql.push_str(pieces[(seed >> 33) as usize % pieces.len()]);
            }
            for dialect in [Standard, Mysql, Postgresql] {
                assert!(shape_of(&sql, dialect).len() <= sql.len(), "{sql}");
            }
        }
    }
}
