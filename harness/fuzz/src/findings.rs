//! The differences found so far, each saved as a case.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use facit_engine::execute::Attempt;
use facit_engine::judge;
use facit_engine::settings::Settings;
use facit_reports::Outcome;
use facit_suite::digest::Digest;
use facit_suite::error::{Error, Result};
use facit_suite::write::CaseText;
use facit_suite::{Case, CaseFile, files};

use super::constructs::Constructs;
use super::difference::{Difference, Symptom};

pub struct Findings {
    folder: PathBuf,
    all: Vec<Finding>,
}

struct Finding {
    difference: Difference,
    constructs: Constructs,
    /// Whether this run made its file, and so may remove it.
    is_new: bool,
}

impl Findings {
    /// Fails now if no case could be saved in `folder`.
    pub fn new(folder: &Path) -> Result<Self> {
        let refused = |_| Error::new(format!("cannot save cases in {}", folder.display()));
        files::check_writable(&folder.join("case.toml"))
            .map_err(|cause| refused(cause).help("--out takes a folder that you may write to"))?;
        Ok(Self { folder: folder.to_owned(), all: Vec::new() })
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub(super) fn count_of(&self, symptom: &Symptom) -> usize {
        self.all.iter().filter(|known| known.difference.symptom == *symptom).count()
    }

    /// The constructs of a finding that could account for `symptom` in a program with `constructs`.
    pub(super) fn suspect(&self, symptom: &Symptom, constructs: &Constructs) -> Option<&Constructs> {
        let alike = self.all.iter().filter(|known| known.difference.symptom.accounts_for(symptom));
        alike.map(|known| &known.constructs).find(|known| known.are_within(constructs))
    }

    /// Whether an implementation fails even where a program has nothing special, so that all would.
    pub fn are_fundamental(&self) -> bool {
        self.all.iter().any(|known| known.constructs.is_empty())
    }

    /// Saves it at once, so that an interrupted run keeps it. It replaces findings that need more for the same symptom.
    pub(super) fn add(&mut self, mut difference: Difference, constructs: Constructs, origin: &str) -> Result<()> {
        let is_new = self.save(&mut difference, origin)?;
        // It would outdo itself, and its file would go.
        if self.all.iter().any(|known| known.difference.case.file.path == difference.case.file.path) {
            return Ok(());
        }
        let is_outdone = |known: &mut Finding| {
            difference.symptom.accounts_for(&known.difference.symptom) && constructs.are_within(&known.constructs)
        };
        for outdone in self.all.extract_if(.., is_outdone).filter(|known| known.is_new) {
            let path = &outdone.difference.case.file.path;
            std::fs::remove_file(path).map_err(|cause| Error::io("remove", path, &cause))?;
        }
        self.all.push(Finding { difference, constructs, is_new });
        Ok(())
    }

    /// The name follows from the program, so a file that is there already holds this case, and is left alone.
    fn save(&self, Difference { symptom, case, .. }: &mut Difference, origin: &str) -> Result<bool> {
        case.id = format!("{}-{}-{:.8}", case.lang, symptom.fault.name(), Digest::of(&case_text(case, "")));
        let path = self.folder.join(format!("{}.toml", case.id));
        let is_new = !path.exists();
        if is_new {
            files::replace(&path, case_text(case, &format!("Shrunk from {origin}")))?;
        }
        case.file = Arc::new(CaseFile { name: files::with_slashes(&path).into(), path, ..CaseFile::default() });
        Ok(is_new)
    }

    /// Each as the result that `harness test` gives for it.
    pub fn into_outcomes(self, settings: &Settings, rerun: impl Fn(&Case, &str) -> String) -> Vec<Outcome> {
        let outcome = |Difference { symptom, case, execution }| {
            let judged = judge::judge(&case, symptom.implementation, Attempt::Ran(execution), settings);
            judged.into_outcome(&case.summary(), |implementation| rerun(&case, implementation))
        };
        self.all.into_iter().map(|finding| outcome(finding.difference)).collect()
    }
}

fn case_text(case: &Case, description: &str) -> String {
    let described = Case { description: Some(description.to_owned()), ..case.clone() };
    CaseText::default().case(&described, Path::new("")).to_string()
}
