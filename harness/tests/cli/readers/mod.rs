//! Tests in other tools' formats, run where they lie.

mod comments;
mod listed;
#[cfg(unix)]
mod lit;
mod siblings;
mod tables;
mod turnt;

use crate::support::{Project, Ran};

impl Project {
    /// Writes a `harness.toml` with one table for the folder `t`, whose language `sh` is run by `sh`.
    fn table(&self, keys: &str) -> &Self {
        let implementation = "[implementation.sh]\nlang = 'sh'\ncommand = 'sh {file}'";
        self.write("harness.toml", format!("[[tests]]\npath = 't'\nlang = 'sh'\n{keys}\n{implementation}\n"))
    }
}

impl Ran {
    /// `ID STATUS` for each result that `--format json` printed.
    #[track_caller]
    fn verdicts(&self) -> Vec<String> {
        self.column("case").iter().zip(self.statuses()).map(|(id, status)| format!("{id} {status}")).collect()
    }
}

/// `text` as it is, with CRLF, with a byte-order mark, and with both.
fn as_windows_saves(text: &str) -> [String; 4] {
    let crlf = text.replace('\n', "\r\n");
    [text.to_owned(), crlf.clone(), format!("\u{feff}{text}"), format!("\u{feff}{crlf}")]
}
