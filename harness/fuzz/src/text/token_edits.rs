//! Ways to shorten a program within its lines.

use std::collections::BTreeSet;

use super::outline::{Edit, Outline, Sort, Token, cut};

/// The most operands and signs that are removed at once.
const LONGEST_RUN: usize = 6;
const SIMPLEST: [&str; 2] = ["0", "1"];

/// Empties brackets, puts a number in their place, or leaves what they hold.
pub(super) fn brackets(outline: &Outline<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (open, close) in outline.groups() {
        let inside = outline.tokens[open].span.end..outline.tokens[close].span.start;
        let held = outline.text[inside.clone()].trim();
        let is_called = open > 0 && outline.tokens[open - 1].sort == Sort::Word;
        let starts = [is_called.then(|| open - 1), Some(open)];
        edits.push(cut(inside.clone()));
        for span in starts.into_iter().flatten().map(|start| outline.token_span(start, close)) {
            edits.extend([held, "0", "1"].map(|text| vec![(span.clone(), text.to_owned())]));
        }
        edits.push(vec![(inside, "1".to_owned())]);
    }
    edits
}

/// Removes a few tokens in a row, where a pair of brackets with all that it holds counts as one.
pub(super) fn runs(outline: &Outline<'_>) -> Vec<Edit> {
    let tokens = &outline.tokens;
    let mut edits = Vec::new();
    for first in (0..tokens.len()).rev() {
        let mut ends = Vec::new();
        let mut next = first;
        while ends.len() < LONGEST_RUN && next < tokens.len() {
            let last = tokens[next].partner.unwrap_or(next);
            if last < next {
                break;
            }
            ends.push(last);
            next = last + 1;
        }
        for last in ends.into_iter().rev() {
            let span = outline.token_span(first, last);
            // Two words must not run together.
            let parts_words = first > 0 && tokens[first - 1].is_operand() && tokens[first - 1].span.end == span.start;
            let parts_words = parts_words && tokens.get(last + 1).is_some_and(Token::is_operand);
            edits.push(vec![(span, if parts_words { " " } else { "" }.to_owned())]);
        }
    }
    edits
}

/// Removes the statement that gives a name its value, and puts that value where the name is used.
pub(super) fn inlined(outline: &Outline<'_>) -> Vec<Edit> {
    let tokens = &outline.tokens;
    let mut edits = Vec::new();
    for sign in (1..tokens.len()).filter(|&at| matches!(tokens[at].text, "=" | ":=" | "<-")) {
        let name = &tokens[sign - 1];
        let line = outline.lines[name.line].clone();
        let value = outline.text[tokens[sign].span.end.min(line.end)..line.end].trim().trim_end_matches(';');
        let uses = || tokens[sign..].iter().filter(|token| token.text == name.text && token.line > name.line);
        for value in [value.to_owned(), format!("({value})")] {
            let replaced = uses().map(|token| (token.span.clone(), value.clone()));
            edits.push(cut(line.clone()).into_iter().chain(replaced).collect());
        }
    }
    edits
}

/// Removes the definition of a function, and puts its body where it is called.
pub(super) fn calls_inlined(outline: &Outline<'_>) -> Vec<Edit> {
    let tokens = &outline.tokens;
    let is_named = |open: usize| open > 0 && tokens[open].text == "(" && tokens[open - 1].sort == Sort::Word;
    let named: Vec<_> = outline.groups().filter(|&(open, _)| is_named(open)).collect();
    let mut edits = Vec::new();
    for &(open, close) in &named {
        let Some(end) = tokens.get(close + 1).filter(|next| next.text == "{").and_then(|it| it.partner) else {
            continue;
        };
        let definition = outline.line_span(tokens[open].line, tokens[end].line);
        let body = outline.text[tokens[close + 1].span.end..tokens[end].span.start].trim();
        let calls = named.iter().filter(|call| tokens[call.0 - 1].text == tokens[open - 1].text);
        let mut places = calls.map(|&(open, close)| outline.token_span(open - 1, close));
        let Some(call) = places.find(|call| call.end <= definition.start || call.start >= definition.end) else {
            continue;
        };
        let value = body.trim_start_matches("return").trim();
        for text in [value, value.trim_end_matches(';')] {
            let mut edit = vec![(definition.clone(), String::new()), (call.clone(), text.to_owned())];
            edit.sort_by_key(|(span, _)| span.start);
            edits.push(edit);
        }
    }
    edits
}

/// Puts a simpler literal in the place of a literal or a name.
pub(super) fn literals(outline: &Outline<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for token in outline.tokens.iter().filter(|token| token.is_operand()) {
        let mut simpler = Vec::from(SIMPLEST.map(str::to_owned));
        if token.sort == Sort::Quoted {
            let quote = &token.text[..1];
            simpler.extend([format!("{quote}{quote}"), format!("{quote}a{quote}")]);
        }
        edits.extend(simpler.into_iter().map(|text| vec![(token.span.clone(), text)]));
    }
    edits
}

/// Gives each name the first letter that is free. What cannot be renamed is the language's own.
pub(super) fn renamed(outline: &Outline<'_>) -> Vec<Edit> {
    let words = || outline.tokens.iter().filter(|token| token.sort == Sort::Word);
    let names: BTreeSet<_> = words().map(|token| token.text).collect();
    let mut edits = Vec::new();
    for name in names.iter().filter(|name| name.len() > 1) {
        let letters = if name.starts_with(char::is_uppercase) { 'A'..='Z' } else { 'a'..='z' };
        let Some(letter) = letters.map(String::from).find(|letter| !names.contains(&**letter)) else { continue };
        edits.push(words().filter(|it| it.text == *name).map(|it| (it.span.clone(), letter.clone())).collect());
    }
    edits
}
