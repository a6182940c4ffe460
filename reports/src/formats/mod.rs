//! The formats that a run can be written in, one module each.

pub(crate) mod csv;
pub(crate) mod json;
mod junit;
pub(crate) mod markdown;
mod tap;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use json::LoadError;

use crate::{Page, Run};

/// A format that a whole run can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One page that needs no network.
    Html,
    /// The stored format, which [`Run::from_json`] reads back.
    Json,
    /// JUnit XML.
    Junit,
    /// JUnit XML without `file`, which some readers refuse.
    StrictJunit,
    /// The Test Anything Protocol.
    Tap,
    /// Markdown, small enough for a GitHub step summary.
    Markdown,
    /// A row for each result.
    Csv,
}

impl Format {
    /// Each format with the extension of its files.
    pub const EXTENSIONS: &[(&str, Self)] = &[
        ("html", Self::Html),
        ("json", Self::Json),
        ("xml", Self::Junit),
        ("tap", Self::Tap),
        ("md", Self::Markdown),
        ("csv", Self::Csv),
    ];

    /// The format that a file's extension asks for.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|&(_, format)| format)
    }

    /// Writes `run`, through a buffer of its own.
    pub fn write(self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(64 * 1024, out);
        match self {
            Self::Json => json::write(run, &mut out)?,
            Self::Html => Page::new(run).write(&mut out)?,
            Self::Junit => junit::write(run, false, &mut out)?,
            Self::StrictJunit => junit::write(run, true, &mut out)?,
            Self::Tap => tap::write(run, &mut out)?,
            Self::Markdown => markdown::write(run, None, &mut out)?,
            Self::Csv => csv::write(run, &mut out)?,
        }
        out.flush()
    }
}
