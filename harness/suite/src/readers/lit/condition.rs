//! The conditions of `REQUIRES:`, `UNSUPPORTED:` and `XFAIL:`: features, joined by `!`, `&&`, `||` and brackets.

/// Deeper than anybody writes, and far from the end of the stack.
const DEEPEST: usize = 100;

/// Fails with the cause if `text` is no condition.
pub(super) fn holds(text: &str, features: &[String]) -> Result<bool, String> {
    let mut parser = Parser { rest: text, features, depth: 0 };
    match parser.any() {
        Some(value) if parser.rest.trim().is_empty() => Ok(value),
        _ => Err(format!("`{}` is no condition", text.trim())),
    }
}

struct Parser<'a> {
    rest: &'a str,
    features: &'a [String],
    depth: usize,
}

impl Parser<'_> {
    fn any(&mut self) -> Option<bool> {
        let mut value = self.all()?;
        while self.take("||") {
            value |= self.all()?;
        }
        Some(value)
    }

    fn all(&mut self) -> Option<bool> {
        let mut value = self.operand()?;
        while self.take("&&") {
            value &= self.operand()?;
        }
        Some(value)
    }

    fn operand(&mut self) -> Option<bool> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth < DEEPEST)?;
        let value = if self.take("!") {
            self.operand().map(|value| !value)
        } else if self.take("(") {
            self.any().filter(|_| self.take(")"))
        } else {
            self.feature()
        };
        self.depth -= 1;
        value
    }

    /// A name, in which `{{…}}` is a regular expression.
    fn feature(&mut self) -> Option<bool> {
        let mut regex = String::new();
        loop {
            let length = self
                .rest
                .find(|it: char| !it.is_ascii_alphanumeric() && !"-+=._".contains(it))
                .unwrap_or(self.rest.len());
            regex += &regex::escape(&self.rest[..length]);
            self.rest = &self.rest[length..];
            let Some((inner, rest)) = self.rest.strip_prefix("{{").and_then(|rest| rest.split_once("}}")) else {
                break;
            };
            regex += &format!("(?:{inner})");
            self.rest = rest;
        }
        let regex = crate::pattern::Pattern::try_from(format!("^{regex}$")).ok().filter(|_| !regex.is_empty())?;
        Some(regex.is_match(b"true") || self.features.iter().any(|feature| regex.is_match(feature.as_bytes())))
    }

    fn take(&mut self, sign: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn not_binds_before_and_and_that_before_or() {
        let features = ["a".to_owned(), "target=x86_64".to_owned()];
        for (text, value) in [
            ("a || b && c", true),
            ("(a || b) && c", false),
            ("!a || !b", true),
            ("target={{x86.*}}", true),
            ("target=x86", false),
            ("true", true),
        ] {
            assert_eq!(holds(text, &features), Ok(value), "{text}");
        }
        for text in ["", "a b", "(a", "a &&", &"(".repeat(100_000)] {
            assert!(holds(text, &features).is_err(), "{text:.20}");
        }
    }
}
