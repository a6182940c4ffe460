//! Runs and judges a case as the harness does, for the keys that the conformance suite uses.

use std::str::Lines;

use facit_language::{Diagnostic, ErrorKind, Flow, Host, Language, MemoryHost, Options, Session, Source};
use toml::{Table, Value};

const MAX_OUTPUT: usize = 8 << 20;

pub(crate) struct Case<'a> {
    keys: &'a Table,
    defaults: &'a Table,
}

impl<'a> Case<'a> {
    pub(crate) fn all_in(file: &'a Table) -> impl Iterator<Item = Self> {
        let cases = file["case"].as_array().expect("a file of [[case]] tables");
        cases.iter().filter_map(Value::as_table).map(move |keys| Self { keys, defaults: file })
    }

    pub(crate) fn name(&self) -> &str {
        self.text("name").unwrap_or_default()
    }

    /// Passes too if the case is not for `language`.
    pub(crate) fn check(&self, language: &dyn Language) -> Result<(), String> {
        let Some(program) = self.program(language.id()) else { return Ok(()) };
        let source = Source::new("case", program);
        language.engines().iter().enumerate().try_for_each(|(engine, name)| {
            self.check_on(language, engine, &source).map_err(|cause| format!("{} on {name}: {cause}", language.id()))
        })
    }

    fn text(&self, key: &str) -> Option<&'a str> {
        self.keys.get(key).or_else(|| self.defaults.get(key))?.as_str()
    }

    fn program(&self, language: &str) -> Option<&'a str> {
        match self.keys.get("sources") {
            Some(sources) => sources.get(language)?.as_str(),
            None => self.text("source").filter(|_| self.text("lang") == Some(language)),
        }
    }

    fn check_on(&self, language: &dyn Language, engine: usize, source: &Source) -> Result<(), String> {
        let mut options = Options::default();
        options.engine = engine;
        options.print_value = self.text("mode") == Some("value");
        options.limits.output = Some(MAX_OUTPUT);
        let mut host = MemoryHost::new(self.text("stdin").unwrap_or_default(), options.limits, 0);
        let mut stderr = String::new();
        let outcome = if self.text("mode") == Some("session") {
            let has_input = self.text("stdin").is_some();
            let mut typist = Typist { host: &mut host, lines: source.text().lines(), has_input };
            typist.converse(&mut *language.session(&options).ok_or("no session")?, &mut stderr)
        } else {
            language.run(source, &options, &mut host)
        };
        stderr.extend(outcome.as_ref().err().map(Diagnostic::to_string));
        self.judge(outcome.err().map(|error| error.kind().name()), &host.into_output(), &stderr)
    }

    fn judge(&self, error: Option<&str>, stdout: &str, stderr: &str) -> Result<(), String> {
        let passes = error == self.text("error")
            && Some(stdout) == self.text("stdout")
            && stderr.contains(self.text("stderr_contains").unwrap_or_default());
        if passes { Ok(()) } else { Err(format!("it printed\n{stdout:.2000}\n{stderr:.2000}")) }
    }
}

/// Types a case's source into a session.
struct Typist<'a, 'input> {
    host: &'a mut MemoryHost<'input>,
    lines: Lines<'a>,
    /// Whether the case has a `stdin`. If not, the program reads the next typed line.
    has_input: bool,
}

impl Typist<'_, '_> {
    fn converse(&mut self, session: &mut dyn Session, stderr: &mut String) -> Result<(), Diagnostic> {
        loop {
            self.write(session.prompt().unwrap_or_default())?;
            let line = self.lines.next();
            let outcome = match line {
                Some(line) => session.feed(line, self),
                None => session.finish(self).map(|()| Flow::Exit),
            };
            match outcome {
                Ok(Flow::Exit) => return Ok(()),
                Ok(Flow::Continue) => {}
                Err(error) if error.kind() == ErrorKind::Crash => return Err(error),
                Err(error) => stderr.push_str(&error.to_string()),
            }
            if line.is_none() {
                return Ok(());
            }
        }
    }
}

impl Host for Typist<'_, '_> {
    fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.host.write(text)
    }

    fn read_line(&mut self) -> Result<Option<String>, Diagnostic> {
        if self.has_input { self.host.read_line() } else { Ok(self.lines.next().map(str::to_owned)) }
    }

    fn checkpoint(&mut self) -> Result<(), Diagnostic> {
        self.host.checkpoint()
    }

    fn random(&mut self) -> u64 {
        self.host.random()
    }
}
