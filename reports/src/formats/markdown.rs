//! Markdown for a pull request or a step summary, which GitHub drops if it passes 1 MiB.

use std::io::{self, Write};

use crate::prose::{self, Span};
use crate::terminal::explain;
use crate::text::{grouped, one_line, shorten, unwrapped};
use crate::{Changes, Outcome, Rule, Run, causes};

const CAUSES: usize = 5;
/// Failures shown in full, and the most that is shown of one.
const FULL: usize = 25;
const FULL_CHARACTERS: usize = 6000;
/// Results in one list.
const LISTED: usize = 100;
/// The most that is shown of a name, a message or a rule.
const INLINE_CHARACTERS: usize = 300;
/// No further failure or item is begun beyond this size.
const BYTES: usize = 600 * 1024;

pub(crate) fn write(run: &Run, changes: Option<&Changes<'_>>, out: &mut dyn Write) -> io::Result<()> {
    let mut page = Document(String::new());
    page.summary(run);
    if let Some(changes) = changes {
        page.changes(changes);
    }
    page.causes(run);
    page.failures(run);
    out.write_all(page.0.as_bytes())
}

struct Document(String);

impl Document {
    fn line(&mut self, line: impl AsRef<str>) {
        self.0.push_str(line.as_ref());
        self.0.push('\n');
    }

    fn summary(&mut self, run: &Run) {
        let word = match run.succeeded() {
            true if run.checked_nothing() => "⚠️ Nothing was checked",
            true => "✅ Passed",
            false => "❌ Failed",
        };
        self.line(format!("## {word}: {}\n\n{}.\n", text(&run.suite.name), run.verdict()));
        for note in run.all_notes() {
            self.line(format!("> Note: {}\n", text(&note)));
        }
        self.line("| Language | Implementation | Conforms | Results |\n|---|---|--:|---|");
        for group in run.groups() {
            let share = group.tally.percent().map_or_else(|| "–".to_owned(), |percent| format!("{percent}%"));
            self.line(format!("| {} | {} | {share} | {} |", text(group.lang), text(group.implementation), group.tally));
        }
        self.line("");
    }

    fn changes(&mut self, changes: &Changes<'_>) {
        self.line(format!("### Since the earlier run\n\n{}.\n", changes.verdict()));
        for (title, outcomes) in
            [("Broke", &changes.broke), ("New and failing", &changes.new_failures), ("Fixed", &changes.fixed)]
        {
            if !outcomes.is_empty() {
                self.line(format!("#### {title} ({})\n", grouped(outcomes.len())));
                self.list(outcomes);
            }
        }
        if !changes.slower.is_empty() {
            self.line(format!("#### Much slower ({})\n", grouped(changes.slower.len())));
            for slower in changes.slower.iter().take(FULL) {
                let (case, lang, implementation) = slower.outcome.key();
                self.line(format!("- {} ({} on {}): {}", code(case), text(lang), text(implementation), slower.times()));
            }
            self.line("");
        }
    }

    fn causes(&mut self, run: &Run) {
        let causes = causes::of_run(run, CAUSES);
        if causes.is_empty() {
            return;
        }
        self.line("### What to fix first\n");
        for (cause, rank) in causes.iter().zip(1..) {
            let case = &cause.example.case;
            let summary = text(&cause.summary);
            let lang = text(&case.lang);
            let names = text(&cause.implementations.join(", "));
            self.line(format!("{rank}. {summary} ({lang} on {names}); shortest: {}", code(&case.id)));
            if let Some(blamed) = cause.rule {
                let rule = Rule::find(&run.rules, blamed.id, &case.lang);
                let said = rule.map(|rule| format!(": {}", rule_text(&rule.text))).unwrap_or_default();
                self.line(format!("   > {} {}{said}", code(blamed.id), blamed.score()));
            }
        }
        self.line("");
    }

    fn failures(&mut self, run: &Run) {
        let failures: Vec<_> = run.results.iter().filter(|outcome| outcome.status.fails_run()).collect();
        if failures.is_empty() {
            return;
        }
        self.line(format!("### Failures ({})\n", grouped(failures.len())));
        let mut shown = 0;
        for outcomes in failures.chunk_by(|left, right| left.fails_like(right)).take(FULL) {
            if self.0.len() < BYTES {
                self.failure(outcomes, &run.rules);
                shown += outcomes.len();
            }
        }
        self.list(&failures[shown..]);
    }

    fn failure(&mut self, outcomes: &[&Outcome], rules: &[Rule]) {
        let explanation = explain(outcomes[0], rules);
        let explanation = shorten(explanation.trim_end(), FULL_CHARACTERS);
        let fence = "`".repeat(longest_backticks(&explanation).max(2) + 1);
        self.line(format!("#### {}\n\n{fence}text\n{explanation}\n{fence}\n", title(outcomes)));
    }

    fn list(&mut self, outcomes: &[&Outcome]) {
        for (index, outcome) in outcomes.iter().enumerate() {
            if index == LISTED || self.0.len() >= BYTES {
                self.line(format!("- and {} more", grouped(outcomes.len() - index)));
                break;
            }
            let cause = if outcome.status.conforms() { String::new() } else { format!(": {}", code(outcome.cause())) };
            self.line(format!("- {}{cause}", title(&[outcome])));
        }
        self.line("");
    }
}

fn title(outcomes: &[&Outcome]) -> String {
    let Outcome { case, status, .. } = outcomes[0];
    let implementations: Vec<_> = outcomes.iter().map(|outcome| &*outcome.implementation).collect();
    format!("{status} {} ({} on {})", code(&case.id), text(&case.lang), text(&implementations.join(", ")))
}

/// Text that stays text, in a table's cell too.
fn text(text: &str) -> String {
    let mut escaped = String::new();
    for c in one_line(&shorten(text, INLINE_CHARACTERS)).chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' | '!' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A code span, where not even a bare address becomes a link. Not for a table's cell.
fn code(text: &str) -> String {
    let text = one_line(&shorten(text, INLINE_CHARACTERS)).into_owned();
    match longest_backticks(&text) {
        0 if !text.is_empty() => format!("`{text}`"),
        longest => format!("{fence} {text} {fence}", fence = "`".repeat(longest + 1)),
    }
}

/// A rule's text with its code spans, and no other markup.
fn rule_text(rule: &str) -> String {
    let show = |span| match span {
        Span::Code(inner) => code(&inner),
        Span::Plain(words) | Span::Stressed(words) => text(&words),
    };
    prose::spans(&shorten(&unwrapped(rule), INLINE_CHARACTERS)).into_iter().map(show).collect()
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
