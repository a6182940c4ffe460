//! What to say about text that does not fit the grammar, and where to point.

use facit_language::{Diagnostic, ErrorKind, Span, nearest};

use super::{Parsed, Parser, SyntaxError, Token, TokenKind};
use crate::ir::Literal;

/// Words and symbols that people bring from other languages, with what to tell someone who has written one of them.
pub type Slips = &'static [(&'static [&'static str], &'static str)];

/// Adds the advice for what a `syntax` or `name` error marks in `text`, if `slips` has any.
pub(crate) fn advise(error: Diagnostic, text: &str, slips: Slips) -> Diagnostic {
    if !matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Name) {
        return error;
    }
    let marked = error.span().and_then(|span| text.get(span.start as usize..span.end as usize));
    match marked.and_then(|marked| slips.iter().find(|(words, _)| words.contains(&marked))) {
        Some((_, advice)) => error.with_hint(*advice),
        None => error,
    }
}

impl<'a, S: Default> Parser<'a, S> {
    /// Reads the keyword or symbol `word`, which must come next.
    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.missing(word)) }
    }

    /// Reads `word`, which must come next to end what `opening` began.
    pub fn close(&mut self, opening: &'a Token, word: &str) -> Parsed<()> {
        if self.word() != word {
            return Err(self.unclosed(opening, word));
        }
        if self.outdented.is_none() && self.is_outdented_from(opening) {
            self.outdented = Some(opening);
        }
        self.take(Ok(()))
    }

    /// The error for a next token that is not `what` the grammar asks for.
    pub fn expected(&self, what: &str) -> SyntaxError {
        let found = match self.kind() {
            TokenKind::Invalid(error) => return error.clone(),
            TokenKind::End => {
                return SyntaxError::new(format!("expected {what}, but the program ends here"), self.span())
                    .unfinished();
            }
            TokenKind::Fixed("\n") => "the end of the line".into(),
            TokenKind::Literal(Literal::Text(_)) => "a text in quotes".into(),
            _ => format!("`{:.40}`", self.spelling(self.peek(0))),
        };
        let error = SyntaxError::new(format!("expected {what}, but found {found}"), self.span());
        match (self.previous().word(), self.word(), self.peek(1).word()) {
            (sign @ ("+" | "-" | "*" | "/" | "%"), "=", _) | (_, sign @ ("+" | "-" | "*" | "/" | "%"), "=") => {
                error.with_hint(&format!("there is no `{sign}=`; write `x = x {sign} 1` and the like"))
            }
            (_, word, "=") if is_keyword(word) => error.with_hint(&reserved(word)),
            _ => error,
        }
    }

    /// As [`Parser::expected`], with advice unless something more pressing is wrong with the next token.
    pub fn expected_since(&self, what: &str, hint: &str) -> SyntaxError {
        let error = self.expected(what);
        if matches!(self.kind(), TokenKind::Invalid(_)) { error } else { error.with_hint(hint) }
    }

    /// The error for a definition that has turned up inside a block, most often since a block before it was not closed.
    pub fn misplaced_definition(&self, what: &str) -> SyntaxError {
        let error = SyntaxError::new(format!("{what} cannot stand inside a block"), self.span());
        error.with_hint(&self.outdented.map_or("is a `}` missing above it?".into(), |opening| self.still_open(opening)))
    }

    pub(super) fn expected_name(&self, what: &str) -> SyntaxError {
        if is_keyword(self.word()) { self.expected_since(what, &reserved(self.word())) } else { self.expected(what) }
    }

    fn missing(&self, word: &str) -> SyntaxError {
        let what = format!("`{word}`");
        let end = self.previous().span.end;
        match self.kind() {
            TokenKind::Invalid(error) => error.clone(),
            // The place to mend is the end of the line before, and not the line that only reveals it.
            _ if matches!(word, ";" | ")" | "]") && self.starts_line() && !self.at_end() => {
                SyntaxError::new(format!("expected {what} at the end of this line"), Span { start: end, end })
            }
            TokenKind::Fixed("=") if word != ";" => self.expected_since(&what, "to compare, write `==`"),
            TokenKind::Name(name) if is_keyword(word) && nearest(name, [word]).is_some() => {
                self.expected_since(&what, &format!("did you mean {what}?"))
            }
            _ => self.expected(&what),
        }
    }

    fn unclosed(&self, opening: &Token, word: &str) -> SyntaxError {
        // An inner block that lacks its end takes that of the block around it, which only the indentation shows.
        let is_nested_alike = |inner: &&Token| inner.span.start > opening.span.start && inner.word() == opening.word();
        let opening = self.outdented.filter(is_nested_alike).unwrap_or(opening);
        if self.at_end() {
            let message = format!("this `{}` is never closed with `{word}`", self.spelling(opening));
            return SyntaxError::new(message, opening.span).unfinished();
        }
        let error = self.missing(word);
        let place = error.diagnostic.span().unwrap_or(opening.span);
        let is_far = self.line(opening.span) != self.line(place) && !matches!(self.kind(), TokenKind::Invalid(_));
        if is_far { error.with_hint(&self.still_open(opening)) } else { error }
    }

    fn still_open(&self, opening: &Token) -> String {
        format!("the `{}` on line {} is still open", self.spelling(opening), self.line(opening.span))
    }

    fn is_outdented_from(&self, opening: &Token) -> bool {
        self.starts_line() && self.indentation(self.span()) < self.indentation(opening.span)
    }

    /// Unlike [`Token::starts_line`], this also sees a line end that was a token of its own.
    fn starts_line(&self) -> bool {
        self.before(self.span()).trim_end_matches([' ', '\t']).ends_with('\n')
    }

    fn indentation(&self, place: Span) -> usize {
        let line = self.before(place).rsplit('\n').next().unwrap_or_default();
        line.len() - line.trim_start().len()
    }

    fn line(&self, place: Span) -> usize {
        self.before(place).matches('\n').count() + 1
    }

    fn before(&self, place: Span) -> &'a str {
        &self.input.text[..place.start as usize]
    }

    fn spelling(&self, token: &Token) -> &'a str {
        &self.input.text[token.span.start as usize..token.span.end as usize]
    }
}

fn is_keyword(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
}

fn reserved(word: &str) -> String {
    format!("`{word}` is a reserved word, and cannot be a name")
}
