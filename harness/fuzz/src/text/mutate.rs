//! Making a new program from those of a corpus, by changes that tend to leave it valid.

use facit_suite::Case;
use fastrand::Rng;

use super::corpus::{Corpus, setting, source_of};
use super::outline::{Edit, Outline, Sort, Span, Token, applied, cut};
use super::referee::program_like;

/// Values at which implementations tend to part.
const EDGES: [&str; 14] = [
    "0",
    "0",
    "1",
    "-1",
    "-0",
    "0.5",
    "0.1",
    "256",
    "1000000",
    "2147483648",
    "9007199254740993",
    "\"\"",
    "\"a\"",
    "\"0\"",
];

type Mutation = fn(&mut Mutator<'_>, &Outline<'_>) -> Option<Edit>;

/// Each as many times as it should be drawn.
const MUTATIONS: [Mutation; 12] = [
    |it, outline| it.other_literal(outline),
    |it, outline| it.other_literal(outline),
    |it, outline| it.other_literal(outline),
    |it, outline| it.other_operand(outline),
    |it, outline| it.other_operand(outline),
    |it, outline| it.fitting_token(outline, Sort::Symbol),
    |it, outline| it.fitting_token(outline, Sort::Symbol),
    |it, outline| it.fitting_token(outline, Sort::Word),
    |it, outline| it.added_operation(outline),
    |it, outline| it.spliced_statement(outline),
    |it, outline| it.spliced_brackets(outline),
    |it, outline| it.moved_statement(outline),
];

impl Corpus {
    /// The same seed and number give the same program.
    pub(super) fn mutant(&self, seed: u64, number: u64) -> Case {
        let mut mutator = Mutator { corpus: self, rng: Rng::with_seed(Rng::with_seed(seed).u64(..) ^ number) };
        let model = mutator.program();
        let mut source = source_of(model).to_owned();
        for _ in 0..mutator.rng.usize(1..=3) {
            let outline = Outline::of(&source);
            let mut tries =
                (0..MUTATIONS.len()).map(|_| MUTATIONS[mutator.rng.usize(..MUTATIONS.len())](&mut mutator, &outline));
            if let Some(edit) = tries.find_map(|edit| edit) {
                source = applied(&source, &edit);
            }
        }
        program_like(model, &source)
    }

    /// The text of the mutant with this number.
    pub fn source_of_mutant(&self, seed: u64, number: u64) -> String {
        source_of(&self.mutant(seed, number)).to_owned()
    }
}

struct Mutator<'a> {
    corpus: &'a Corpus,
    rng: Rng,
}

impl<'a> Mutator<'a> {
    fn program(&mut self) -> &'a Case {
        &self.corpus.programs[self.rng.usize(..self.corpus.programs.len())]
    }

    fn token(&mut self, outline: &Outline<'_>, fits: impl Fn(&Token<'_>) -> bool) -> Option<usize> {
        let positions: Vec<_> = (0..outline.tokens.len()).filter(|&it| fits(&outline.tokens[it])).collect();
        self.rng.choice(positions)
    }

    /// A token that is a value, as far as its neighbours show: a literal, or a word that ends an expression.
    fn operand(&mut self, outline: &Outline<'_>) -> Option<usize> {
        let tokens = &outline.tokens;
        let ends = |next: &Token<'_>| matches!(next.sort, Sort::Close | Sort::Symbol) && next.text != "=";
        let is_value =
            |&it: &usize| tokens[it].is_literal() || (tokens[it].is_operand() && tokens.get(it + 1).is_none_or(ends));
        self.rng.choice((0..tokens.len()).filter(is_value).collect::<Vec<_>>())
    }

    fn literal(&mut self) -> String {
        let own = self.rng.choice(&self.corpus.literals).filter(|_| self.rng.u8(..3) == 0);
        own.cloned().unwrap_or_else(|| EDGES[self.rng.usize(..EDGES.len())].to_owned())
    }

    fn other_literal(&mut self, outline: &Outline<'_>) -> Option<Edit> {
        let position = self.operand(outline)?;
        Some(vec![(outline.tokens[position].span.clone(), self.literal())])
    }

    /// One from the same program, where it has a meaning, or from another, in case it is a word such as `nil`.
    fn other_operand(&mut self, outline: &Outline<'_>) -> Option<Edit> {
        let position = self.operand(outline)?;
        let other = Outline::of(source_of(self.program()));
        let donor = if self.rng.u8(..3) == 0 { &other } else { outline };
        let text = donor.tokens[self.operand(donor)?].text;
        Some(vec![(outline.tokens[position].span.clone(), text.to_owned())])
    }

    fn fitting_token(&mut self, outline: &Outline<'_>, sort: Sort) -> Option<Edit> {
        let position = self.token(outline, |token| token.sort == sort && !matches!(token.text, ";" | "," | "."))?;
        let text = self.fitting(&setting(&outline.tokens, position), sort)?;
        Some(vec![(outline.tokens[position].span.clone(), text)])
    }

    fn fitting(&mut self, setting: &(String, String), sort: Sort) -> Option<String> {
        let is_alike = |text: &&String| Outline::of(text).tokens[0].sort == sort && !matches!(text.as_str(), ";" | ",");
        self.rng.choice(self.corpus.fitting.get(setting)?.iter().filter(is_alike).collect::<Vec<_>>()).cloned()
    }

    fn added_operation(&mut self, outline: &Outline<'_>) -> Option<Edit> {
        let token = &outline.tokens[self.operand(outline)?];
        let operator = self.fitting(&("operand".to_owned(), "operand".to_owned()), Sort::Symbol)?;
        let other =
            if self.rng.bool() { self.literal() } else { outline.tokens[self.operand(outline)?].text.to_owned() };
        let operation = format!("{} {operator} {other}", token.text);
        Some(vec![(token.span.clone(), if self.rng.bool() { format!("({operation})") } else { operation })])
    }

    fn statement(&mut self, outline: &Outline<'_>) -> Option<Span> {
        let first = outline.tokens[self.token(outline, |token| token.sort == Sort::Word)?].line;
        Some(outline.line_span(first, outline.block_end(first)))
    }

    fn inserted(&mut self, outline: &Outline<'_>, text: &str) -> Option<Edit> {
        let at = self.statement(outline)?.start;
        Some(vec![(at..at, format!("{}\n", text.trim_end()))])
    }

    fn spliced_statement(&mut self, outline: &Outline<'_>) -> Option<Edit> {
        let donor = Outline::of(source_of(self.program()));
        let span = self.statement(&donor)?;
        self.inserted(outline, &donor.text[span])
    }

    /// Removes one, or says it once more elsewhere.
    fn moved_statement(&mut self, outline: &Outline<'_>) -> Option<Edit> {
        let span = self.statement(outline)?;
        if self.rng.bool() { Some(cut(span)) } else { self.inserted(outline, &outline.text[span]) }
    }

    fn spliced_brackets(&mut self, outline: &Outline<'_>) -> Option<Edit> {
        let (open, close) = self.rng.choice(outline.groups().collect::<Vec<_>>())?;
        let donor = Outline::of(source_of(self.program()));
        let alike = donor.groups().filter(|&(other, _)| donor.tokens[other].text == outline.tokens[open].text);
        let (first, last) = self.rng.choice(alike.collect::<Vec<_>>())?;
        Some(vec![(outline.token_span(open, close), donor.text[donor.token_span(first, last)].to_owned())])
    }
}
