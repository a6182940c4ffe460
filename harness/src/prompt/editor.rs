//! A session on the real streams: with line editing and history at a terminal, and plainly on piped input.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs};

use facit_engine::in_process::session::{self, Console, Typed};
use facit_language::{Diagnostic, ErrorKind, Host, Language, Options};
use facit_suite::error::{Error, Result};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::terminal::{self, TerminalHost};

/// Holds a session until its input ends. Gives whether it ended well.
pub(crate) fn converse_at_terminal(language: &dyn Language, options: &Options, seed: Option<u64>) -> Result<bool> {
    let mut session = language.session(options).ok_or_else(|| Error::new(session::none_in(language)))?;
    let host = TerminalHost::new(options.limits, seed);
    // Without the handler, Ctrl-C ends the whole session, which is no reason not to hold one.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&host.interrupted));
    let mut console = Keyboard { host, editor: Editor::open(language), last_line: String::new() };
    let outcome = session::converse(&mut *session, &mut console);
    if let Some(editor) = &mut console.editor {
        editor.save_history();
    }
    Ok(console.host.conclude(outcome))
}

struct Keyboard {
    host: TerminalHost,
    editor: Option<Editor>,
    /// What has been printed since the last line end. The editor redraws its line, and would wipe that out.
    last_line: String,
}

struct Editor {
    lines: DefaultEditor,
    /// For a language that prescribes no prompt.
    prompt: String,
    history: Option<PathBuf>,
}

impl Editor {
    fn open(language: &dyn Language) -> Option<Self> {
        let mut lines = (io::stdin().is_terminal() && io::stdout().is_terminal()).then(DefaultEditor::new)?.ok()?;
        let history = history_folder().map(|folder| folder.join(format!("{}.history", language.id())));
        if let Some(file) = &history {
            let _ = lines.load_history(file);
        }
        println!("{}. Ctrl-C ends an entry, and Ctrl-D the session.", language.name());
        Some(Self { lines, prompt: format!("{}> ", language.id()), history })
    }

    fn read(&mut self, prompt: &str) -> Result<Typed, Diagnostic> {
        match self.lines.readline(prompt) {
            Ok(line) => Ok(Typed::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Typed::Cancel),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(cause) => Err(terminal::unreadable(&cause.to_string())),
        }
    }

    /// History is a convenience, so a folder that cannot be written is no error.
    fn save_history(&mut self) {
        if let Some(file) = &self.history {
            if let Some(folder) = file.parent() {
                let _ = fs::create_dir_all(folder);
            }
            let _ = self.lines.append_history(file);
        }
    }
}

fn history_folder() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("facit"))
}

impl Keyboard {
    /// Starts a fresh line on the screen, if something stands on this one.
    fn end_line(&mut self) -> Result<(), Diagnostic> {
        if std::mem::take(&mut self.last_line).is_empty() { Ok(()) } else { self.host.emit("\n") }
    }
}

impl Console for Keyboard {
    fn next_line(&mut self, prompt: Option<&str>, mid_entry: bool) -> Result<Typed, Diagnostic> {
        self.end_line()?;
        let typed = match &mut self.editor {
            Some(editor) => {
                let own =
                    if mid_entry { format!("{:>1$}", "... ", editor.prompt.len()) } else { editor.prompt.clone() };
                let typed = editor.read(prompt.unwrap_or(&own))?;
                if let Typed::Line(line) = &typed {
                    let _ = editor.lines.add_history_entry(line);
                }
                typed
            }
            None => {
                self.host.emit(prompt.unwrap_or_default())?;
                self.host.read_line()?.map_or(Typed::End, Typed::Line)
            }
        };
        self.host.restart();
        Ok(typed)
    }

    fn report(&mut self, error: Diagnostic) -> Result<(), Diagnostic> {
        if error.kind() == ErrorKind::Interrupted && self.editor.is_some() {
            self.last_line.push_str("^C");
        }
        self.end_line()?;
        terminal::show(&error);
        Ok(())
    }
}

impl Host for Keyboard {
    fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.editor.is_some() {
            match text.rsplit_once('\n') {
                Some((_, last)) => last.clone_into(&mut self.last_line),
                None => self.last_line.push_str(text),
            }
        }
        self.host.write(text)
    }

    fn read_line(&mut self) -> Result<Option<String>, Diagnostic> {
        let Some(editor) = &mut self.editor else { return self.host.read_line() };
        let prompt = std::mem::take(&mut self.last_line);
        match self.host.off_the_clock(|| editor.read(&prompt))? {
            Typed::Line(line) => Ok(Some(line)),
            Typed::Cancel => Err(terminal::interrupted()),
            Typed::End => Ok(None),
        }
    }

    fn checkpoint(&mut self) -> Result<(), Diagnostic> {
        self.host.checkpoint()
    }

    fn random(&mut self) -> u64 {
        self.host.random()
    }

    fn wait(&mut self, duration: Duration) -> Result<(), Diagnostic> {
        self.host.wait(duration)
    }

    fn clear_screen(&mut self) -> Result<(), Diagnostic> {
        self.last_line.clear();
        self.host.clear_screen()
    }

    fn show_picture(&mut self, name: &str) -> Result<(), Diagnostic> {
        self.end_line()?;
        self.host.show_picture(name)
    }
}
