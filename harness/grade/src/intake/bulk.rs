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
        if is_folder { moodle(name) } else { moodle(name).or_else(|| canvas(name)) }
    }
}

/// `FULL NAME_NUMBER_assignsubmission_file`, then perhaps `_` and a file's own name.
fn moodle(name: &str) -> Option<Label> {
    let (owner, rest) = name.split_once("_assignsubmission_")?;
    let (student, number) = owner.rsplit_once('_')?;
    if !is_number(number) {
        return None;
    }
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
    let after_late = usize::from(words[0] == "LATE");
    let anonymous = words.get(after_late) == Some(&"anon");
    let id_index = if anonymous { after_late + 1 } else { 1 + words[1..].iter().position(|word| is_number(word))? };
    let id = *words.get(id_index)?;
    let before_id = &words[..id_index];

    let name_words: Vec<&str> = before_id.iter().copied().filter(|word| *word != "LATE").collect();
    let student = name_words.join("_");
    if student.is_empty() || student.contains(char::is_uppercase) {
        return None;
    }
    let mut label = Label {
        student: if anonymous { format!("anon_{id}") } else { student },
        account: Account::Canvas(id.to_owned()),
        late: before_id.contains(&"LATE"),
        upload: None,
        original: None,
    };
    match &words[id_index + 1..] {
        ["text.html" | "link.html"] => {}
        [file_id, original @ ..] if is_number(file_id) && !original.is_empty() => {
            label.upload = Some(file_id.parse().ok()?);
            label.original = Some(original.join("_"));
        }
        _ => return None,
    }
    Some(label)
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
            assert_eq!(label.student, student);
            assert_eq!(label.late, late, "{name}");
            assert_eq!(label.original.as_deref(), original, "{name}");
        }
    }

    #[test]
    fn ordinary_names_are_no_labels() {
        for name in ["group_1.zip", "lab_2024_01_final.zip", "a_1_2", "anon", "_1_2_x", "Team_1_2_final.zip"] {
            assert_eq!(Label::parse(name, false), None, "{name}");
        }
    }
}
