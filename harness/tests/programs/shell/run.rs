//! Running commands.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::fs::{self, File};
use std::io::{self, Write};
use std::process::{self, Stdio};
use std::rc::Rc;
use std::{env, thread};

use crate::syntax::{self, Body, Command, Joint, List};
use crate::tools;

/// What `exit` gives, on its way out.
pub(crate) struct Exit(pub(crate) i32);

/// In the place of a status, on the way out of a loop.
const BREAK: i32 = -1;

/// How Windows ends a process that aborts, and one that crashes.
const FAIL_FAST: i32 = 0xC000_0409_u32.cast_signed();
const ACCESS_VIOLATION: i32 = 0xC000_0005_u32.cast_signed();

#[derive(Clone)]
pub(crate) struct Shell {
    /// From `$0` on.
    pub(crate) arguments: Vec<String>,
    pub(crate) variables: HashMap<String, String>,
    pub(crate) status: i32,
}

type Buffer = Rc<RefCell<VecDeque<u8>>>;

#[derive(Clone)]
pub(crate) struct Streams {
    /// `None` for the shell's own.
    input: Option<Buffer>,
    pub(crate) output: Rc<RefCell<dyn Write>>,
    pub(crate) errors: Rc<RefCell<dyn Write>>,
    is_redirected: bool,
}

impl Streams {
    pub(crate) fn own() -> Self {
        let (output, errors) = (Rc::new(RefCell::new(io::stdout())), Rc::new(RefCell::new(io::stderr())));
        Self { input: None, output, errors, is_redirected: false }
    }

    pub(crate) fn read<T>(&self, read: impl FnOnce(&mut dyn io::BufRead) -> T) -> T {
        match &self.input {
            Some(buffer) => read(&mut *buffer.borrow_mut()),
            None => read(&mut io::stdin().lock()),
        }
    }

    fn writing_to(&self, buffer: &Buffer) -> Self {
        Self { output: buffer.clone(), is_redirected: true, ..self.clone() }
    }

    fn redirect(&mut self, operator: &str, word: &str) -> io::Result<()> {
        let sink: Rc<RefCell<dyn Write>> = match (operator, word) {
            ("<", _) => {
                self.input = Some(Rc::new(RefCell::new(tools::contents(word)?.into())));
                return Ok(());
            }
            (">&" | "2>&", "1") => self.output.clone(),
            (">&" | "2>&", _) => self.errors.clone(),
            (_, "/dev/null") => Rc::new(RefCell::new(io::sink())),
            (">>" | "2>>", _) => Rc::new(RefCell::new(File::options().create(true).append(true).open(word)?)),
            _ => Rc::new(RefCell::new(File::create(word)?)),
        };
        *(if operator.starts_with('2') { &mut self.errors } else { &mut self.output }) = sink;
        self.is_redirected = true;
        Ok(())
    }

    fn complain(&self, text: &str, status: i32) -> i32 {
        let _ = writeln!(self.errors.borrow_mut(), "sh: {text}");
        status
    }
}

impl Shell {
    pub(crate) fn new(arguments: Vec<String>) -> Self {
        Self { arguments, variables: HashMap::new(), status: 0 }
    }

    pub(crate) fn script(&mut self, text: &str, streams: &Streams) -> Result<i32, Exit> {
        self.list(&syntax::parse(text).ok_or_else(|| Exit(streams.complain("Syntax error", 2)))?, streams)
    }

    pub(crate) fn output_of(&mut self, script: &str, streams: &Streams) -> String {
        let buffer = Buffer::default();
        let _ = self.clone().script(script, &streams.writing_to(&buffer));
        String::from_utf8_lossy(buffer.borrow_mut().make_contiguous()).into_owned()
    }

    fn list(&mut self, list: &List, streams: &Streams) -> Result<i32, Exit> {
        let mut status = 0;
        for (joint, pipeline) in list {
            if status != BREAK && (*joint == Joint::Always || (*joint == Joint::Success) == (status == 0)) {
                status = self.pipeline(pipeline, streams.clone())?;
                self.status = status;
            }
        }
        Ok(status)
    }

    fn pipeline(&mut self, commands: &[Command], mut streams: Streams) -> Result<i32, Exit> {
        let (last, before) = commands.split_last().expect("a pipeline has a command");
        for command in before {
            let buffer = Buffer::default();
            let _ = self.clone().command(command, streams.writing_to(&buffer));
            streams.input = Some(buffer);
        }
        self.command(last, streams)
    }

