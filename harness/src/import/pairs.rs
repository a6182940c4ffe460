//! A program, or `NAME.in`, with its expected output in `NAME.out`.

use std::path::{Path, PathBuf};

use super::{Reading, Test};

pub(super) const OUTPUTS: [&str; 3] = ["out", "expected", "ans"];

/// `NAME.out`, or else `NAME.EXT.out`.
pub(super) fn output_of(program: &Path) -> Option<PathBuf> {
    let spellings = OUTPUTS.into_iter().flat_map(|it| [program.with_extension(it), program.with_added_extension(it)]);
    spellings.into_iter().find(|path| path.is_file())
}

pub(super) fn complete(mut test: Test, program: &Path, output: &Path) -> Reading {
    test.stdout = Some(test.part(output)?);
    let input = output.with_extension("in");
    if input != program && input.is_file() {
        test.stdin = Some(test.part(&input)?);
    }
    if output.with_extension("err").metadata().is_ok_and(|metadata| metadata.len() > 0) {
        test.losses.push("its .err file is not used; add `exit` or `stderr_contains` if it must fail".to_owned());
    }
    Ok(test)
}
