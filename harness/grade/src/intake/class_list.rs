//! Who handed in what.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use facit_process::Canonical;
use facit_reports::class::{Account, Student};
use facit_suite::error::{Error, Result};

use super::allowance::{Allowance, Spent};
use super::bulk::{self, Content, Label};
use super::filter::Filter;
use super::names::{first_free, is_litter, name_of};
use super::submission::{Submission, Upload};
use super::tree::{Tree, note_on_renamed};
use super::{archive, disk, links};
use crate::stop::{Refusal, Stop};

/// How many submissions of the largest size an archive of a whole class may hold.
const CLASS_ALLOWANCES: u64 = 40;

/// The submissions of a class, in the order of their names.
pub struct ClassList {
    pub submissions: Vec<Submission>,
}

/// One entry of the class's folder.
struct Found {
    upload: Upload,
    label: Option<Label>,
}

/// What befell an entry of a class's archive.
struct Mishap {
    path: PathBuf,
    note: String,
    /// Whether its owner cannot be graded without it.
    is_fatal: bool,
}

impl ClassList {
    /// Reads a folder of submissions, or an archive of one, which is unpacked in `scratch`. `others` are the staff's own
    /// files and folders, which may lie among the submissions.
    pub fn of_class(
        class: &Path,
        scratch: &Path,
        allowance: Allowance,
        filter: &Filter,
        others: &[PathBuf],
    ) -> Result<Self> {
        let zipped = !metadata(class)?.is_dir();
        let mut mishaps = Vec::new();
        let mut found = if zipped {
            mishaps = unpack_class(class, scratch, allowance, &filter.without_patterns())?;
            find(scratch, zipped, &[])?
        } else {
            find(class, zipped, others)?
        };
        found.retain(|Found { upload, label }| label.is_some() || !filter.excludes(Path::new(&upload.name)));
        if found.is_empty() {
            return Err(Error::new(format!("{} holds no submission", class.display())).help(WHAT_A_CLASS_IS));
        }
        // Staff may link to a submission, but a link in an archive could lead to any file of theirs.
        for Found { upload, .. } in found.iter().filter(|found| zipped && found.upload.path.is_symlink()) {
            let note = format!("the link {} leaves the submission's folder; put its files in its place", upload.name);
            mishaps.push(Mishap { path: upload.path.clone(), note, is_fatal: true });
        }
        let mut submissions = group(found);
        for Mishap { path, note, is_fatal } in mishaps {
            match owner_of(&path, &mut submissions) {
                Some(owner) if is_fatal => _ = owner.refusal.get_or_insert(Refusal::not_graded(note)),
                Some(owner) if owner.notes.is_empty() => owner.notes.push(note),
                None if path == scratch => return Err(cannot_unpack(class, &note)),
                _ => {}
            }
        }
        Ok(Self::with_distinct_names(submissions))
    }

    /// Takes `path` itself as the only submission.
    pub fn of_one(path: &Path) -> Result<Self> {
        metadata(path)?;
        let name = name_of(&path.canonical().unwrap_or_default());
        let submission = unlabelled(Upload { path: path.to_owned(), name });
        Ok(Self::with_distinct_names(vec![submission]))
    }

    /// Where the submissions really are, which may be elsewhere if staff have linked to them.
    pub fn linked_places(&self) -> impl Iterator<Item = PathBuf> {
        let uploads = self.submissions.iter().filter(|each| each.refusal.is_none()).flat_map(|each| &each.uploads);
        uploads.filter(|upload| upload.path.is_symlink()).map(|upload| upload.path.clone())
    }

    fn with_distinct_names(mut submissions: Vec<Submission>) -> Self {
        let mut namesakes = HashMap::<String, usize>::new();
        for Submission { student, .. } in &submissions {
            *namesakes.entry(student.name.clone()).or_default() += 1;
        }
        for Submission { student, uploads, .. } in &mut submissions {
            if namesakes[&student.name] == 1 {
                continue;
            }
            student.name = match &student.account {
                Some(account) => format!("{} ({})", student.name, account.id()),
                None => uploads[0].name.clone(),
            };
        }
        let mut names = HashSet::new();
        for Submission { student, .. } in &mut submissions {
            student.name = first_free(&student.name, |name| names.insert(name.to_owned()));
        }
        submissions.sort_by(|a, b| a.student.name.cmp(&b.student.name));
        Self { submissions }
    }
}

const WHAT_A_CLASS_IS: &str = "name a folder or an archive that holds one folder, archive or file for each student; \
    for one student's work alone, add --single";

fn metadata(path: &Path) -> Result<fs::Metadata> {
    fs::metadata(path).map_err(|cause| Error::io("read", path, &cause).help(WHAT_A_CLASS_IS))
}

fn owner_of<'a>(path: &Path, submissions: &'a mut [Submission]) -> Option<&'a mut Submission> {
    submissions.iter_mut().find(|submission| submission.uploads.iter().any(|upload| path.starts_with(&upload.path)))
}

