//! Finds the queries that repeat. It has no Ruby in it: records, relations and associations come in
//! as numbers, so it can keep none of them alive.
//!
//! 1. A [`Statement`] is some SQL with its values taken out.
//! 2. [`Relations`] remembers which lines have made each relation, and read each association.
//! 3. [`Lists`] knows of each record which [`List`] it came in, and by which associations it hangs
//!    from that.
//! 4. A [`Counter`] is shown each `SELECT`. There is a [`Repeat`] when two records of one list load
//!    the same association, or when one line sends the same statement a third time.

#![forbid(unsafe_code)]

mod counter;
mod lists;
mod recent;
mod relations;
mod shape;
mod statement;
mod tally;

pub use counter::{Asker, Counter, Repeat, Sighting, Thresholds};
pub use lists::{Group, List, Lists, Load, Moment, Origin, Step};
pub use recent::Recent;
pub use relations::{Built, Relations};
pub use shape::Dialect;
pub use statement::{Effect, Statement};
pub use tally::Counts;

fn hash_of(value: impl std::hash::Hash) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, value)
}
