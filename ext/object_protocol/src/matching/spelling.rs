//! Tells a misspelling from another word.

/// How many slips of the hand turn one name into the other, if so few that one could be meant for it.
pub fn slips_between(one: &str, other: &str) -> Option<usize> {
    let stem = |name: &str| name.trim_end_matches(['?', '!', '=']).to_lowercase();
    let stems = (stem(one), stem(other));
    let allowed = match stems.0.chars().count().max(stems.1.chars().count()) {
        0 => return None,
        1..=2 => 0,
        3..=6 => 1,
        _ => 2,
    };
    let near = stems.0.len().abs_diff(stems.1.len()) <= 4 * allowed
        && strsim::osa_distance(&stems.0, &stems.1) <= allowed;
    near.then(|| strsim::osa_distance(one, other))
}