fn unpack_class(class: &Path, scratch: &Path, each: Allowance, filter: &Filter) -> Result<Vec<Mishap>> {
    let allowance = Allowance {
        mebibytes: each.mebibytes.saturating_mul(CLASS_ALLOWANCES),
        files: each.files.saturating_mul(CLASS_ALLOWANCES),
    };
    let failed = |fault| match fault {
        Stop::Submission(refusal) => cannot_unpack(class, &refusal.note),
        Stop::Class(error) => error,
    };
    let mut spent = Spent::nothing_of(allowance);
    let mut tree = Tree::new(scratch, &mut spent, filter).map_err(failed)?;
    let mut mishaps = Vec::new();
    let mut on_fault = |tree: &Tree<'_>, name: &Path, fault| match fault {
        Stop::Submission(Refusal { note, .. }) if !tree.is_overdrawn() => {
            mishaps.push(Mishap { path: mark_place(scratch, name), note, is_fatal: true });
            Ok(())
        }
        _ => Err(fault),
    };
    archive::unpack(class, &name_of(class), &mut tree, &mut on_fault).map_err(failed)?;
    let changes = tree.finish();
    for link in changes.dropped_links {
        let path = scratch.join(&link);
        mishaps.extend(links::note(&[link]).map(|note| Mishap { path, note, is_fatal: false }));
    }
    for name in changes.renamed {
        mishaps.push(Mishap { path: scratch.join(&name), note: note_on_renamed(&name), is_fatal: false });
    }
    Ok(mishaps)
}

/// Makes the folders above an entry that was refused, so that its owner is found even if it was the only one.
fn mark_place(scratch: &Path, name: &Path) -> PathBuf {
    let is_plain = |part: &Component<'_>| matches!(part, Component::Normal(_));
    let place: PathBuf = name.components().skip_while(|part| part.as_os_str() == ".").take_while(is_plain).collect();
    let path = scratch.join(place);
    let _ = fs::create_dir_all(&path);
    path
}

fn cannot_unpack(class: &Path, reason: &str) -> Error {
    Error::new(format!("cannot unpack {}: {reason}", class.display())).help(WHAT_A_CLASS_IS)
}

/// Looks inside a lone folder too, where that wraps the class and is not its only student.
fn find(folder: &Path, zipped: bool, others: &[PathBuf]) -> Result<Vec<Found>> {
    let found = list(folder, others)?;
    let [Found { upload: lone, label: None }] = found.as_slice() else { return Ok(found) };
    if !lone.path.is_dir() || (zipped && lone.path.is_symlink()) {
        return Ok(found);
    }
    let inner = list(&lone.path, others)?;
    let is_bulk = !inner.is_empty() && inner.iter().all(|entry| entry.label.is_some());
    let is_one_program = match inner.as_slice() {
        [Found { upload, .. }] => upload.path.is_file() && archive::stem(&upload.name).is_none(),
        _ => false,
    };
    let wraps_class = (zipped && !is_one_program) || is_bulk || lone.name.ends_with("submissions");
    Ok(if wraps_class { inner } else { found })
}

fn list(folder: &Path, others: &[PathBuf]) -> Result<Vec<Found>> {
    let is_other = |path: &Path| path.canonical().is_ok_and(|path| others.contains(&path));
    let mut uploads = Vec::new();
    for path in disk::entries(folder).map_err(|cause| Error::io("read", folder, &cause))? {
        let name = name_of(&path);
        if name.starts_with('.') || is_litter(&name) || is_other(&path) {
            continue;
        }
        uploads.push(Upload { path, name });
    }
    let labels =
        bulk::labels(&Vec::from_iter(uploads.iter().map(|upload| (upload.name.as_str(), upload.path.is_dir()))));
    Ok(uploads.into_iter().zip(labels).map(|(upload, label)| Found { upload, label }).collect())
}

/// Entries of one student in a bulk download become one submission.
fn group(mut found: Vec<Found>) -> Vec<Submission> {
    let upload_number = |entry: &Found| entry.label.as_ref()?.upload;
    found.sort_by_key(upload_number);
    let mut uses = HashMap::<u64, usize>::new();
    for number in found.iter().filter_map(upload_number) {
        *uses.entry(number).or_default() += 1;
    }
    // Canvas never gives two uploads one number, so `lab_1_2_a.zip` and `lab_1_2_b.zip` are not from there.
    let is_genuine = |label: &Label| label.upload.is_none_or(|number| uses[&number] == 1);

    let mut submissions = Vec::new();
    let mut by_student = BTreeMap::<(Account, String), Vec<(Label, PathBuf)>>::new();
    for Found { upload, label } in found {
        match label {
            Some(label) if is_genuine(&label) => {
                let student = (label.account.clone(), label.student.clone());
                by_student.entry(student).or_default().push((label, upload.path));
            }
            _ => submissions.push(unlabelled(upload)),
        }
    }
    for ((account, name), entries) in by_student {
        submissions.push(from_bulk(name, account, entries));
    }
    submissions
}

fn unlabelled(upload: Upload) -> Submission {
    let name = match archive::stem(&upload.name) {
        Some(stem) if !upload.path.is_dir() => stem,
        _ => &upload.name,
    };
    Submission { student: Student::new(name), uploads: vec![upload], refusal: None, notes: Vec::new() }
}

fn from_bulk(name: String, account: Account, entries: Vec<(Label, PathBuf)>) -> Submission {
    let late = entries.iter().any(|(label, _)| label.late);
    let has_link = entries.iter().any(|(label, _)| label.content == Content::Link);
    let mut uploads = Vec::new();
    for (label, path) in entries {
        if let Content::File(name) = label.content {
            uploads.push(Upload { path, name });
        }
    }
    let refusal = match (uploads.is_empty(), has_link) {
        (false, _) => None,
        (true, false) => Some(Refusal::new("text was handed in, but no file")),
        (true, true) => {
            Some(Refusal::not_graded("a link was handed in, but no file; add what it leads to as a folder"))
        }
    };
    let student = Student { account: Some(account), late, ..Student::new(name) };
    Submission { student, uploads, refusal, notes: Vec::new() }
}
