//! Comments that were probably meant as expectations, and are none.

use regex_syntax::hir::literal::Extractor;

use super::markers::Markers;
use crate::pattern::Pattern;

/// What starts a comment in the languages that people are used to.
pub(crate) const COMMENT_SIGNS: [&str; 6] = ["//", "#", "--", ";", "%", "/*"];

/// The fixed start of a marker, such as `// expect:`.
struct Keyword {
    whole: String,
    /// What starts its comment.
    sign: String,
    /// The rest, in lower case and without blanks.
    letters: String,
    words: usize,
}

pub(super) struct Keywords(Vec<Keyword>);

pub(super) enum Slip<'a> {
    /// All but surely meant as this keyword.
    NearMiss(&'a str),
    LookAlike,
}

/// The ways in which a match of `pattern` can start.
pub(super) fn starts_of(pattern: &Pattern) -> Vec<String> {
    let Ok(parsed) = regex_syntax::ParserBuilder::new().utf8(false).build().parse(pattern.as_str()) else {
        return Vec::new();
    };
    let starts = Extractor::new().limit_class(1).extract(&parsed);
    starts.literals().unwrap_or_default().iter().map(|it| String::from_utf8_lossy(it.as_bytes()).into_owned()).collect()
}

impl Keywords {
    pub(super) fn of(markers: &Markers) -> Self {
        let starts = markers.all().flat_map(|(_, pattern)| starts_of(pattern));
        Self(starts.filter_map(|start| Keyword::new(start.trim())).collect())
    }

    /// `line` is one that no marker matches.
    pub(super) fn slip_in(&self, line: &[u8]) -> Option<Slip<'_>> {
        let is_sign = |byte: &u8| byte.is_ascii_punctuation() && !b"()[]{}=,.\"+".contains(byte);
        // The last byte of a line starts no comment, and most lines of code have only a `;` there.
        if !line.split_last()?.1.iter().any(is_sign) {
            return None;
        }
        let line = String::from_utf8_lossy(line);
        let mut look_alike = None;
        for keyword in &self.0 {
            for (sign, comment) in comments_in(&line, &keyword.sign) {
                if keyword.is_missed_by(sign, comment) {
                    return Some(Slip::NearMiss(&keyword.whole));
                } else if sign == keyword.sign && keyword.is_begun_by(comment) {
                    look_alike = Some(Slip::LookAlike);
                }
            }
        }
        look_alike
    }
}

/// Each sign of a comment that stands outside quotes, and the start of what follows it.
fn comments_in<'a>(line: &'a str, own_sign: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    const MOST: usize = 8;
    let signs = COMMENT_SIGNS.into_iter().filter(move |sign| *sign != own_sign).chain([own_sign]);
    signs.flat_map(move |sign| {
        let places =
            line.rmatch_indices(sign).take(MOST).filter(|(at, _)| line[..*at].matches('"').count().is_multiple_of(2));
        places.map(move |(at, _)| {
            let rest = line[at + sign.len()..].trim_start();
            (sign, &rest[..rest.floor_char_boundary(80)])
        })
    })
}

fn letters_of<'a>(words: impl Iterator<Item = &'a str>) -> String {
    words.collect::<String>().to_lowercase()
}

impl Keyword {
    fn new(whole: &str) -> Option<Self> {
        let sign = &whole[..whole.find(|it: char| it.is_alphanumeric() || it.is_whitespace())?];
        let words = || whole[sign.len()..].split_whitespace();
        let keyword = Self {
            whole: whole.to_owned(),
            sign: sign.to_owned(),
            letters: letters_of(words()),
            words: words().count(),
        };
        (!sign.is_empty() && keyword.letters.len() > 2).then_some(keyword)
    }

    fn is_missed_by(&self, sign: &str, comment: &str) -> bool {
        let written = match comment.split_once(':') {
            Some((head, _)) if self.letters.ends_with(':') => letters_of(head.split_whitespace()) + ":",
            None if self.letters.ends_with(':') => return false,
            _ => letters_of(comment.split_whitespace().take(self.words)),
        };
        // A short word is too near to others, and one without a colon is often just the start of a sentence.
        let allowed = match self.letters.len() {
            ..7 if self.letters.ends_with(':') => 0,
            ..7 => {
                return sign == self.sign
                    && self.whole.ends_with(comment.split(' ').next().unwrap_or_default())
                    && written == self.letters
                    && !self.letters.starts_with('[');
            }
            7..15 => 1,
            _ => 2,
        };
        written.replace("expected", "expect") == self.letters
            || strsim::osa_distance(&written, &self.letters) <= allowed
    }

    fn is_begun_by(&self, comment: &str) -> bool {
        let first_word = |text: &str| text.split([' ', ':']).next().unwrap_or_default().to_owned();
        let own = first_word(self.whole[self.sign.len()..].trim_start());
        (own.len() > 5 || own.starts_with('[') && own.len() > 4) && first_word(comment) == own
    }
}
