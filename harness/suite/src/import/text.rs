//! Reading the files of a test into a case, which can hold text only.

use std::path::Path;

use super::{Reading, Test};
use crate::error::describe;
use crate::{MAX_CASE_FILE, files};

const FROM_LEGACY: &str = "not UTF-8, so it was read as Windows-1252";

/// A test that has its source so far: every byte of it, if it is UTF-8.
pub(super) fn program(file: &Path) -> Reading {
    let bytes = match String::from_utf8(read(file)?) {
        // UTF-16 without a byte-order mark is valid UTF-8, of which every other byte is NUL.
        Ok(source) if source.matches('\0').count() * 3 <= source.len() => {
            return Ok(Test { source, ..Test::default() });
        }
        Ok(source) => source.into_bytes(),
        Err(fault) => fault.into_bytes(),
    };
    let source = files::decode_text(file, &bytes).map_err(|_| "it is not text; save it as UTF-8")?.into_owned();
    let loss = if is_marked(&bytes) { "not UTF-8, so it was converted" } else { FROM_LEGACY };
    Ok(Test { source, losses: vec![loss.to_owned()], ..Test::default() })
}

impl Test {
    /// The text of its input or of an expected output. Without a byte-order mark, bytes that are not UTF-8 may be the
    /// very point of the test, so they are converted only along with the program.
    pub(super) fn part(&mut self, file: &Path) -> Result<String, String> {
        let bytes = read(file)?;
        self.parts.push(file.to_owned());
        let is_converted = is_marked(&bytes) || self.losses.iter().any(|loss| loss == FROM_LEGACY);
        let text = files::decode_text(file, &bytes).ok().filter(|_| is_converted || str::from_utf8(&bytes).is_ok());
        let extension = file.extension().unwrap_or_default().display();
        text.map(Into::into).ok_or_else(|| format!("its .{extension} file is not UTF-8 text, which a case cannot hold"))
    }
}

fn is_marked(bytes: &[u8]) -> bool {
    matches!(bytes, [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

fn read(file: &Path) -> Result<Vec<u8>, String> {
    let read = files::read_file_at_most(file, MAX_CASE_FILE);
    let bytes = read.map_err(|cause| format!("cannot read {}: {}", file.display(), describe(&cause)))?;
    bytes.ok_or_else(|| format!("{} is larger than a case file may be", file.display()))
}
