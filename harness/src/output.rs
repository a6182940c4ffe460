//! Where results go: standard output, report files and GitHub Actions.

use std::cell::Cell;
use std::env;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use facit_reports::{Changes, Format, Run, Terminal, github};
use facit_suite::error::{Error, Printable, Result, describe};
use facit_suite::files::{self, Vacancy};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// What to print on standard output
    #[arg(long, value_name = "FORMAT", default_value = "pretty")]
    pub(crate) format: Printed,
    /// Write a report too: .html, .json, .xml (JUnit), .tap, .md or .csv (may repeat)
    #[arg(long = "report", value_name = "FILE")]
    pub(crate) reports: Vec<PathBuf>,
    /// Write JUnit XML without `file`, which GitLab links to and Jenkins's xUnit plugin refuses
    #[arg(long)]
    strict_junit: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Printed {
    #[default]
    Pretty,
    Json,
    Junit,
    Tap,
}

impl OutputArgs {
    /// Refuses now any report that could not be written after the run.
    pub(crate) fn open(&self) -> Result<Output<'_>> {
        let mut reports = Vec::new();
        for path in &self.reports {
            let format = self.refined(format_of(path)?);
            files::check_writable(path)?;
            reports.push(Report { place: Vacancy::at(path), format, is_pending: Cell::new(false) });
        }
        Ok(Output { args: self, reports })
    }

    fn refined(&self, format: Format) -> Format {
        if format == Format::Junit && self.strict_junit { Format::StrictJunit } else { format }
    }

    /// Tells a person what is going on, on the stream where that cannot spoil a format.
    pub(crate) fn note(&self, text: impl Display) {
        if self.format == Printed::Pretty {
            let _ = writeln!(io::stdout(), "{text}");
        } else {
            let _ = writeln!(io::stderr(), "{text}");
        }
    }
}

/// The places that a run's results are going to.
pub(crate) struct Output<'a> {
    args: &'a OutputArgs,
    reports: Vec<Report>,
}

struct Report {
    place: Vacancy,
    format: Format,
    /// Whether the file is one that only holds the place.
    is_pending: Cell<bool>,
}

impl Drop for Report {
    fn drop(&mut self) {
        if self.is_pending.get() {
            self.place.clear();
        }
    }
}

impl Output<'_> {
    /// Keeps the reports of an earlier run from being taken for this one's. Until it is published they say that it is
    /// unfinished, which is what a kill leaves. If it ends in an error, they are removed.
    pub(crate) fn begin(&self) {
        let mut unfinished = Run::new("unfinished run");
        unfinished.interrupted = true;
        unfinished.notes.push("a run has begun, and has not written its results".to_owned());
        for report in self.reports.iter().filter(|report| report.place.was_taken()) {
            report.is_pending.set(true);
            if report.place.fill(|out| report.format.write(&unfinished, out)).is_err() {
                report.place.clear();
            }
        }
    }

    /// Shows and saves `run`, as it has changed `since` another if one is given. One output that cannot be written does
    /// not cost the others.
    pub(crate) fn publish(&self, run: &Run, since: Option<&Run>) -> Result<()> {
        let changes = since.map(|old| Changes::between(old, run));
        let view = View { run, changes: changes.as_ref() };
        let mut written = vec![self.print(view)];
        written.extend(self.reports.iter().map(|report| self.save(view, report)));
        if env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true") {
            written.push(self.tell_github(view));
        }
        written.into_iter().collect()
    }

    /// Writes the reports, and prints nothing of `run`.
    pub(crate) fn save_reports(&self, run: &Run) -> Result<()> {
        for report in &self.reports {
            self.save(View { run, changes: None }, report)?;
        }
        Ok(())
    }

    fn print(&self, view: View) -> Result<()> {
        print(|out| match (self.args.format, view.changes) {
            (Printed::Pretty, Some(changes)) => terminal().changes(changes, out),
            (Printed::Pretty, None) => terminal().run(view.run, out),
            (Printed::Json, _) => view.write(Format::Json, out),
            (Printed::Junit, _) => view.write(self.args.refined(Format::Junit), out),
            (Printed::Tap, _) => view.write(Format::Tap, out),
        })
    }

    fn save(&self, view: View, report: &Report) -> Result<()> {
        report.place.fill(|out| view.write(report.format, out))?;
        report.is_pending.set(false);
        self.args.note(format_args!("Wrote {}", Printable(&report.place.path().to_string_lossy())));
        Ok(())
    }

    fn tell_github(&self, view: View) -> Result<()> {
        // The runner obeys commands on both streams.
        if self.args.format == Printed::Pretty {
            print(|out| github::annotate_with(view.run, in_workspace, out))?;
        } else {
            let _ = github::annotate_with(view.run, in_workspace, &mut io::stderr().lock());
        }
        let Some(path) = env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else { return Ok(()) };
        let summary = File::options().create(true).append(true).open(&path);
        let written = summary.and_then(|mut file| view.write(Format::Markdown, &mut file));
        written.map_err(|cause| Error::io("write the step summary", path.as_ref(), &cause))
    }
}

/// The path of `file` from the root of the repository that GitHub Actions has checked out.
fn in_workspace(file: &str) -> String {
    let root = env::var_os("GITHUB_WORKSPACE").map(|root| files::resolve(root.as_ref()));
    let path = files::resolve(file.as_ref());
    let way = root.and_then(|root| path.strip_prefix(root).ok());
    way.map_or_else(|| file.to_owned(), files::with_slashes)
}

#[derive(Clone, Copy)]
struct View<'a> {
    run: &'a Run,
    changes: Option<&'a Changes<'a>>,
}

impl View<'_> {
    fn write(self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match (format, self.changes) {
            (Format::Markdown, Some(changes)) => changes.write_markdown(out),
            _ => format.write(self.run, out),
        }
    }
}

/// Writes to standard output. That its reader has left, as `head` does, is no error.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write to standard output: {}", describe(&cause))))
        }
        _ => Ok(()),
    }
}

/// The view for standard output, in colour if that is a terminal and `NO_COLOR` allows.
pub(crate) fn terminal() -> Terminal {
    terminal_for(&io::stdout())
}

pub(crate) fn terminal_for(stream: &impl anstream::stream::RawStream) -> Terminal {
    Terminal::new(anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never)
}

fn format_of(path: &Path) -> Result<Format> {
    Format::of_path(path).ok_or_else(|| {
        let known: Vec<_> = Format::EXTENSIONS.iter().map(|(extension, _)| format!(".{extension}")).collect();
        Error::new(format!("cannot tell which report {} is to be", path.display()))
            .help(format!("end its name in one of {}", known.join(" ")))
    })
}
