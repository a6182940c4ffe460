//! The one way by which text reaches a terminal, so that none of it can give the terminal or a CI runner orders.

use anstyle::{AnsiColor, Style};

use crate::Status;
use crate::text::one_line;

pub(super) const PLAIN: Style = Style::new();
pub(super) const BOLD: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dimmed();
pub(super) const RED: Style = AnsiColor::Red.on_default();
pub(super) const GREEN: Style = AnsiColor::Green.on_default();
pub(super) const YELLOW: Style = AnsiColor::Yellow.on_default();
pub(super) const CYAN: Style = AnsiColor::Cyan.on_default();

pub(super) fn style_of(status: Status) -> Style {
    match status {
        Status::Pass => GREEN,
        Status::Xfail | Status::Skip => YELLOW,
        _ => RED,
    }
}

pub(super) struct Pen {
    colour: bool,
    done: String,
    line: String,
}

impl Pen {
    pub(super) fn new(colour: bool) -> Self {
        Self { colour, done: String::new(), line: String::new() }
    }

    /// Adds to the line, with invisible characters escaped.
    pub(super) fn put(&mut self, style: Style, text: impl AsRef<str>) -> &mut Self {
        let text = one_line(text.as_ref());
        if self.colour && !text.is_empty() {
            self.line.push_str(&format!("{style}{text}{style:#}"));
        } else {
            self.line.push_str(&text);
        }
        self
    }

    /// Ends the line. GitHub Actions obeys `::` at its start, even after spaces, and `##[` anywhere in it.
    pub(super) fn end(&mut self) {
        let mut line = self.line.replace("##[", "##\\x5b");
        if line.trim_start().starts_with("::") {
            line = line.replacen("::", "\\x3a:", 1);
        }
        self.done.push_str(&line);
        self.done.push('\n');
        self.line.clear();
    }

    pub(super) fn finish(self) -> String {
        self.done
    }
}
