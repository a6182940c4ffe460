//! Names of files as different systems write them.

use std::path::Path;

use unicode_normalization::UnicodeNormalization;

/// The last part of `path`. macOS writes `Å` as two characters, which would not match a gradebook's one.
pub(super) fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    facit_language::decode(name.as_encoded_bytes()).nfc().collect()
}

/// A name from a zip, composed likewise. A zip often does not say its encoding.
/// `as_dos` is its reading in code page 437.
pub(super) fn from_zip(raw: &[u8], as_dos: &str) -> String {
    let decoded = facit_language::decode(raw);
    if str::from_utf8(raw).is_ok() {
        return decoded.nfc().collect();
    }
    let dos: String = as_dos.chars().map(in_code_page_850).collect();
    if likeness_to_a_name(&decoded) > likeness_to_a_name(&dos) { decoded.into_owned() } else { dos }
}

/// Western European Windows zips in code page 850, which has these letters where 437 has signs.
fn in_code_page_850(sign: char) -> char {
    match sign {
        '¢' => 'ø',
        '¥' => 'Ø',
        '╡' => 'Á',
        '╖' => 'À',
        _ => sign,
    }
}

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
    for dot in [name.find('.'), name.rfind('.')] {
        let (stem, extension) = name.split_at(dot.unwrap_or(name.len()));
        if let Some((bare, mark)) = stem.rsplit_once('-')
            && !bare.is_empty()
            && mark.len() <= 2
            && is_number(mark)
        {
            return Some(format!("{bare}{extension}"));
        }
    }
    None
}

/// A counter or an id: digits, of which the first is not 0.
pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `name`, or else the first of `name (2)`, `name (3)` and so on that `take` accepts.
pub(crate) fn first_free(name: &str, mut take: impl FnMut(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    let mut count = 1;
    while !take(&candidate) {
        count += 1;
        candidate = format!("{name} ({count})");
    }
    candidate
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
