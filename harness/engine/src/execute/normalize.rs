//! Taking out of output what differs from run to run.

use std::borrow::Cow;
use std::path::{Path, is_separator};

use facit_suite::files;
use facit_suite::recipe::Normalization;
use regex::bytes::Regex;

pub(super) struct Normalizer(Vec<(Regex, String)>);

impl Normalizer {
    /// The recipe that `rules` come from has been checked.
    pub(super) fn new(rules: &[Normalization]) -> Self {
        let compiled = |rule: &Normalization| Some((facit_reports::compile_regex(&rule.regex).ok()?, rule.to.clone()));
        Self(rules.iter().filter_map(compiled).collect())
    }

    pub(super) fn apply(&self, output: Vec<u8>, scratch: &Path) -> Vec<u8> {
        let mut output = without_folder(output, scratch);
        for (regex, to) in &self.0 {
            if let Cow::Owned(changed) = regex.replace_all(&output, to.as_bytes()) {
                output = changed;
            }
        }
        output
    }
}

/// A path in `folder` becomes the way from there, and the folder itself `.`.
pub(crate) fn without_folder(output: Vec<u8>, folder: &Path) -> Vec<u8> {
    let output = without_spelling(output, folder.as_os_str().as_encoded_bytes());
    // Ruby, Go and others print the paths of Windows with slashes.
    if cfg!(windows) { without_spelling(output, files::with_slashes(folder).as_bytes()) } else { output }
}

fn without_spelling(output: Vec<u8>, folder: &[u8]) -> Vec<u8> {
    let mut kept = Vec::new();
    let mut copied = 0;
    for start in memchr::memmem::find_iter(&output, folder) {
        let end = start + folder.len();
        kept.extend_from_slice(&output[copied.min(start)..start]);
        if output.get(end).is_some_and(|&next| is_separator(next.into())) {
            copied = end + 1;
        } else {
            kept.push(b'.');
            copied = end;
        }
    }
    if copied == 0 {
        return output;
    }
    kept.extend_from_slice(&output[copied..]);
    kept
}

/// The same, for a message.
pub(crate) fn text_without_folder(text: String, folder: &Path) -> String {
    String::from_utf8_lossy(&without_folder(text.into_bytes(), folder)).into_owned()
}
