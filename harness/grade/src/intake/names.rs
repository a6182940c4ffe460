//! Names of files as different systems write them.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use facit_suite::digest::Digest;
use unicode_normalization::UnicodeNormalization;

/// The last part of `path`. macOS writes `Å` as two characters, which would not match a gradebook's one.
pub(crate) fn name_of(path: &Path) -> String {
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

/// A report, a picture or the like, which no build and no run needs.
pub(crate) fn is_document(name: &str) -> bool {
    const EXTENSIONS: [&str; 17] = [
        "doc", "docx", "gif", "htm", "html", "jpeg", "jpg", "md", "mp4", "odt", "pages", "pdf", "png", "pptx", "rtf",
        "txt", "xlsx",
    ];
    let name = name.to_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let is_for_a_tool = matches!(stem, "cmakelists" | "requirements");
    let is_known_by_name = matches!(stem, "readme" | "license" | "licence") || name.starts_with(".git");
    is_known_by_name || (EXTENSIONS.contains(&extension) && !is_for_a_tool)
}

/// A folder of other people's code, or of what a tool keeps for itself.
pub(crate) fn is_vendored(folder: &Path) -> bool {
    const NAMES: [&str; 6] = ["__pycache__", "_build", "dist-newstyle", "node_modules", "site-packages", "vendor"];
    const SIGNS: [&str; 3] = ["CACHEDIR.TAG", "conda-meta", "pyvenv.cfg"];
    let name = name_of(folder);
    name.starts_with('.') || NAMES.contains(&name.as_str()) || SIGNS.iter().any(|sign| folder.join(sign).exists())
}

/// Equal for the names that macOS takes for one.
pub(super) fn folded(name: &str) -> String {
    name.nfc().flat_map(char::to_lowercase).collect()
}

/// What stands in for a `name` that this system cannot hold. Linux counts bytes where others count letters.
pub(super) fn substitute(name: &OsStr) -> Option<OsString> {
    const LONGEST: usize = 255;
    let renamed = name.to_str().filter(|_| cfg!(windows)).and_then(fit_for_windows).map(OsString::from);
    let name = renamed.as_deref().unwrap_or(name);
    if name.len() <= LONGEST {
        return renamed;
    }
    let name = name.to_string_lossy();
    let start = &name[..name.floor_char_boundary(180)];
    let end = &name[name.ceil_char_boundary(name.len() - 40)..];
    Some(format!("{start}~{}~{end}", &Digest::of(&name)[..8]).into())
}

/// `None` if `name` is fit already. The digest keeps two names from becoming one.
fn fit_for_windows(name: &str) -> Option<String> {
    let (stem, extension) = name.split_at(name.find('.').unwrap_or(name.len()));
    let device = stem.trim_end().to_ascii_uppercase();
    let is_port = matches!(device.as_bytes(), [b'C', b'O', b'M', b'1'..=b'9'] | [b'L', b'P', b'T', b'1'..=b'9']);
    let is_device = is_port || ["AUX", "CON", "NUL", "PRN"].contains(&&*device);
    let is_unfit = |sign: char| sign < ' ' || r#"\:*?"<>|"#.contains(sign);
    if name == "." || !(is_device || name.contains(is_unfit) || name.ends_with(['.', ' '])) {
        return None;
    }
    let renamed = format!("{stem}~{:.4}{}", Digest::of(&name), extension.trim_end_matches(['.', ' ']));
    Some(renamed.replace(is_unfit, "_"))
}

/// `main.py` for `main-2.py`. Canvas numbers a file whose name the student has used before, and in the end adds a UUID.
pub(super) fn without_repeat_mark(name: &str) -> Option<String> {
    const UUID_GROUPS: [usize; 5] = [8, 4, 4, 4, 12];
    let is_uuid = |mark: &str| {
        mark.split('-').map(str::len).eq(UUID_GROUPS)
            && mark.chars().all(|sign| sign == '-' || sign.is_ascii_hexdigit())
    };
    // Its versions differ on where the extension of `lox.tar.gz` starts.
    for dot in name.match_indices('.').map(|(at, _)| at).chain((!name.contains('.')).then_some(name.len())) {
        let (stem, extension) = name.split_at(dot);
        for (hyphen, _) in stem.match_indices('-').filter(|(at, _)| *at > 0) {
            let mark = &stem[hyphen + 1..];
            if (mark.len() <= 2 && is_number(mark)) || is_uuid(mark) {
                return Some(format!("{}{extension}", &stem[..hyphen]));
            }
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
    // As a folder's name, `..` would lead out.
    if stem.bytes().all(|byte| byte == b'.') { stem + "_" } else { stem }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_windows_refuses_gets_another() {
        for (name, start, end) in [("notes: v2?.txt", "notes_ v2_~", ".txt"), ("aux.c", "aux~", ".c"), ("a.", "a~", "")]
        {
            let renamed = fit_for_windows(name).unwrap();
            assert!(renamed.starts_with(start) && renamed.ends_with(end) && fit_for_windows(&renamed).is_none());
        }
        assert_ne!(fit_for_windows("a?"), fit_for_windows("a*"));
        assert_eq!(["main.py", ".gitignore", "auxiliary.c", "com10"].map(fit_for_windows), [const { None }; 4]);
    }

    #[test]
    fn only_a_small_number_or_a_uuid_before_the_extension_is_a_repeat_mark() {
        for (name, bare) in [
            ("main-1.py", Some("main.py")),
            ("Makefile-12", Some("Makefile")),
            ("lox-2.tar.gz", Some("lox.tar.gz")),
            ("lox.tar-2.gz", Some("lox.tar.gz")),
            ("a-b-3f2504e0-4f89-41d3-9a0c-0305e82c3301.sh", Some("a-b.sh")),
            ("v1.2-3.py", Some("v1.2.py")),
            ("lab-2024.py", None),
            ("part-01.py", None),
            ("-1.py", None),
        ] {
            assert_eq!(without_repeat_mark(name).as_deref(), bare, "{name}");
        }
    }
}
