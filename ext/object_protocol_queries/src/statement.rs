//! What one piece of SQL does, and to which tables.

use crate::shape::{Dialect, shape_of, word_length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Read,
    Write,
    Rollback,
    /// Such as `BEGIN`, `PRAGMA`, or a `SELECT` of no table.
    Other,
}

#[derive(Debug)]
pub struct Statement {
    /// The SQL with `?` for each value.
    pub shape: String,
    pub shape_hash: u64,
    pub effect: Effect,
    /// All that it names, in order, each once.
    pub tables: Vec<String>,
}

const WRITES: &[&str] = &["INSERT", "UPDATE", "DELETE", "REPLACE", "MERGE"];
const BEFORE_A_TABLE: &[&str] = &["FROM", "INTO", "UPDATE", "JOIN"];

impl Statement {
    pub fn new(sql: &str, dialect: Dialect) -> Self {
        let shape = shape_of(sql, dialect);
        let tokens = tokens_of(&shape);
        Self {
            shape_hash: crate::hash_of(&shape),
            effect: effect_of(&tokens),
            tables: tables_of(&tokens),
            shape,
        }
    }
}

/// Words, names with their quotes, and single signs.
fn tokens_of(shape: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = shape;
    while let Some(first) = rest.chars().next() {
        let closing = matches!(first, '"' | '`').then(|| rest[1..].find(first));
        let length = match closing.flatten() {
            Some(closing) => closing + 2,
            None => word_length(rest).max(first.len_utf8()),
        };
        if first != ' ' {
            tokens.push(&rest[..length]);
        }
        rest = &rest[length..];
    }
    tokens
}

fn is_any(token: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(token))
}

fn effect_of(tokens: &[&str]) -> Effect {
    let verb = tokens
        .iter()
        .copied()
        .find(|&token| token != "(")
        .unwrap_or("");
    let has_from = tokens.iter().any(|token| is_any(token, &["FROM"]));
    if is_any(verb, WRITES) || is_any(verb, &["WITH"]) && writes_under_with(tokens) {
        Effect::Write
    } else if is_any(verb, &["SELECT", "WITH"]) && has_from {
        Effect::Read
    } else if is_any(verb, &["ROLLBACK"]) {
        Effect::Rollback
    } else {
        Effect::Other
    }
}

/// Only the first word of a statement says what it does. Elsewhere `replace` or `update` may be a
/// function or a column.
fn writes_under_with(tokens: &[&str]) -> bool {
    let mut depth = 0;
    for window in tokens.windows(3) {
        let &[second_last, last, token] = window else {
            continue;
        };
        match last {
            "(" => depth += 1,
            ")" => depth -= 1,
            _ => {}
        }
        let begins_named_query = last == "(" && is_any(second_last, &["AS", "MATERIALIZED"]);
        let may_begin_main_query = depth == 0 && !is_any(last, &[",", "RECURSIVE"]);
        if is_any(token, WRITES) && (begins_named_query || may_begin_main_query) {
            return true;
        }
        if may_begin_main_query && is_any(token, &["SELECT"]) {
            break;
        }
    }
    false
}

fn tables_of(tokens: &[&str]) -> Vec<String> {
    let mut tables: Vec<String> = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        let is_a_lock = position > 0 && is_any(tokens[position - 1], &["FOR", "DO", "KEY"]);
        if !is_any(token, BEFORE_A_TABLE) || is_a_lock {
            continue;
        }
        let mut rest = &tokens[position + 1..];
        while let Some((table, after)) = first_table(rest) {
            if !tables.iter().any(|known| known == table) {
                tables.push(table.to_owned());
            }
            rest = match after {
                [",", next @ ..] | [_, ",", next @ ..]
                    if is_any(token, &["FROM"]) && after[0] != ")" =>
                {
                    next
                }
                _ => break,
            };
        }
    }
    tables
}

/// The name without its schema and its quotes, and the tokens that follow it.
fn first_table<'a, 't>(tokens: &'a [&'t str]) -> Option<(&'t str, &'a [&'t str])> {
    let ([_, ".", name, after @ ..] | [name, after @ ..]) = tokens else {
        return None;
    };
    let name = name.trim_matches(['"', '`']);
    (word_length(name) > 0).then_some((name, after))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(sql: &str) -> Statement {
        Statement::new(sql, Dialect::Standard)
    }

    #[test]
    fn the_first_word_says_what_it_does() {
        assert_eq!(read("(select a from b)").effect, Effect::Read);
        assert_eq!(read("/* a */ DELETE FROM b").effect, Effect::Write);
        assert_eq!(read("ROLLBACK TO SAVEPOINT a").effect, Effect::Rollback);
        assert_eq!(read("SELECT 1").effect, Effect::Other);
    }

    #[test]
    fn a_with_may_write_in_any_of_its_queries() {
        let after = "WITH a(id) AS (SELECT (1)), b AS (SELECT 2) DELETE FROM c";
        let inside = "WITH a AS (SELECT 1), b AS ( DELETE FROM c RETURNING id) SELECT * FROM b";
        assert_eq!(
            [read(after).effect, read(inside).effect],
            [Effect::Write; 2]
        );
    }

    #[test]
    fn a_verb_elsewhere_in_a_with_writes_nothing() {
        let sql =
            "WITH a(merge) AS (SELECT replace(b, 1, 2) FROM c FOR UPDATE) SELECT merge FROM a";
        assert_eq!(read(sql).effect, Effect::Read);
    }

    #[test]
    fn names_each_table_once() {
        let sql = r#"SELECT (SELECT 1 FROM f), g FROM "s"."a" x, b JOIN `c` ON d IN (SELECT 1 FROM a) FOR UPDATE NOWAIT"#;
        assert_eq!(read(sql).tables, ["f", "a", "b", "c"]);
    }
}
