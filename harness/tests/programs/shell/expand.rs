//! From a word as it is written to the words that it stands for.

use std::iter::Peekable;

use crate::run::{Shell, Streams};
use crate::syntax::length_until;

/// Before any other sign a backslash stays, as it is part of a path.
fn is_special(sign: char) -> bool {
    sign.is_ascii() && !sign.is_alphanumeric() && sign != '.'
}

impl Shell {
    /// Unquoted substitutions are split at spaces, and `*` is matched against files.
    pub(crate) fn words(&mut self, word: &str, streams: &Streams) -> Vec<String> {
        if word == "\"$@\"" {
            return self.arguments[1..].to_vec();
        }
        let has_quotes = word.contains(['"', '\'']) && !word.starts_with("$(");
        let text = self.text(word, streams);
        if has_quotes {
            return vec![text];
        }
        let matches = glob::glob(&text).ok().filter(|_| word.contains('*')).into_iter().flatten().flatten();
        let matches: Vec<_> = matches.map(|path| path.to_string_lossy().replace('\\', "/")).collect();
        if matches.is_empty() { text.split_whitespace().map(str::to_owned).collect() } else { matches }
    }

    pub(crate) fn text(&mut self, mut rest: &str, streams: &Streams) -> String {
        let mut text = String::new();
        let mut is_quoted = false;
        while let Some(sign) = rest.chars().next() {
            rest = &rest[sign.len_utf8()..];
            match sign {
                '"' => is_quoted = !is_quoted,
                '\'' if !is_quoted => {
                    let (literal, after) = rest.split_once('\'').unwrap_or((rest, ""));
                    text += literal;
                    rest = after;
                }
                '\\' if rest.starts_with(['"', '$', '\\', '`']) || (!is_quoted && rest.starts_with(is_special)) => {
                    text += &rest[..1];
                    rest = &rest[1..];
                }
                '$' => text += &self.substitution(&mut rest, streams),
                _ => text.push(sign),
            }
        }
        text
    }

    /// Takes from `rest` what follows a `$`.
    fn substitution(&mut self, rest: &mut &str, streams: &Streams) -> String {
        let length = match rest.chars().next() {
            Some('(') => length_until(&rest[1..], ")").unwrap_or_default() + 2,
            Some('{') => rest.find('}').unwrap_or_default() + 1,
            Some('0'..='9' | '@' | '*' | '#' | '?' | '$') => 1,
            _ => rest.find(|sign: char| !sign.is_ascii_alphanumeric() && sign != '_').unwrap_or(rest.len()),
        };
        let (own, after) = rest.split_at(length);
        *rest = after;
        if own.starts_with("((") {
            let text = self.text(own, streams);
            let spaced = text.replace(|sign: char| sign.is_whitespace(), "");
            self.sum(&mut spaced.chars().peekable()).to_string()
        } else if own.starts_with('(') {
            self.output_of(&own[1..length - 1], streams).trim_end_matches(['\n', '\r']).to_owned()
        } else if let Some(name) = own.strip_suffix("##*.}") {
            self.variable(&name[1..]).rsplit('.').next().unwrap_or_default().to_owned()
        } else if let Some(name) = own.strip_suffix("%/*}") {
            self.variable(&name[1..]).rsplit_once(['/', '\\']).unwrap_or_default().0.to_owned()
        } else if let Some((name, default)) = own.trim_matches(['{', '}']).split_once('-') {
            Some(self.variable(name.trim_end_matches(':'))).filter(|it| !it.is_empty()).unwrap_or(default.to_owned())
        } else {
            self.variable(own.trim_matches(['{', '}']))
        }
    }

    fn variable(&self, name: &str) -> String {
        match name {
            "" => "$".to_owned(),
            "@" | "*" => self.arguments[1..].join(" "),
            "#" => (self.arguments.len() - 1).to_string(),
            "?" => self.status.to_string(),
            "$" => std::process::id().to_string(),
            _ => match name.parse::<usize>() {
                Ok(position) => self.arguments.get(position).cloned().unwrap_or_default(),
                Err(_) => self.variables.get(name).cloned().or_else(|| std::env::var(name).ok()).unwrap_or_default(),
            },
        }
    }

    fn sum(&self, signs: &mut Peekable<std::str::Chars>) -> i64 {
        let mut value = self.product(signs);
        while let Some(sign) = signs.next_if(|sign| "+-".contains(*sign)) {
            value += self.product(signs) * if sign == '+' { 1 } else { -1 };
        }
        value
    }

    fn product(&self, signs: &mut Peekable<std::str::Chars>) -> i64 {
        let mut value = self.operand(signs);
        while let Some(sign) = signs.next_if(|sign| "*/%".contains(*sign)) {
            let right = self.operand(signs);
            value = match sign {
                '*' => value * right,
                '/' => value / right,
                _ => value % right,
            };
        }
        value
    }

    fn operand(&self, signs: &mut Peekable<std::str::Chars>) -> i64 {
        if signs.next_if_eq(&'(').is_some() {
            let value = self.sum(signs);
            signs.next();
            return value;
        }
        let word: String = std::iter::from_fn(|| signs.next_if(|sign| sign.is_alphanumeric())).collect();
        word.parse().or_else(|_| self.variable(&word).parse()).unwrap_or(0)
    }
}
