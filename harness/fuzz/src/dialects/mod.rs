//! How each language is written.

mod cmm;
mod common;
mod dunder;
mod gameparser;
mod openj;
mod swesharp;

use std::sync::LazyLock;

use super::grammar::{Dialect, Table};

pub(super) static TABLES: [&Table; 5] =
    [&openj::TABLE, &swesharp::TABLE, &dunder::TABLE, &cmm::TABLE, &gameparser::TABLE];

pub(super) static ALL: LazyLock<[Dialect; TABLES.len()]> =
    LazyLock::new(|| TABLES.map(|table| Dialect::new(table).expect("the tests find any mistake in a table")));
