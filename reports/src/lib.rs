//! The results of a conformance run, and every view of them.
//!
//! A [`Run`] holds one [`Outcome`] for each case, language and implementation. [`Format`] writes it for programs,
//! [`Terminal`] and [`Page`] for people. Whatever a tested program printed stays text in all of them.
//!
//! This crate is internal to Facit, and any release may change it. What other programs can rely on is the files that
//! it writes: `results.schema.json` describes the stored one.
//!
//! ```
//! # #[cfg(feature = "formats")] {
//! use std::{sync::Arc, time::Duration};
//! use facit_reports::{Case, Compare, Detail, Format, Outcome, Run, Status};
//!
//! let case = Arc::new(Case::new("lox/print/adds", "lox"));
//! let detail = Detail::new("the output differs").source("print 1 + 2;").compared(b"3\n", b"12\n", Compare::Exact);
//! let mut run = Run::new("tests");
//! run.results.push(Outcome::new(case, "clox".into(), Status::Fail, Duration::from_millis(2)).with_detail(detail));
//!
//! let mut json = Vec::new();
//! Format::Json.write(&run, &mut json)?;
//! assert!(!Run::from_json(&json)?.succeeded());
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![cfg_attr(not(feature = "formats"), allow(dead_code, reason = "the formats use more of the model"))]

mod causes;
mod changes;
#[cfg(feature = "formats")]
#[doc(hidden)]
pub mod class;
mod diff;
#[cfg(feature = "formats")]
mod formats;
pub mod github;
mod merge;
mod model;
#[cfg(feature = "formats")]
mod page;
#[cfg(feature = "formats")]
mod prose;
mod terminal;
mod text;

#[doc(hidden)]
pub use causes::telling_line;
pub use changes::Changes;
pub use diff::Compare;
pub use diff::regex::compile as compile_regex;
#[cfg(feature = "formats")]
pub use formats::{Format, LoadError};
pub use merge::MergeError;
pub use model::{Answer, Case, Detail, Outcome, Rule, Run, Shard, Status, Suite, Tally, Usage};
#[cfg(feature = "formats")]
pub use page::Page;
pub use terminal::Terminal;
pub use text::{composed, counted, listed, visible};
