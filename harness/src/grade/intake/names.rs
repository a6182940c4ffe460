//! Names of files as different systems write them.

use std::ffi::OsStr;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

/// A name from this machine's disk. macOS writes `Å` as two characters, which would not match a gradebook's one.
pub(super) fn from_disk(name: &OsStr) -> String {
    facit_language::decode(name.as_encoded_bytes()).nfc().collect()
}

/// A name from a zip, composed likewise. A zip often does not say its encoding.
/// `as_dos` is its reading in code page 437.
pub(super) fn from_zip(raw: &[u8], as_dos: &str) -> String {
    let other = facit_language::decode(raw);
    if str::from_utf8(raw).is_ok() {
        return other.nfc().collect();
    }
    // Western European Windows zips in code page 850, which has these letters where 437 has signs.
    let dos: String = as_dos.chars().map(|sign| WESTERN.iter().find(|w| w.0 == sign).map_or(sign, |w| w.1)).collect();
    if likeness_to_a_name(&other) > likeness_to_a_name(&dos) { other.into_owned() } else { dos }
}

const WESTERN: [(char, char); 4] = [('¢', 'ø'), ('¥', 'Ø'), ('╡', 'Á'), ('╖', 'À')];

fn likeness_to_a_name(text: &str) -> usize {
    text.chars().filter(|&letter| letter.is_alphabetic() && ('À'..='ž').contains(&letter)).count()
}

/// What operating systems and version control leave in a folder, and is no part of anybody's work.
pub(super) fn is_litter(name: &str) -> bool {
    matches!(name, "__MACOSX" | ".DS_Store" | "Thumbs.db" | "desktop.ini" | ".git") || name.starts_with("._")
}

/// Whether `path` is litter, or lies in some.
pub(super) fn holds_litter(path: &Path) -> bool {
    path.iter().any(|part| part.to_str().is_some_and(is_litter))
}

/// `main.py` for `main-2.py`: Canvas numbers a file whose name the student has used before.
pub(super) fn without_repeat_mark(name: &str) -> Option<String> {
    // It counts `.gz` alone as the extension of `lox.tar.gz`.
    [name.find('.'), name.rfind('.')].into_iter().find_map(|dot| {
        let (stem, extension) = name.split_at(dot.unwrap_or(name.len()));
        let (bare, mark) = stem.rsplit_once('-')?;
        (!bare.is_empty() && mark.len() <= 2 && is_number(mark)).then(|| format!("{bare}{extension}"))
    })
}

/// A counter or an id: digits, of which the first is not 0.
pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `name`, or else the first of `name (2)`, `name (3)` and so on that `take` accepts.
pub(crate) fn first_free(name: &str, mut take: impl FnMut(&str) -> bool) -> String {
    let mut candidates = std::iter::once(name.to_owned()).chain((2..).map(|count| format!("{name} ({count})")));
    candidates.find(|candidate| take(candidate)).unwrap_or_default()
}

/// `name` as the stem of a file that any system can hold.
pub(crate) fn portable(name: &str) -> String {
    let is_safe = |sign: char| !sign.is_control() && !r#"/\:*?"<>|"#.contains(sign);
    let mut stem: String = name.chars().map(|sign| if is_safe(sign) { sign } else { '_' }).collect();
    stem.truncate(stem.floor_char_boundary(200));
    stem
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_small_number_before_the_extension_is_a_repeat_mark() {
        for (name, bare) in [
            ("main-1.py", Some("main.py")),
            ("Makefile-12", Some("Makefile")),
            ("lox-2.tar.gz", Some("lox.tar.gz")),
            ("lox.tar-2.gz", Some("lox.tar.gz")),
            ("lab-2024.py", None),
            ("part-01.py", None),
            ("-1.py", None),
        ] {
            assert_eq!(without_repeat_mark(name).as_deref(), bare, "{name}");
        }
    }
}
