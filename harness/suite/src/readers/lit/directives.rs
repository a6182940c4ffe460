//! The lines of a test that are meant for lit.

use crate::error::Error;

const KEYWORDS: [&str; 8] =
    ["RUN:", "XFAIL:", "REQUIRES:", "UNSUPPORTED:", "ALLOW_RETRIES:", "REDEFINE:", "DEFINE:", "END."];

pub(super) struct Directive {
    /// Without its colon.
    pub(super) keyword: &'static str,
    /// With the lines that a final `\` joins to it.
    pub(super) value: String,
    pub(super) line: usize,
}

/// A fault comes with its line.
pub(super) fn all_in(text: &str) -> Result<Vec<Directive>, (usize, Error)> {
    let mut all = Vec::<Directive>::new();
    for (line, number) in text.lines().zip(1..) {
        let first = KEYWORDS.into_iter().filter_map(|keyword| Some((line.find(keyword)?, keyword))).min();
        let Some((at, keyword)) = first else {
            check_spelling(line).map_err(|error| (number, error))?;
            continue;
        };
        let value = with_line_numbers(line[at + keyword.len()..].trim(), number);
        let keyword = &keyword[..keyword.len() - 1];
        match all.iter_mut().rfind(|earlier| earlier.keyword == keyword).filter(|earlier| earlier.value.ends_with('\\'))
        {
            _ if keyword == "END" && value.is_empty() => break,
            _ if keyword == "END" => {}
            Some(unfinished) => {
                unfinished.value.pop();
                unfinished.value += if keyword == "RUN" { " " } else { "" };
                unfinished.value += &value;
            }
            None => all.push(Directive { keyword, value, line: number }),
        }
    }
    match all.iter().find(|directive| directive.value.ends_with('\\')) {
        Some(Directive { keyword, line, .. }) => {
            Err((*line, Error::new(format!("this {keyword}: ends in \\, and no other follows"))))
        }
        None => Ok(all),
    }
}

/// Puts `number` in place of `%(line)`, `%(line+N)` and `%(line-N)`.
fn with_line_numbers(value: &str, number: usize) -> String {
    let mut pieces = value.split("%(line");
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let offset = piece.split_once(')').and_then(|(offset, rest)| {
            let offset = offset.replace(' ', "");
            Some((if offset.is_empty() { 0 } else { offset.parse::<isize>().ok()? }, rest))
        });
        filled += &offset.map_or_else(
            || format!("%(line{piece}"),
            |(offset, rest)| format!("{}{rest}", number.saturating_add_signed(offset)),
        );
    }
    filled
}

/// A prefix of FileCheck's may be any word, so of the short keywords only the same letters count as a slip.
fn check_spelling(line: &str) -> Result<(), Error> {
    let comment = line.trim_start().trim_start_matches(|sign: char| sign.is_ascii_punctuation());
    let Some((word, _)) = comment.split_once(':').filter(|_| comment.len() < line.trim_start().len()) else {
        return Ok(());
    };
    let word = word.trim();
    let sorted = |text: &str| {
        let mut letters = text.as_bytes().to_vec();
        letters.sort_unstable();
        letters
    };
    let is_slip_for = |keyword: &&str| match keyword.len() {
        _ if word.len() > 2 * keyword.len() || word.contains(char::is_lowercase) => false,
        ..8 => sorted(word) == sorted(keyword) && word != "URN",
        _ => strsim::osa_distance(word, keyword) <= 1,
    };
    match ["RUN", "XFAIL", "REQUIRES", "UNSUPPORTED"].into_iter().find(is_slip_for) {
        Some(keyword) => Err(Error::new("a comment is in no known form, so it would do nothing")
            .help(format!("did you mean `{keyword}:`?"))),
        None => Ok(()),
    }
}
