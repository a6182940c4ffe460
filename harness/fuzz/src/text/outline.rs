//! What can be seen of a program's structure without knowing its language.

use std::ops::Range;

pub(super) type Span = Range<usize>;

/// Text to put in place of some spans, which are in order and apart.
pub(super) type Edit = Vec<(Span, String)>;

pub(super) fn cut(span: Span) -> Edit {
    vec![(span, String::new())]
}

pub(super) fn applied(text: &str, edit: &Edit) -> String {
    let mut result = String::with_capacity(text.len());
    let mut at = 0;
    for (span, new) in edit {
        result.push_str(&text[at..span.start]);
        result.push_str(new);
        at = span.end;
    }
    result + &text[at..]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sort {
    Word,
    Number,
    Quoted,
    Open,
    Close,
    Symbol,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
    pub(super) sort: Sort,
    /// From 0.
    pub(super) line: usize,
    /// For a bracket, the position of its fellow.
    pub(super) partner: Option<usize>,
}

impl Token<'_> {
    pub(super) fn is_literal(&self) -> bool {
        matches!(self.sort, Sort::Number | Sort::Quoted)
    }

    pub(super) fn is_operand(&self) -> bool {
        self.is_literal() || self.sort == Sort::Word
    }
}

pub(super) struct Outline<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: Vec<Token<'a>>,
    /// Each with its line end.
    pub(super) lines: Vec<Span>,
    /// For each line, the last that a bracket which it opens reaches.
    reaches: Vec<usize>,
}

impl<'a> Outline<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut lines = Vec::<Span>::new();
        let mut tokens = Vec::new();
        for (number, line) in text.split_inclusive('\n').enumerate() {
            let start = lines.last().map_or(0, |last| last.end);
            lines.push(start..start + line.len());
            scan(line, start, number, &mut tokens);
        }
        pair_brackets(&mut tokens);
        let mut reaches = Vec::from_iter(0..lines.len());
        for token in &tokens {
            let end = token.partner.map_or(0, |partner| tokens[partner].line);
            reaches[token.line] = reaches[token.line].max(end);
        }
        Self { text, tokens, lines, reaches }
    }

    pub(super) fn line(&self, number: usize) -> &'a str {
        &self.text[self.lines[number].clone()]
    }

    /// From the start of one line to the end of another.
    pub(super) fn line_span(&self, first: usize, last: usize) -> Span {
        self.lines[first].start..self.lines[last].end
    }

    /// From the start of one token to the end of another.
    pub(super) fn token_span(&self, first: usize, last: usize) -> Span {
        self.tokens[first].span.start..self.tokens[last].span.end
    }

    /// Each pair of brackets, by the positions of its tokens.
    pub(super) fn groups(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let opening = self.tokens.iter().enumerate().filter(|(_, token)| token.sort == Sort::Open);
        opening.filter_map(|(open, token)| Some((open, token.partner?)))
    }

    /// The last line of the statement that begins on line `first`, as brackets and indentation show it.
    pub(super) fn block_end(&self, first: usize) -> usize {
        let own = indentation(self.line(first));
        let mut last = first;
        let mut reach = self.reaches[first];
        let mut is_open = false;
        for next in first + 1..self.lines.len() {
            let line = self.line(next);
            if line.trim().is_empty() {
                continue;
            }
            let is_deeper = indentation(line) > own;
            let is_level = indentation(line) == own;
            // `end` or `else:` closes what was indented, and `{` may stand on a line of its own.
            let goes_on = is_level && (line.trim_start().starts_with('{') || (is_open && is_one_word(line)));
            if next > reach && !is_deeper && !goes_on {
                break;
            }
            is_open = is_deeper && next > reach;
            reach = reach.max(self.reaches[next]);
            last = next;
        }
        last
    }

    /// The statements among `lines`, by their first and last line.
    pub(super) fn blocks(&self, lines: Span) -> Vec<(usize, usize)> {
        let mut blocks = Vec::new();
        let mut first = lines.start;
        while first < lines.end {
            let last =
                if self.line(first).trim().is_empty() { first } else { self.block_end(first).min(lines.end - 1) };
            blocks.push((first, last));
            first = last + 1;
        }
        blocks
    }
}

pub(super) fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

fn is_one_word(line: &str) -> bool {
    line.trim().trim_end_matches([':', ';']).chars().all(char::is_alphabetic)
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Adds the tokens of `line`, which is line `number` and begins at `start`.
fn scan<'a>(line: &'a str, start: usize, number: usize, tokens: &mut Vec<Token<'a>>) {
    let mut rest = line.trim_start();
    while let Some(first) = rest.chars().next() {
        let run = |text: &str, fits: fn(char) -> bool| text.find(|c| !fits(c)).unwrap_or(text.len());
        let (sort, length) = match first {
            '0'..='9' => {
                let whole = run(rest, is_letter);
                let fraction = rest[whole..].strip_prefix('.').map_or(0, |it| run(it, |c| c.is_ascii_digit()));
                (Sort::Number, if fraction > 0 { whole + 1 + fraction } else { whole })
            }
            _ if is_letter(first) => (Sort::Word, run(rest, is_letter)),
            '"' | '\'' => quoted_length(rest, first).map_or((Sort::Symbol, 1), |length| (Sort::Quoted, length)),
            '(' | '[' | '{' => (Sort::Open, 1),
            ')' | ']' | '}' => (Sort::Close, 1),
            _ => (Sort::Symbol, run(rest, |c| "+-*/%<>=!&|^~.:".contains(c)).max(first.len_utf8())),
        };
        let at = start + line.len() - rest.len();
        tokens.push(Token { text: &rest[..length], span: at..at + length, sort, line: number, partner: None });
        rest = rest[length..].trim_start();
    }
}

/// A quote that its line does not close is taken for an apostrophe.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == quote {
            return Some(at + 1);
        }
        if character == '\\' {
            characters.next();
        }
    }
    None
}

/// A bracket in a comment may have no fellow, and must not upset the others.
fn pair_brackets(tokens: &mut [Token<'_>]) {
    const STRAYS: usize = 3;
    let mut open = Vec::new();
    for position in 0..tokens.len() {
        let wanted = match tokens[position].text {
            "(" | "[" | "{" => {
                open.push(position);
                continue;
            }
            ")" => "(",
            "]" => "[",
            "}" => "{",
            _ => continue,
        };
        if let Some(depth) = open.iter().rev().take(STRAYS).position(|&it| tokens[it].text == wanted) {
            let partner = open[open.len() - 1 - depth];
            open.truncate(open.len() - 1 - depth);
            tokens[partner].partner = Some(position);
            tokens[position].partner = Some(partner);
        }
    }
}
