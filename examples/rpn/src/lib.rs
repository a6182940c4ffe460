//! A calculator in reverse Polish notation: `1 2 + .` prints 3.

use facit_language::{Diagnostic, ErrorKind, Host, Language, Options, Source, Span};

/// The language.
#[derive(Debug)]
pub struct Rpn;

impl Language for Rpn {
    fn id(&self) -> &str {
        "rpn"
    }

    fn extension(&self) -> &str {
        "rpn"
    }

    fn run(&self, source: &Source, _options: &Options, host: &mut dyn Host) -> Result<(), Diagnostic> {
        let mut stack = Vec::new();
        words(source.text()).try_for_each(|(word, span)| {
            host.checkpoint()?;
            step(word, &mut stack, host).map_err(|error| error.at(span).in_source(source))
        })
    }
}

fn words(text: &str) -> impl Iterator<Item = (&str, Span)> {
    text.split_whitespace().map(move |word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        (word, Span::new(start, start + word.len()))
    })
}

fn step(word: &str, stack: &mut Vec<f64>, host: &mut dyn Host) -> Result<(), Diagnostic> {
    let mut pop = || stack.pop().ok_or_else(|| Diagnostic::new(ErrorKind::Arity, format!("`{word}` lacks a number")));
    let value = match word {
        "." => return host.write(&format!("{}\n", pop()?)),
        "+" => pop()? + pop()?,
        "-" => -pop()? + pop()?,
        "*" => pop()? * pop()?,
        "read" => number(&host.read_line()?.unwrap_or_default(), ErrorKind::Input)?,
        _ => number(word, ErrorKind::Name)?,
    };
    stack.push(value);
    Ok(())
}

fn number(text: &str, kind: ErrorKind) -> Result<f64, Diagnostic> {
    text.trim().parse().map_err(|_| Diagnostic::new(kind, format!("`{text}` is not a number")))
}
