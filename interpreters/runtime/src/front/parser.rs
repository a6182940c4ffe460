//! The cursor over tokens, with the verbs that every grammar here is written in.

use facit_language::{Diagnostic, ErrorKind, Span};

use super::{Input, Node, Parsed, SyntaxError, Token, TokenKind, deeper};
use crate::ir::{Arithmetic, Comparison, Literal, Name, Op};

/// The binary operators that bind equally tightly.
pub struct Level<O: 'static> {
    /// How each is written, and what it means.
    pub operators: &'static [(&'static str, O)],
    /// Whether several may stand in a row, grouped to the left.
    pub chains: bool,
}

/// The six comparisons.
pub const COMPARISONS: Level<Op> = Level {
    operators: &[
        ("==", Op::Compare(Comparison::Equal)),
        ("!=", Op::Compare(Comparison::Unequal)),
        ("<", Op::Compare(Comparison::Less)),
        ("<=", Op::Compare(Comparison::AtMost)),
        (">", Op::Compare(Comparison::Greater)),
        (">=", Op::Compare(Comparison::AtLeast)),
    ],
    chains: true,
};

/// `+` and `-`.
pub const SUMS: Level<Op> = Level {
    operators: &[("+", Op::Arithmetic(Arithmetic::Add)), ("-", Op::Arithmetic(Arithmetic::Subtract))],
    chains: true,
};

/// `*`, and the `/` that rounds down.
pub const PRODUCTS: Level<Op> = Level {
    operators: &[("*", Op::Arithmetic(Arithmetic::Multiply)), ("/", Op::Arithmetic(Arithmetic::Divide))],
    chains: true,
};

/// A cursor over tokens, and what a grammar wants to remember on its way.
pub struct Parser<'a, S> {
    /// The grammar's own.
    pub state: S,
    pub(super) input: Input<'a>,
    /// The first opening whose closing stood further left than its own line.
    pub(super) outdented: Option<&'a Token>,
    tokens: &'a [Token],
    at: usize,
    nesting: usize,
}

impl<'a, S: Default> Parser<'a, S> {
    /// Reads all of `tokens` by `rule`.
    pub fn whole<T>(input: Input<'a>, tokens: &'a [Token], rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mut parser = Self { state: S::default(), input, outdented: None, tokens, at: 0, nesting: 0 };
        let parsed = rule(&mut parser)?;
        if parser.at_end() { Ok(parsed) } else { Err(parser.expected("nothing more")) }
    }

    /// The token so many after the next one.
    pub fn peek(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    /// What the next token is.
    pub fn kind(&self) -> &'a TokenKind {
        &self.peek(0).kind
    }

