//! A program, or `NAME.in`, with its expected output in `NAME.out`.

use std::path::{Path, PathBuf};

use super::{Reading, Test, has_extension};

pub(super) const OUTPUTS: [&str; 3] = ["out", "expected", "ans"];

pub(super) fn output_of(program: &Path) -> Option<PathBuf> {
    OUTPUTS.into_iter().find_map(|extension| beside(program, extension))
}

pub(super) fn complete(mut test: Test, program: &Path, output: &Path) -> Reading {
    test.stdout = Some(test.part(output)?);
    if let Some(input) = beside(program, "in").filter(|_| !has_extension(program, &["in"])) {
        test.stdin = Some(test.part(&input)?);
    }
    if beside(program, "err").is_some_and(|file| file.metadata().is_ok_and(|metadata| metadata.len() > 0)) {
        test.losses.push("its .err file is not used; add `exit` or `stderr_contains` if it must fail".to_owned());
    }
    Ok(test)
}

/// `NAME.extension` or `NAME.EXT.extension`, in either case.
fn beside(program: &Path, extension: &str) -> Option<PathBuf> {
    let cases = [extension.to_owned(), extension.to_uppercase()];
    let mut spellings = cases.iter().flat_map(|it| [program.with_extension(it), program.with_added_extension(it)]);
    spellings.find(|path| path.is_file())
}
