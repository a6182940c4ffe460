//! Cuts text into tokens, as a language's own rule for the next one says.

use std::rc::Rc;

use facit_language::{Diagnostic, ErrorKind, Limits, Span};

use super::{Input, Parsed, SyntaxError};
use crate::ir::{Literal, Name};
use crate::{Machine, Outcome};

/// About what a token costs until its program is compiled.
const BYTES_PER_TOKEN: usize = 160;
/// A comma becomes no node, and half of a long list is commas.
const BYTES_PER_COMMA: usize = size_of::<Token>();
/// An integer takes a little under half a byte for each digit.
const DIGITS_PER_BYTE: usize = 3;

/// What a token is.
#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    /// A keyword or a symbol.
    Fixed(&'static str),
    /// A name.
    Name(Name),
    /// The name of a global.
    Global(Name),
    /// A number or a string.
    Literal(Literal),
    /// A single character in quotes.
    Character(char),
    /// Text that is no token. It is reported when the parser gets there, so that the first error is the one shown.
    Invalid(SyntaxError),
    /// The end of the text.
    End,
}

/// A token and its place.
#[derive(Clone, Debug)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
    /// Whether a line ends between it and the token before.
    pub starts_line: bool,
}

impl Token {
    /// The keyword or symbol that it is, or an empty text.
    pub fn word(&self) -> &'static str {
        if let TokenKind::Fixed(word) = self.kind { word } else { "" }
    }
}

/// Cuts `input` into tokens, up to its end or its first error. `next` gives `None` for blanks and comments.
pub fn tokenize(input: Input<'_>, next: impl Fn(&mut Scanner<'_>, char) -> Parsed<Option<TokenKind>>) -> Vec<Token> {
    let memory = input.limits.memory.max(Limits::default().memory);
    let mut scanner = Scanner { text: input.text, start: input.start, at: input.start, memory };
    let mut tokens = Vec::with_capacity((input.text.len() - input.start).min(1 << 12) / 2);
    let mut starts_line = false;
    let mut cost = 0;
    loop {
        scanner.start = scanner.at;
        let scanned = match scanner.rest().chars().next() {
            Some(_) if cost > memory => Err(scanner.too_large("the program")),
            Some(first) => next(&mut scanner, first),
            None => Ok(Some(TokenKind::End)),
        };
        let Some(kind) = scanned.unwrap_or_else(|error| Some(TokenKind::Invalid(error))) else {
            starts_line |= scanner.taken().contains('\n');
            continue;
        };
        cost += if matches!(kind, TokenKind::Fixed(",")) { BYTES_PER_COMMA } else { BYTES_PER_TOKEN };
        let is_last = matches!(kind, TokenKind::End | TokenKind::Invalid(_));
        tokens.push(Token { kind, span: scanner.span(), starts_line: std::mem::take(&mut starts_line) });
        if is_last {
            return tokens;
        }
    }
}

/// The integer that `text` is, if it is decimal digits with or without a sign.
pub fn integer(text: &str, machine: &mut Machine<'_>) -> Option<Outcome> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| {
        // Reading it cannot be interrupted, so one that is too long is refused first.
        machine.admit_integer(digits.trim_start_matches('0').len() / DIGITS_PER_BYTE * 8)?;
        machine.charge(digits.len())?;
        machine.new_integer(text.parse().expect("they are digits"))
    })
}

/// Reads a decimal number with an optional sign, fraction and exponent. A point must have a digit after it.
pub fn float(text: &str) -> Option<f64> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    let has_fraction = |(_, rest): (&str, &str)| rest.starts_with(|next: char| next.is_ascii_digit());
    (is_plain && text.split_once('.').is_none_or(has_fraction)).then(|| text.parse().ok())?
}

/// A place in the text, and the token that is being read there.
pub struct Scanner<'a> {
    text: &'a str,
    start: usize,
    at: usize,
    memory: usize,
}