    /// The keyword or symbol that comes next, or an empty text.
    pub fn word(&self) -> &'static str {
        self.peek(0).word()
    }

    /// The last token read.
    pub fn previous(&self) -> &'a Token {
        &self.tokens[self.at.saturating_sub(1)]
    }

    /// Where the next token is.
    pub fn span(&self) -> Span {
        self.peek(0).span
    }

    /// Whether all is read.
    pub fn at_end(&self) -> bool {
        matches!(self.kind(), TokenKind::End)
    }

    /// Reads the next token, and gives `meaning`.
    pub fn take<T>(&mut self, meaning: T) -> T {
        self.at += 1;
        meaning
    }

    /// Reads the keyword or symbol `word`, if it comes next.
    pub fn eat(&mut self, word: &str) -> bool {
        self.word() == word && self.take(true)
    }

    /// Reads a name, which must come next. `what` says what it names.
    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        match self.kind() {
            TokenKind::Name(name) => Ok(self.take(name.clone())),
            _ => Err(self.expected_name(what)),
        }
    }

    /// Reads a literal, or one of the words for true and false, if it comes next.
    pub fn literal(&mut self, yes: &str, no: &str) -> Option<Literal> {
        match self.kind() {
            TokenKind::Literal(literal) => Some(self.take(literal.clone())),
            TokenKind::Fixed(word) if *word == yes || *word == no => Some(self.take(Literal::Bool(*word == yes))),
            _ => None,
        }
    }

    /// A node that stands for all from `start` through the last token read.
    pub fn node<K>(&self, kind: K, start: Span) -> Node<K> {
        Node::new(kind, start.to(self.previous().span))
    }

    /// Reads `rule` as one more level of nesting. Every rule that can lead back to itself goes through this.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let deepest = self.input.limits.nesting;
        if self.nesting == deepest {
            let message =
                format!("the program is nested more than {deepest} levels deep; --max-nesting raises the limit");
            return Err(Diagnostic::new(ErrorKind::Limit, message).at(self.previous().span).into());
        }
        self.nesting += 1;
        let parsed = deeper(|| rule(self));
        self.nesting -= 1;
        parsed
    }

    /// Reads `open`, `rule` and `close`.
    pub fn between<T>(&mut self, open: &str, close: &str, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(open)?;
        let opening = self.previous();
        let parsed = self.nested(rule)?;
        self.close(opening, close)?;
        Ok(parsed)
    }

    /// Reads a prefix operator, and its operand by `rule`.
    pub fn prefix<K>(
        &mut self,
        rule: fn(&mut Self) -> Parsed<Node<K>>,
        apply: impl FnOnce(Node<K>) -> K,
    ) -> Parsed<Node<K>> {
        let start = self.take(self.span());
        let operand = self.nested(rule)?;
        Ok(self.node(apply(operand), start))
    }

    /// Reads `rule` again and again, up to one of `ends` or the end of the text.
    pub fn until<T>(&mut self, ends: &[&str], mut rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.at_end() && !ends.contains(&self.word()) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// Reads `rule` once or more, with commas between.
    pub fn separated<T>(&mut self, mut rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(",") {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// Reads `open`, `rule` any number of times with commas between, and `close`.
    pub fn list<T>(&mut self, open: &str, close: &str, rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.between(open, close, |parser| {
            let items = if parser.word() == close { Vec::new() } else { parser.separated(rule)? };
            parser.end_of_item(close)?;
            Ok(items)
        })
    }

    /// Fails if another item of a list seems to follow on the same line, without a comma before it.
    pub fn end_of_item(&self, close: &str) -> Parsed<()> {
        let is_item = !matches!(self.kind(), TokenKind::Fixed(_) | TokenKind::End) && !self.peek(0).starts_line;
        if is_item { Err(self.expected(&format!("`,` or `{close}`"))) } else { Ok(()) }
    }

    /// Reads operands with binary operators between, by precedence climbing. The loosest of `levels` comes first.
    pub fn binary<K, O: Copy>(
        &mut self,
        levels: &[Level<O>],
        operand: fn(&mut Self) -> Parsed<Node<K>>,
        join: fn(O, Node<K>, Node<K>) -> K,
    ) -> Parsed<Node<K>> {
        let start = self.span();
        let mut left = operand(self)?;
        while let Some((level, operator)) = self.operator(levels) {
            self.take(());
            let right = self.binary(&levels[level + 1..], operand, join)?;
            left = self.node(join(operator, left, right), start);
            if !levels[level].chains && self.operator(&levels[level..=level]).is_some() {
                return Err(SyntaxError::new("comparisons cannot stand in a row", self.span())
                    .with_hint("put the first one in parentheses"));
            }
        }
        Ok(left)
    }

    fn operator<O: Copy>(&self, levels: &[Level<O>]) -> Option<(usize, O)> {
        let TokenKind::Fixed(word) = self.kind() else { return None };
        levels.iter().enumerate().find_map(|(index, level)| {
            level.operators.iter().find(|(symbol, _)| symbol == word).map(|(_, operator)| (index, *operator))
        })
    }
}
