//! The ways to compare outputs. The verdict and the diff both come from here, so they cannot disagree.

use super::{json, pattern, regex, unordered};

/// How an output is compared with the expected one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Compare {
    /// Byte for byte, except that CRLF equals LF.
    #[default]
    Exact,
    /// Also ignores blanks at the end of a line, and empty lines at the end.
    Trim,
    /// Words must be equal, however they are spaced.
    Tokens {
        /// The absolute or relative difference that two numbers may have.
        tolerance: f64,
    },
    /// Byte for byte.
    Bytes,
    /// As `Exact`, but the last line need not end in a newline.
    LineByLine,
    /// In the expected output, a line `...` stands for any lines, and `[..]` for any text in a line.
    Pattern,
    /// The expected output is a regular expression for the whole stream.
    Regex,
    /// The same lines, in any order.
    Lines,
    /// Equal JSON values.
    Json {
        /// The absolute or relative difference that two numbers may have.
        tolerance: f64,
    },
}

impl Compare {
    /// Whether `actual` is as good as `expected`.
    pub fn matches(self, expected: &[u8], actual: &[u8]) -> bool {
        match self {
            Self::Regex => regex::matches(expected, actual),
            _ if expected == actual => true,
            Self::Bytes => false,
            Self::Exact | Self::Trim | Self::LineByLine => self.lines(expected).eq(self.lines(actual)),
            Self::Tokens { tolerance } => first_unequal_words(expected, actual, tolerance).is_none(),
            Self::Pattern => pattern::matches(expected, actual),
            Self::Lines => unordered::matches(expected, actual),
            Self::Json { tolerance } => json::diff(expected, actual, tolerance).is_none(),
        }
    }

    /// Fails, with the cause, if `expected` is not what this mode needs.
    pub fn check(self, expected: &[u8]) -> Result<(), String> {
        match self {
            Self::Regex => regex::whole(expected).map(drop),
            Self::Json { .. } => json::check(expected),
            _ => Ok(()),
        }
    }

    /// Whether `expected` describes outputs, and is not one itself.
    pub fn has_wildcards(self, expected: &[u8]) -> bool {
        self == Self::Regex || (self == Self::Pattern && pattern::has_wildcards(expected))
    }

    /// The mode for two outputs, of which neither is a pattern.
    #[must_use]
    pub fn between_outputs(self) -> Self {
        if matches!(self, Self::Pattern | Self::Regex) { Self::Exact } else { self }
    }

    /// The lines of `text`, without what this mode ignores.
    pub(super) fn lines(self, text: &[u8]) -> impl Iterator<Item = Line<'_>> {
        let exact = self != Self::Trim;
        let text = if exact { text } else { text.trim_ascii_end() };
        text.split_inclusive(|&byte| byte == b'\n').map(move |line| match line.strip_suffix(b"\n") {
            _ if !exact => Line { text: line.trim_ascii_end(), ended: true },
            Some(text) if self == Self::Bytes => Line { text, ended: true },
            Some(text) => Line { text: text.strip_suffix(b"\r").unwrap_or(text), ended: true },
            None => Line { text: line, ended: self == Self::LineByLine },
        })
    }
}

/// A line of output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Line<'a> {
    pub(super) text: &'a [u8],
    /// Whether a newline follows.
    pub(super) ended: bool,
}

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The first pair of words that differ; one of them is missing where its text has ended.
pub(super) fn first_unequal_words<'a>(
    expected: &'a [u8],
    actual: &'a [u8],
    tolerance: f64,
) -> Option<[Option<&'a [u8]>; 2]> {
    let mut expected = words(expected);
    let mut actual = words(actual);
    loop {
        match [expected.next(), actual.next()] {
            [None, None] => return None,
            [Some(left), Some(right)] if same_word(left, right, tolerance) => {}
            pair => return Some(pair),
        }
    }
}

pub(super) fn same_word(expected: &[u8], actual: &[u8], tolerance: f64) -> bool {
    expected == actual || same_number(expected, actual, tolerance).unwrap_or(false)
}

fn same_number(expected: &[u8], actual: &[u8], tolerance: f64) -> Option<bool> {
    // Two integers past 2^53 can differ and still be the same float.
    if let (Some(left), Some(right), true) = (integer(expected), integer(actual), tolerance == 0.0) {
        return Some(left == right);
    }
    if let (Some(left), Some(right)) = (non_finite(expected), non_finite(actual)) {
        return Some(left == right || (left.is_nan() && right.is_nan()));
    }
    let expected = number(expected)?;
    let actual = number(actual)?;
    // A difference of exactly the tolerance must not be refused for how its decimals round in binary.
    let allowed = tolerance * expected.abs().max(1.0) * (1.0 + 1e-9);
    Some((expected - actual).abs() <= allowed)
}

/// Whether a whole number is negative, and its significant digits.
fn integer(word: &[u8]) -> Option<(bool, &str)> {
    let word = str::from_utf8(word).ok()?;
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    let significant = digits.trim_start_matches('0');
    let whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    whole.then_some((word.starts_with('-') && !significant.is_empty(), significant))
}

fn number(word: &[u8]) -> Option<f64> {
    str::from_utf8(word).ok()?.parse().ok().filter(|number: &f64| number.is_finite())
}

/// `nan`, `inf` or `infinity`, in any case and with any sign. Digits that overflow are none of them.
fn non_finite(word: &[u8]) -> Option<f64> {
    let is_spelled = word.last()?.is_ascii_alphabetic();
    str::from_utf8(word).ok().filter(|_| is_spelled)?.parse().ok()
}
