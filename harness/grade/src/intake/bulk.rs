//! The names that Canvas and Moodle give the entries of a bulk download.

use std::collections::BTreeSet;

use facit_reports::class::Account;

use super::names::is_number;

/// What the name of one entry tells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) student: String,
    pub(super) account: Account,
    pub(super) late: bool,
    /// Canvas's number for the upload. A later upload has a higher one.
    pub(super) upload: Option<u64>,
    pub(super) content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// By what the student called it, which is empty for a folder of files.
    File(String),
    /// Typed into a form.
    Text,
    Link,
}

/// The label of each of `entries`, which are names, each with whether it is a folder's.
pub(super) fn labels(entries: &[(&str, bool)]) -> Vec<Option<Label>> {
    let readings = |&(name, is_folder): &(&str, bool)| match moodle(name) {
        None if !is_folder => canvas(name),
        label => Vec::from_iter(label),
    };
    let all: Vec<Vec<Label>> = entries.iter().map(readings).collect();
    let certain: Vec<&Label> = all.iter().filter(|readings| readings.len() == 1).flatten().collect();
    let known: BTreeSet<_> = certain.iter().map(|label| (&label.student, &label.account)).collect();
    let mut uploads: Vec<_> = certain.iter().filter_map(|label| label.upload).collect();
    uploads.sort_unstable();
    let usual_upload = uploads.get(uploads.len() / 2).copied();
    let choose = |readings: &Vec<Label>| match &readings[..] {
        [person, team] => {
            let is_known = |label: &&Label| known.contains(&(&label.student, &label.account));
            let likelier = if is_likelier_a_team(person, team, usual_upload) { team } else { person };
            Some([person, team].into_iter().find(is_known).unwrap_or(likelier).clone())
        }
        _ => readings.first().cloned(),
    };
    all.iter().map(choose).collect()
}

/// In `team_3_3160_904_run.sh` the first number may end the name, or the last may start the file's. A team's number is
/// small, and the uploads to one assignment have numbers of one size.
fn is_likelier_a_team(person: &Label, team: &Label, usual_upload: Option<u64>) -> bool {
    let (Some(of_person), Some(of_team)) = (person.upload, team.upload) else { return true };
    let distance = |upload: u64, usual: u64| (upload as f64 / usual as f64).ln().abs();
    let has_small_number = person.account.id().len() <= 2;
    match usual_upload {
        Some(usual) if distance(of_team, usual) < distance(of_person, usual) => true,
        Some(usual) if distance(of_person, usual) < 0.5 && distance(of_team, usual) > 0.5 => false,
        _ => has_small_number && of_team >= 100,
    }
}

/// `FULL NAME_NUMBER_assignsubmission_file`, then perhaps `_` and a file's own name. Those without a team have no number.
fn moodle(name: &str) -> Option<Label> {
    let (owner, rest) = name.split_once("_assignsubmission_")?;
    let (student, number) = owner.rsplit_once('_').unwrap_or((owner, ""));
    if student.is_empty() || !(number.is_empty() || is_number(number)) {
        return None;
    }
    let (plugin, original) = rest.split_once('_').unwrap_or((rest, ""));
    Some(Label {
        student: student.to_owned(),
        account: Account::Moodle(number.to_owned()),
        late: false,
        upload: None,
        content: if plugin == "file" { Content::File(original.to_owned()) } else { Content::Text },
    })
}

/// The readings of `NAME_[LATE_]USERID_FILEID_ORIGINAL`, or of `[LATE_]anon_ANONID_FILEID_ORIGINAL`. Canvas takes the
/// underscores from around a number inside a name, but not from before one that ends it.
fn canvas(name: &str) -> Vec<Label> {
    let words: Vec<&str> = name.split('_').collect();
    let after_late = usize::from(words[0] == "LATE");
    if words.get(after_late) == Some(&"anon") {
        let label = canvas_with_id_at(&words, after_late + 1);
        return Vec::from_iter(label.map(|it| Label { student: format!("anon_{}", it.account.id()), ..it }));
    }
    let Some(first) = (1..words.len()).find(|&index| is_number(words[index])) else { return Vec::new() };
    let places = match words.get(first + 1) {
        Some(&"LATE") => vec![first + 2],
        _ if words[first - 1] == "LATE" => vec![first],
        _ => vec![first, first + 1],
    };
    let is_id = |&place: &usize| words.get(place).is_some_and(|word| is_number(word));
    places.into_iter().filter(is_id).filter_map(|place| canvas_with_id_at(&words, place)).collect()
}

fn canvas_with_id_at(words: &[&str], place: usize) -> Option<Label> {
    let id = *words.get(place)?;
    let before_id = &words[..place];
    let name_words: Vec<&str> = before_id.iter().copied().filter(|word| *word != "LATE").collect();
    let student = name_words.join("_");
    if student.is_empty() || student.contains(char::is_uppercase) {
        return None;
    }
    let (upload, content) = match &words[place + 1..] {
        ["text.html"] => (None, Content::Text),
        ["link.html"] => (None, Content::Link),
        [file_id, original @ ..] if is_number(file_id) && !original.is_empty() => {
            (Some(file_id.parse().ok()?), Content::File(original.join("_")))
        }
        _ => return None,
    };
    Some(Label { student, account: Account::Canvas(id.to_owned()), late: before_id.contains(&"LATE"), upload, content })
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
            let label = labels(&[(name, false)]).remove(0).unwrap();
            assert_eq!(label.student, student);
            assert_eq!(label.late, late, "{name}");
            assert_eq!(label.content, original.map_or(Content::Text, |it| Content::File(it.into())), "{name}");
        }
    }

    #[test]
    fn a_number_that_ends_a_team_s_name_is_no_id() {
        for (names, id) in [
            (&["team_3_3160_904_run.sh"][..], "3160"),
            (&["team_3_LATE_3160_904_run.sh"], "3160"),
            (&["team_3_3160_text.html"], "3160"),
            (&["team_103_3160_904_run.sh", "doejane_11_901_run.sh"], "3160"),
            (&["doejane_11_901_1_run.sh"], "11"),
            (&["doejane_3143_207797_2024_lab.py"], "3143"),
            (&["doejane_11_901_2024_lab.py", "roejohn_12_905_lab.py"], "11"),
            (&["doejane_11_901_904_lab.py", "doejane_11_905_report.pdf"], "11"),
        ] {
            let entries: Vec<_> = names.iter().map(|name| (*name, false)).collect();
            assert_eq!(labels(&entries)[0].as_ref().unwrap().account.id(), id, "{names:?}");
        }
    }

    #[test]
    fn ordinary_names_are_no_labels() {
        for name in ["group_1.zip", "lab_2024_01_final.zip", "a_1_2", "anon", "_1_2_x", "Team_1_2_final.zip"] {
            assert_eq!(labels(&[(name, false)]), [None], "{name}");
        }
    }
}