impl<'a> Scanner<'a> {
    /// The text that is not read yet.
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The token so far.
    pub fn taken(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    /// Reads so many bytes.
    pub fn advance(&mut self, bytes: usize) {
        self.at += bytes;
    }

    /// Reads `text`, if it comes next.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        if is_next {
            self.advance(text.len());
        }
        is_next
    }

    /// Reads characters for as long as `wanted` holds, and gives them.
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !wanted(character)).unwrap_or(rest.len())];
        self.advance(taken.len());
        taken
    }

    /// Passes over characters for as long as `ignored` holds. They are no token.
    pub fn skip(&mut self, ignored: impl Fn(char) -> bool) -> Parsed<Option<TokenKind>> {
        self.take_while(ignored);
        Ok(None)
    }

    /// Passes over a comment that runs up to the line end.
    pub fn skip_line(&mut self) -> Parsed<Option<TokenKind>> {
        self.skip(|character| character != '\n')
    }

    /// Passes over the rest of a comment that `/*` has opened, through the first `*/`.
    pub fn skip_block_comment(&mut self) -> Parsed<Option<TokenKind>> {
        let length =
            self.rest().find("*/").ok_or_else(|| self.error("this comment is never closed with `*/`").unfinished())?;
        self.advance(length + 2);
        Ok(None)
    }

    /// Reads letters, digits and underscores of ASCII.
    pub fn ascii_word(&mut self) -> &'a str {
        self.take_while(|character| character.is_ascii_alphanumeric() || character == '_')
    }

    /// The keyword that `word` is, or else a name.
    pub fn keyword_or_name(word: &str, keywords: &[&'static str]) -> TokenKind {
        keywords
            .iter()
            .find(|keyword| **keyword == word)
            .map_or_else(|| TokenKind::Name(word.into()), |keyword| TokenKind::Fixed(keyword))
    }

    /// Whether a point and a digit come next.
    pub fn at_fraction(&self) -> bool {
        matches!(self.rest().as_bytes(), [b'.', b'0'..=b'9', ..])
    }

    /// Reads an integer.
    pub fn integer(&mut self) -> Parsed<TokenKind> {
        let digits = self.take_while(|character| character.is_ascii_digit());
        if digits.len() > crate::machine::most_integer_bytes(self.memory) * DIGITS_PER_BYTE {
            return Err(self.too_large("this number"));
        }
        let big = || Literal::Big(Rc::new(digits.parse().expect("they are digits")));
        Ok(TokenKind::Literal(digits.parse().map_or_else(|_| big(), Literal::Int)))
    }

    /// Reads an integer, or a float if a point and digits follow. No character for which `is_letter` holds may come next.
    pub fn number(&mut self, is_letter: impl Fn(char) -> bool) -> Parsed<TokenKind> {
        self.take_while(|character| character.is_ascii_digit());
        let number = if self.at_fraction() {
            self.advance(1);
            self.take_while(|character| character.is_ascii_digit());
            TokenKind::Literal(Literal::Float(self.taken().parse().expect("it is digits around a point")))
        } else {
            self.at = self.start;
            self.integer()?
        };
        if self.take_while(is_letter).is_empty() {
            Ok(number)
        } else {
            Err(self.error("a letter cannot follow a number directly"))
        }
    }

    /// Reads a string on one line, from its opening quote through `close`. `escape` is given each character that follows
    /// a backslash, and says what the two stand for; if nothing, the backslash stands for itself.
    pub fn string(&mut self, close: char, escape: impl Fn(char) -> Option<char>) -> Parsed<TokenKind> {
        let mut characters = self.rest().chars();
        let mut text = String::new();
        characters.next();
        while let Some(character) = characters.next().filter(|character| *character != '\n') {
            self.at = self.text.len() - characters.as_str().len();
            if character == close {
                return Ok(TokenKind::Literal(Literal::Text(text.into())));
            }
            let following = characters.clone().next().filter(|following| character == '\\' && *following != '\n');
            let escaped = following.and_then(&escape);
            if escaped.is_some() {
                characters.next();
            }
            text.push(escaped.unwrap_or(character));
        }
        Err(self.error(format!("this quote is not closed with {close} on the same line")))
    }

    /// Reads the first of `symbols` that comes next, so longer ones must stand first. Anything else is an error.
    pub fn symbol(&mut self, symbols: &[&'static str]) -> Parsed<TokenKind> {
        let first = self.rest().as_bytes().first();
        match symbols.iter().find(|symbol| symbol.as_bytes().first() == first && self.eat(symbol)) {
            Some(symbol) => Ok(TokenKind::Fixed(symbol)),
            None => Err(self.stray()),
        }
    }

    fn stray(&mut self) -> SyntaxError {
        let character = self.rest().chars().next().unwrap_or_default();
        self.advance(character.len_utf8());
        let is_visible =
            character.is_ascii_graphic() || character.is_alphanumeric() || "“”‘’–—−‐‑×÷".contains(character);
        let shown = if is_visible { format!("`{character}`") } else { format!("U+{:04X}", u32::from(character)) };
        let error = self.error(format!("the character {shown} has no meaning here"));
        match character {
            _ if self.text.contains('\0') => error.with_hint("this looks like a binary file, and not a program"),
            '“' | '”' | '‘' | '’' => error.with_hint("write straight quotes"),
            '–' | '—' | '−' | '‐' | '‑' => error.with_hint("this dash only looks like a minus; type `-`"),
            '×' | '÷' => error.with_hint("write `*` to multiply, and `/` to divide"),
            '\u{a0}' => error.with_hint("this is a no-break space; type an ordinary one"),
            _ if character.is_alphabetic() => error.with_hint("this letter can stand only in quotes and comments"),
            _ => error,
        }
    }

    /// An error at the token so far.
    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(message, self.span())
    }

    fn too_large(&self, what: &str) -> SyntaxError {
        let message = format!("{what} is too long for {} MiB; --max-memory raises the limit", self.memory >> 20);
        Diagnostic::new(ErrorKind::Limit, message).at(self.span()).into()
    }

    fn span(&self) -> Span {
        Span::new(self.start, self.at)
    }
}
