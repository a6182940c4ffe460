//! Where results go: standard output, report files and GitHub Actions.

use std::env;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use facit_reports::{Changes, Format, Run, Terminal};
use facit_suite::error::{Error, Printable, Result, describe};
use facit_suite::files;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// What to print on standard output
    #[arg(long, value_name = "FORMAT", default_value = "pretty")]
    pub(crate) format: Printed,
    /// Write a report too: .html, .json, .xml (JUnit), .tap, .md or .csv (may repeat)
    #[arg(long = "report", value_name = "FILE")]
    pub(crate) reports: Vec<PathBuf>,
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
    pub(crate) fn check(&self) -> Result<()> {
        for path in &self.reports {
            format_of(path)?;
            files::check_writable(path)?;
        }
        Ok(())
    }

    /// Tells a person what is going on, on the stream where that cannot spoil a format.
    pub(crate) fn note(&self, text: impl Display) {
        if self.format == Printed::Pretty {
            let _ = writeln!(io::stdout(), "{text}");
        } else {
            let _ = writeln!(io::stderr(), "{text}");
        }
    }

    /// Shows and saves `run`, as it has changed `since` another if one is given. One output that cannot be written does
    /// not cost the others.
    pub(crate) fn publish(&self, run: &Run, since: Option<&Run>) -> Result<()> {
        let changes = since.map(|old| Changes::between(old, run));
        let view = View { run, changes: changes.as_ref() };
        let mut written = vec![self.print(view)];
        written.extend(self.reports.iter().map(|path| self.save(view, path)));
        if env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true") {
            written.push(self.tell_github(view));
        }
        written.into_iter().collect()
    }

    /// Writes the reports, and prints nothing of `run`.
    pub(crate) fn save_reports(&self, run: &Run) -> Result<()> {
        for path in &self.reports {
            self.save(View { run, changes: None }, path)?;
        }
        Ok(())
    }

    fn print(&self, view: View) -> Result<()> {
        print(|out| match (self.format, view.changes) {
            (Printed::Pretty, Some(changes)) => terminal().changes(changes, out),
            (Printed::Pretty, None) => terminal().run(view.run, out),
            (Printed::Json, _) => view.write(Format::Json, out),
            (Printed::Junit, _) => view.write(Format::Junit, out),
            (Printed::Tap, _) => view.write(Format::Tap, out),
        })
    }

    fn save(&self, view: View, path: &Path) -> Result<()> {
        let format = format_of(path)?;
        files::replace_with(path, |out| view.write(format, out))?;
        self.note(format_args!("Wrote {}", Printable(&path.to_string_lossy())));
        Ok(())
    }

    fn tell_github(&self, view: View) -> Result<()> {
        // The runner obeys commands on both streams.
        if self.format == Printed::Pretty {
            print(|out| facit_reports::github::annotate(view.run, out))?;
        } else {
            let _ = facit_reports::github::annotate(view.run, &mut io::stderr().lock());
        }
        let Some(path) = env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else { return Ok(()) };
        let summary = File::options().create(true).append(true).open(&path);
        let written = summary.and_then(|mut file| view.write(Format::Markdown, &mut file));
        written.map_err(|cause| Error::io("write the step summary", path.as_ref(), &cause))
    }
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
    Terminal::new(anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never)
}

fn format_of(path: &Path) -> Result<Format> {
    Format::of_path(path).ok_or_else(|| {
        let known: Vec<_> = Format::EXTENSIONS.iter().map(|(extension, _)| format!(".{extension}")).collect();
        Error::new(format!("cannot tell which report {} is to be", path.display()))
            .help(format!("end its name in one of {}", known.join(" ")))
    })
}
