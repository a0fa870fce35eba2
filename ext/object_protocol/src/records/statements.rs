//! Reads the SQL that ActiveRecord announces.

use std::hash::BuildHasher;
use std::sync::Arc;

use object_protocol_queries::{Dialect, Recent, Statement};
use rustc_hash::FxBuildHasher;

use crate::vm::{Kind, Obj, Shared, WeakCache};

static STATEMENTS: Shared<Recent<(Dialect, u64), Arc<Statement>, 1_024>> =
    Shared::new(Recent::new());
static DIALECTS: WeakCache<Obj, Dialect> = WeakCache::new();

/// The statement, and a hash of its very text. Reads only.
pub fn read(sql: Obj, dialect: Dialect) -> (Arc<Statement>, u64) {
    sql.with_bytes(|bytes| {
        let hash = FxBuildHasher.hash_one(bytes);
        let parse = || Arc::new(Statement::new(&String::from_utf8_lossy(bytes), dialect));
        let statement =
            STATEMENTS.with(|all| all.get_or_insert_with((dialect, hash), parse).clone());
        (statement, hash)
    })
}

/// `database` is a connection, which is sent no message, or the name of an adapter.
pub fn dialect_of(database: Obj) -> Dialect {
    let named =
        |name: Obj| name.with_bytes(|bytes| Dialect::named(&String::from_utf8_lossy(bytes)));
    if database.kind() == Kind::String {
        return named(database);
    }
    let class = database.class();
    DIALECTS.get(&class).unwrap_or_else(|| {
        let mut dialects = class
            .ancestors()
            .elements()
            .map(|it| named(it.module_name()));
        let dialect = dialects
            .find(|&it| it != Dialect::Standard)
            .unwrap_or(Dialect::Standard);
        DIALECTS.insert(class, dialect);
        dialect
    })
}
