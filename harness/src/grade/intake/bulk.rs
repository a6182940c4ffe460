//! The names that Canvas and Moodle give the entries of a bulk download.

use facit_reports::class::Account;

use super::names::is_number;

/// What the name of one entry tells.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) student: String,
    pub(super) account: Account,
    pub(super) late: bool,
    /// Canvas's number for the upload. A later upload has a higher one.
    pub(super) upload: Option<u64>,
    /// What the student called the file; empty for a folder of files, `None` for text typed into a form.
    pub(super) original: Option<String>,
}

impl Label {
    pub(super) fn parse(name: &str, is_folder: bool) -> Option<Self> {
        moodle(name).or_else(|| canvas(name).filter(|_| !is_folder))
    }
}

/// `FULL NAME_NUMBER_assignsubmission_file`, then perhaps `_` and a file's own name.
fn moodle(name: &str) -> Option<Label> {
    let (owner, rest) = name.split_once("_assignsubmission_")?;
    let (student, number) = owner.rsplit_once('_').filter(|(_, number)| is_number(number))?;
    let (plugin, original) = rest.split_once('_').unwrap_or((rest, ""));
    Some(Label {
        student: student.to_owned(),
        account: Account::Moodle(number.to_owned()),
        late: false,
        upload: None,
        original: (plugin == "file").then(|| original.to_owned()),
    })
}

/// `NAME_[LATE_]USERID_FILEID_ORIGINAL`, or `[LATE_]anon_ANONID_FILEID_ORIGINAL`.
fn canvas(name: &str) -> Option<Label> {
    let words: Vec<&str> = name.split('_').collect();
    let late_first = usize::from(words[0] == "LATE");
    let anonymous = words.get(late_first) == Some(&"anon");
    let user = if anonymous { late_first + 1 } else { 1 + words[1..].iter().position(|word| is_number(word))? };
    let student = words[..user].iter().filter(|word| **word != "LATE").copied().collect::<Vec<_>>().join("_");
    let (upload, original) = match words.get(user + 1..)? {
        ["text.html" | "link.html"] => (None, None),
        [file, original @ ..] if is_number(file) && !original.is_empty() => {
            (Some(file.parse().ok()?), Some(original.join("_")))
        }
        _ => return None,
    };
    (!student.is_empty() && !student.contains(char::is_uppercase)).then(|| Label {
        student: if anonymous { format!("anon_{}", words[user]) } else { student },
        account: Account::Canvas(words[user].to_owned()),
        late: words[..user].contains(&"LATE"),
        upload,
        original,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_give_the_student_and_the_file() {
        for (name, student, late, original) in [
            ("doejane_3143_207797_my_lox.zip", "doejane", false, Some("my_lox.zip")),
            ("doejane_LATE_3143_207797_1_2.py", "doejane", true, Some("1_2.py")),
            ("doejane_3143_text.html", "doejane", false, None),
            ("LATE_anon_Xy12z_99_main.py", "anon_Xy12z", true, Some("main.py")),
            ("Åsa Öberg_17_assignsubmission_file", "Åsa Öberg", false, Some("")),
            ("Åsa Öberg_17_assignsubmission_file_a_b.py", "Åsa Öberg", false, Some("a_b.py")),
            ("Åsa Öberg_17_assignsubmission_onlinetext_", "Åsa Öberg", false, None),
        ] {
            let label = Label::parse(name, false).unwrap();
            assert_eq!((&*label.student, label.late, label.original.as_deref()), (student, late, original));
        }
    }

    #[test]
    fn ordinary_names_are_no_labels() {
        for name in ["group_1.zip", "lab_2024_01_final.zip", "a_1_2", "anon", "_1_2_x", "Team_1_2_final.zip"] {
            assert_eq!(Label::parse(name, false), None, "{name}");
        }
    }
}