    fn command(&mut self, command: &Command, mut streams: Streams) -> Result<i32, Exit> {
        for (operator, word) in &command.redirections {
            let word = self.text(word, &streams);
            if let Err(cause) = streams.redirect(operator, &word) {
                return Ok(streams.complain(&format!("cannot open {word}: {cause}"), 2));
            }
        }
        let streams = &streams;
        match &command.body {
            Body::Simple(words) => return self.simple(words, streams),
            Body::Group { list, is_apart: false } => return self.list(list, streams),
            Body::Group { list, .. } => return Ok(self.clone().list(list, streams).unwrap_or_else(|exit| exit.0)),
            Body::If { condition, then, otherwise } => {
                let branch = if self.list(condition, streams)? == 0 { then } else { otherwise };
                return self.list(branch, streams);
            }
            Body::While { condition, body } => {
                while self.list(condition, streams)? == 0 && self.list(body, streams)? != BREAK {}
            }
            Body::For { name, words, body } => {
                for word in words.iter().flat_map(|word| self.words(word, streams)).collect::<Vec<_>>() {
                    self.variables.insert(name.clone(), word);
                    if self.list(body, streams)? == BREAK {
                        break;
                    }
                }
            }
            Body::Case { word, arms } => {
                let word = self.text(word, streams);
                let mut fits =
                    |it: &String| glob::Pattern::new(&self.text(it, streams)).is_ok_and(|it| it.matches(&word));
                if let Some((_, list)) = arms.iter().find(|(patterns, _)| patterns.iter().any(&mut fits)) {
                    return self.list(list, streams);
                }
            }
        }
        Ok(0)
    }

    fn simple(&mut self, mut written: &[String], streams: &Streams) -> Result<i32, Exit> {
        let is_name = |name: &str| name.chars().all(|sign| sign.is_alphanumeric() || sign == '_');
        while let Some((name, value)) = written.first().and_then(|it| it.split_once('=')).filter(|it| is_name(it.0)) {
            let value = self.text(value, streams);
            self.variables.insert(name.to_owned(), value);
            written = &written[1..];
        }
        let words: Vec<_> = written.iter().flat_map(|word| self.words(word, streams)).collect();
        self.words_as_command(&Vec::from_iter(words.iter().map(String::as_str)), streams)
    }

    fn words_as_command(&mut self, words: &[&str], streams: &Streams) -> Result<i32, Exit> {
        Ok(match *words {
            [] => 0,
            ["!", ref rest @ ..] => i32::from(self.words_as_command(rest, streams)? == 0),
            ["exit"] => return Err(Exit(self.status)),
            ["exit", status] => return Err(Exit(status.parse().unwrap_or(2))),
            ["exec", ref rest @ ..] => return Err(Exit(self.words_as_command(rest, streams)?)),
            ["kill", signal, _] => process::exit(if signal == "-ABRT" { FAIL_FAST } else { ACCESS_VIOLATION }),
            ["env", setting, ref rest @ ..] if setting.contains('=') => {
                self.variables.extend(setting.split_once('=').map(|(name, value)| (name.into(), value.into())));
                self.words_as_command(rest, streams)?
            }
            ["env", ref rest @ ..] => self.words_as_command(rest, streams)?,
            ["break"] => BREAK,
            ["shift"] => self.arguments.drain(1..2).count() as i32 - 1,
            ["eval", ref rest @ ..] => self.script(&rest.join(" "), streams)?,
            ["cd", folder] => env::set_current_dir(folder).map_or_else(|_| streams.complain("cannot cd", 2), |()| 0),
            [".", path] => match fs::read_to_string(path) {
                Ok(text) => self.script(&text, streams)?,
                Err(cause) => return Err(Exit(streams.complain(&format!("cannot open {path}: {cause}"), 2))),
            },
            ["read", .., name] => {
                let mut line = String::new();
                let _ = streams.read(|input| input.read_line(&mut line));
                self.variables.insert(name.to_owned(), line.trim_end_matches('\n').to_owned());
                i32::from(!line.ends_with('\n'))
            }
            [name, ref rest @ ..] => match tools::run(name, rest, streams) {
                Some(outcome) => outcome.unwrap_or_else(|cause| streams.complain(&format!("{name}: {cause}"), 1)),
                None => start(name, rest, &self.variables, streams)
                    .unwrap_or_else(|_| streams.complain(&format!("{name}: not found"), 127)),
            },
        })
    }
}

fn start(name: &str, arguments: &[&str], variables: &HashMap<String, String>, streams: &Streams) -> io::Result<i32> {
    let has_first_line = fs::read(name).is_ok_and(|bytes| bytes.starts_with(b"#!"));
    let mut command =
        process::Command::new(if has_first_line { env::current_exe()?.with_file_name("sh") } else { name.into() });
    command.args(has_first_line.then_some(name)).args(arguments).envs(variables);
    let stream = |is_own| if is_own { Stdio::inherit() } else { Stdio::piped() };
    command.stdin(stream(streams.input.is_none()));
    let mut child = command.stdout(stream(!streams.is_redirected)).stderr(stream(!streams.is_redirected)).spawn()?;
    if let Some(mut pipe) = child.stdin.take() {
        let mut input = Vec::new();
        streams.read(|stream| stream.read_to_end(&mut input))?;
        thread::spawn(move || pipe.write_all(&input));
    }
    let output = child.wait_with_output()?;
    streams.output.borrow_mut().write_all(&output.stdout)?;
    streams.errors.borrow_mut().write_all(&output.stderr)?;
    Ok(output.status.code().unwrap_or(1))
}
