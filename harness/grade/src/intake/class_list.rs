//! Who handed in what.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use facit_reports::class::{Account, Student};
use facit_suite::error::{Error, Result};

use super::allowance::{Allowance, Spent};
use super::bulk::Label;
use super::names::{first_free, is_litter, name_of, without_repeat_mark};
use super::submission::{Submission, Upload};
use super::tree::Tree;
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

/// An entry of a class's archive that could not be unpacked.
struct RefusedEntry {
    path: PathBuf,
    reason: String,
}

impl ClassList {
    /// Reads a folder of submissions, or an archive of one, which is unpacked in `scratch`. `others` are the staff's own
    /// files and folders, which may lie among the submissions.
    pub fn of_class(class: &Path, scratch: &Path, allowance: Allowance, others: &[PathBuf]) -> Result<Self> {
        let zipped = !metadata(class)?.is_dir();
        let mut refused = Vec::new();
        let found = if zipped {
            refused = unpack_class(class, scratch, allowance)?;
            find(scratch, zipped, &[])?
        } else {
            find(class, zipped, others)?
        };
        if found.is_empty() {
            return Err(Error::new(format!("{} holds no submission", class.display())).help(WHAT_A_CLASS_IS));
        }
        // Staff may link to a submission, but a link in an archive could lead to any file of theirs.
        for Found { upload, .. } in &found {
            if zipped && upload.path.is_symlink() {
                let reason = links::refusal(Path::new(&upload.name));
                refused.push(RefusedEntry { path: upload.path.clone(), reason });
            }
        }
        let mut submissions = group(found);
        for RefusedEntry { path, reason } in refused {
            if let Some(owner) = owner_of(&path, &mut submissions) {
                owner.refusal.get_or_insert(reason);
            } else if path == scratch {
                return Err(cannot_unpack(class, &reason));
            }
        }
        Ok(Self::with_distinct_names(submissions))
    }

    /// Takes `path` itself as the only submission.
    pub fn of_one(path: &Path) -> Result<Self> {
        metadata(path)?;
        let name = name_of(&path.canonicalize().unwrap_or_default());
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

fn unpack_class(class: &Path, scratch: &Path, each: Allowance) -> Result<Vec<RefusedEntry>> {
    let allowance = Allowance {
        mebibytes: each.mebibytes.saturating_mul(CLASS_ALLOWANCES),
        files: each.files.saturating_mul(CLASS_ALLOWANCES),
    };
    let failed = |fault| match fault {
        Stop::Submission(refusal) => cannot_unpack(class, &refusal.note),
        Stop::Class(error) => error,
    };
    let mut spent = Spent::nothing_of(allowance);
    let mut tree = Tree::new(scratch, &mut spent).map_err(failed)?;
    let mut refused = Vec::new();
    let mut on_fault = |tree: &Tree<'_>, name: &Path, fault| match fault {
        Stop::Submission(Refusal { note: reason, .. }) if !tree.is_overdrawn() => {
            refused.push(RefusedEntry { path: mark_place(scratch, name), reason });
            Ok(())
        }
        _ => Err(fault),
    };
    archive::unpack(class, &mut tree, &mut on_fault).map_err(failed)?;
    for link in tree.finish() {
        refused.push(RefusedEntry { path: scratch.join(&link), reason: links::refusal(&link) });
    }
    Ok(refused)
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
    let is_other = |path: &Path| path.canonicalize().is_ok_and(|path| others.contains(&path));
    let mut found = Vec::new();
    for path in disk::entries(folder).map_err(|cause| Error::io("read", folder, &cause))? {
        let name = name_of(&path);
        if name.starts_with('.') || is_litter(&name) || is_other(&path) {
            continue;
        }
        let label = Label::parse(&name, path.is_dir());
        found.push(Found { upload: Upload { path, name }, label });
    }
    Ok(found)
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
    Submission { student: Student::new(name), uploads: vec![upload], refusal: None }
}

fn from_bulk(name: String, account: Account, entries: Vec<(Label, PathBuf)>) -> Submission {
    let late = entries.iter().any(|(label, _)| label.late);
    let mut uploads = Vec::new();
    for (label, path) in entries {
        if let Some(name) = label.original {
            uploads.push(Upload { path, name });
        }
    }
    if let Account::Canvas(_) = account {
        uploads = undo_renames(uploads);
    }
    let refusal = uploads.is_empty().then(|| "text or a link was handed in, but no file".to_owned());
    let student = Student { account: Some(account), late, ..Student::new(name) };
    Submission { student, uploads, refusal }
}

/// Gives `main-2.py` its own name back, and drops the uploads that it replaced. `part-1.py` beside `part-2.py`, with no
/// `part.py`, were named so by the student.
fn undo_renames(uploads: Vec<Upload>) -> Vec<Upload> {
    let mut by_bare_name = BTreeMap::<String, Vec<Upload>>::new();
    for upload in uploads {
        let bare = without_repeat_mark(&upload.name).unwrap_or_else(|| upload.name.clone());
        by_bare_name.entry(bare).or_default().push(upload);
    }
    let mut kept = Vec::new();
    for (name, mut versions) in by_bare_name {
        let has_original = versions.iter().any(|upload| upload.name == name);
        let renamed_by_canvas = versions.len() == 1 || archive::stem(&name).is_some() || has_original;
        if renamed_by_canvas && let Some(latest) = versions.pop() {
            kept.push(Upload { name, ..latest });
        } else {
            kept.extend(versions);
        }
    }
    kept
}
