//! The reader `files`: programs whose input and expectations lie in files beside them.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::listing::{File, Listing, commonest_extension};
use super::{Context, Found};
use crate::case::{Exit, Format};
use crate::content::Content;
use crate::error::{Error, Result};
use crate::files;
use crate::make::Purpose;
use crate::values::Given;

/// What a sibling holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Stdout,
    Stderr,
    Exit,
    Stdin,
    Args,
}

impl Role {
    pub(super) const ALL: [Self; 5] = [Self::Stdout, Self::Stderr, Self::Exit, Self::Stdin, Self::Args];

    pub(super) fn key(self) -> &'static str {
        ["stdout", "stderr", "exit", "stdin", "args"][self as usize]
    }

    /// The first is that of a new file.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Stdout => &["out", "expected", "ans", "stdout", "output", "exp", "expect", "golden"],
            Self::Stderr => &["err", "stderr"],
            Self::Exit => &["exit", "exitcode", "status", "code", "rc", "ret"],
            Self::Stdin => &["in", "stdin", "input"],
            Self::Args => &["args"],
        }
    }

    pub(super) fn of_extension(extension: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| role.extensions().iter().any(|it| it.eq_ignore_ascii_case(extension)))
    }

    pub(super) fn is_expectation(self) -> bool {
        self <= Self::Exit
    }
}

/// The siblings of one case.
type Siblings = BTreeMap<Role, PathBuf>;

struct Finder<'a> {
    context: &'a Context<'a>,
    listing: &'a Listing,
    /// The ways of all programs, less their extensions.
    bases: HashSet<&'a str>,
    /// The commonest ending of an expected output's name, such as `.out` or `.c.expected`, for one that is new.
    output_suffix: String,
}

pub(super) fn read(context: &Context, listing: &Listing) -> Result<Vec<Found>> {
    let programs = programs(context, listing);
    let bases = programs.iter().map(|program| program.base()).collect();
    let usual =
        programs.iter().flat_map(|it| listing.kin_of(it.base())).find(|(_, it)| role_of(it) == Some(Role::Stdout));
    let suffix = usual.map(|(rest, _)| rest).filter(|rest| !rest.starts_with(|first: char| first.is_ascii_digit()));
    let finder = Finder { context, listing, bases, output_suffix: format!(".{}", suffix.unwrap_or("out")) };
    let found: Vec<_> = programs.par_iter().map(|program| finder.cases_of(program)).collect();
    for orphan in listing.files.iter().filter(|file| role_of(file) == Some(Role::Stdout) && listing.only.is_none()) {
        let mut starts = orphan.way.match_indices('.').map(|(end, _)| &orphan.way[..end]);
        if context.tests.admits(&orphan.way)
            && !starts.any(|start| finder.bases.contains(start) || is_excluded(context, listing, start))
        {
            context.remarks.add("left out: no program belongs to it", orphan.path.display());
        }
    }
    Ok(found.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn is_excluded(context: &Context, listing: &Listing, base: &str) -> bool {
    listing.kin_of(base).any(|(_, file)| context.tests.options.exclude.matches(&file.way))
}

fn role_of(file: &File) -> Option<Role> {
    Role::of_extension(file.extension())
}

/// Whether a sibling says what must come of `file`.
pub(super) fn has_expectation(listing: &Listing, file: &File) -> bool {
    listing.kin_of(file.base()).any(|(_, it)| it.way != file.way && role_of(it).is_some_and(Role::is_expectation))
}

/// `a.c.tags` is about `a.c`, and so is no program.
pub(super) fn may_be_program(listing: &Listing, file: &File) -> bool {
    let is_about_another = file.stem().contains('.') && listing.has(file.base());
    file.may_be_program() && role_of(file).is_none() && !is_about_another
}

/// Those with the usual extension, and any other that has an output which none of those owns. `NAME.in` comes last.
fn programs<'a>(context: &Context, listing: &'a Listing) -> Vec<&'a File> {
    let options = &context.tests.options;
    let is_named = |file: &File| {
        let mut names = context.tests.layers(&file.way).flat_map(|layer| layer.named.values());
        names.any(|name| name.rsplit('}').next().is_some_and(|end| !end.is_empty() && file.way.ends_with(end)))
    };
    let candidates = || listing.files.iter().filter(|file| may_be_program(listing, file) && !is_named(file));
    let usual = context
        .known_extension(listing)
        .filter(|known| Role::of_extension(known).is_none())
        .or_else(|| commonest_extension(candidates().filter(|file| has_expectation(listing, file))))
        .or_else(|| {
            let is_said = |way| options.accept.matches(way) || context.is_judged_by_status(way);
            let names_any = !context.tests.defaults.named.is_empty();
            commonest_extension(candidates().filter(|file| names_any || is_said(&file.way)))
        });
    let mut chosen: BTreeMap<_, _> =
        listing.files.iter().filter(|it| Some(it.extension()) == usual).map(|it| (it.base(), it)).collect();
    let inputs = listing.files.iter().filter(|file| role_of(file) == Some(Role::Stdin));
    for file in candidates().chain(inputs).filter(|file| has_expectation(listing, file)) {
        let mut starts = file.way.match_indices('.').map(|(end, _)| &file.way[..end]).chain([file.base()]);
        let is_owned = if may_be_program(listing, file) {
            chosen.contains_key(file.base())
        } else {
            starts.any(|it| chosen.contains_key(it))
        };
        if !is_owned {
            chosen.insert(file.base(), file);
        }
    }
    let mut programs = context.programs(listing, |file| chosen.get(file.base()).is_some_and(|it| it.way == file.way));
    // A wide `include`, such as that of a whole folder, takes in siblings too.
    let is_sibling = |file: &File| {
        (role_of(file).is_some() || is_named(file)) && chosen.get(file.base()).is_none_or(|it| it.way != file.way)
    };
    if !programs.iter().all(|file| is_sibling(file)) {
        programs.retain(|file| !is_sibling(file));
    }
    programs
}

impl Finder<'_> {
    fn cases_of(&self, program: &File) -> Result<Vec<Found>> {
        let source = self.context.content(&program.path)?;
        let mut all = Vec::new();
        for (label, siblings) in self.siblings_by_label(program) {
            all.extend(self.case(program, &source, label, siblings)?);
        }
        Ok(all)
    }

    /// `m.in` and `m.sh.in` have no label, and `m.1.in` has the label 1.
    fn siblings_by_label<'f>(&'f self, program: &File) -> Vec<(Option<&'f str>, Siblings)> {
        let named = |role| self.context.tests.layers(&program.way).find_map(|layer| layer.named.get(&role));
        let mut by_label = BTreeMap::<_, Siblings>::new();
        let mut labels = BTreeSet::new();
        for (rest, file) in self.listing.kin_of(program.base()).filter(|(_, file)| file.way != program.way) {
            let rest = rest.strip_prefix(program.extension()).and_then(|it| it.strip_prefix('.')).unwrap_or(rest);
            let label = rest.rsplit_once('.').map(|(label, _)| label);
            let by_name = Role::ALL
                .into_iter()
                .find(|&role| named(role).is_some_and(|it| it.ends_with(&format!("}}.{}", file.extension()))));
            let Some(role) = by_name.or(role_of(file).filter(|&role| named(role).is_none())) else { continue };
            by_label.entry(label).or_default().entry(role).or_insert_with(|| file.path.clone());
            // `m.arm.out` alone is more likely another machine's answer than another case.
            let is_case = |label: &&str| {
                let is_own =
                    !self.bases.contains(&*format!("{}.{}", program.base(), label.split('.').next().unwrap_or(label)));
                is_own && (!role.is_expectation() || label.bytes().all(|byte| byte.is_ascii_digit()))
            };
            labels.extend(label.filter(is_case));
        }
        let mut labels = Vec::from_iter(labels.into_iter().map(Some));
        labels.sort_by_key(|label| label.and_then(|label| label.parse::<u64>().ok()));
        if labels.is_empty() || by_label.get(&None).is_some_and(|plain| plain.keys().any(|role| role.is_expectation()))
        {
            labels.insert(0, None);
        }
        let with_siblings = |label: Option<&'f str>| {
            let mut siblings = by_label.remove(&label).unwrap_or_default();
            let stem = label.map_or_else(|| program.stem().to_owned(), |label| format!("{}.{label}", program.stem()));
            for (role, name) in Role::ALL.into_iter().filter_map(|role| Some((role, named(role)?))) {
                siblings.entry(role).or_insert_with(|| self.context.locate(name, &program.path, &stem));
            }
            (label, siblings)
        };
        labels.into_iter().map(with_siblings).collect()
    }

    fn case(&self, program: &File, source: &Content, label: Option<&str>, siblings: Siblings) -> Result<Option<Found>> {
        let Context { tests, options, remarks, .. } = self.context;
        let mut contents = BTreeMap::new();
        for (role, path) in &siblings {
            contents.extend(Some(self.context.content(path)?).filter(|it| !it.is_missing()).map(|it| (*role, it)));
        }
        let new_file = |role: Role| {
            let suffix = match label {
                None if role == Role::Stdout => self.output_suffix.clone(),
                None => format!(".{}", role.extensions()[0]),
                Some(label) => format!(".{label}.{}", role.extensions()[0]),
            };
            siblings
                .get(&role)
                .cloned()
                .unwrap_or_else(|| program.path.with_file_name(program.stem().to_owned() + &suffix))
        };
        let verdict = self.verdict_on(program);
        let is_given = tests.layers(&program.way).any(|layer| layer.keys.has_expectation());
        if !contents.keys().any(|role| role.is_expectation()) && verdict.is_none() && !is_given {
            let is_meant = !tests.options.include.is_empty() || self.listing.only.is_some() || !siblings.is_empty();
            if self.context.is_importing() || !(is_meant || options.purpose == Purpose::Bless) {
                remarks.add("left out: it has no expected output", program.path.display());
                return Ok(None);
            }
            contents.insert(Role::Stdout, Content::file(new_file(Role::Stdout), None));
        }

        let mut found = Found {
            label: label.map(str::to_owned),
            parts: siblings.values().cloned().collect(),
            ..Found::at(program, source.clone())
        };
        found.format = Format::Files { exit_file: verdict.is_none().then(|| new_file(Role::Exit)) };
        let keys = &mut found.keys;
        keys.args = contents.get(&Role::Args).map(words_in).transpose()?;
        keys.exit = contents.get(&Role::Exit).map(status_in).transpose()?.or(verdict);
        // A script that compares standard error seldom looks at the status of a program that complains.
        let complains = contents.get(&Role::Stderr).is_some_and(|it| !it.bytes().is_empty());
        if keys.exit.is_none() && complains && !tests.layers(&program.way).any(|layer| layer.keys.names_an_ending()) {
            keys.exit = Some(Exit::Either);
        }
        keys.stdin =
            contents.get(&Role::Stdin).map(|input| Given::Read(as_first_saved(input, contents.get(&Role::Stdout))));
        keys.stdout = contents.remove(&Role::Stdout).map(Given::Read);
        keys.stderr = contents.remove(&Role::Stderr).map(Given::Read);
        Ok(Some(found))
    }

    /// What `reject`, `either` or `accept` says of it.
    fn verdict_on(&self, program: &File) -> Option<Exit> {
        let tests = self.context.tests;
        let refusal = tests.defaults.keys.exit.clone().filter(|exit| !exit.accepts(0)).unwrap_or(Exit::Nonzero);
        let verdicts = [
            (&tests.options.either, Exit::Either),
            (&tests.options.reject, refusal),
            (&tests.options.accept, Exit::Is(0)),
        ];
        verdicts.into_iter().find(|(globs, _)| globs.matches(&program.way)).map(|(_, exit)| exit)
    }
}

/// A byte-order mark or CRLF that the expected output has too is the editor's or git's doing, and no part of the test.
fn as_first_saved(input: &Content, output: Option<&Content>) -> Content {
    let output = output.map_or(&[][..], Content::bytes);
    let mut bytes = input.bytes().to_vec();
    if files::is_marked(&bytes) && files::is_marked(output) {
        bytes = facit_language::decode(&bytes).as_bytes().to_vec();
    }
    if let (Ok(text), true) = (str::from_utf8(&bytes), files::has_only_crlf(&facit_language::decode(output))) {
        bytes = text.replace("\r\n", "\n").into_bytes();
    }
    input.replaced_by(&bytes).unwrap_or_else(|| input.clone())
}

fn text_of(content: &Content) -> (String, &Path) {
    (files::with_lf(facit_language::decode(content.bytes())).into_owned(), content.path().unwrap_or(Path::new("")))
}

fn words_in(content: &Content) -> Result<Vec<String>> {
    let (text, path) = text_of(content);
    shell_words::split(&text).map_err(|_| Error::at(path, 1, "a quote among these arguments is never closed"))
}

fn status_in(content: &Content) -> Result<Exit> {
    let (text, path) = text_of(content);
    let unclear = |_| Error::at(path, 1, "this is no exit status").help("write one number, or nonzero");
    if text.trim() == "nonzero" { Ok(Exit::Nonzero) } else { text.trim().parse().map(Exit::Is).map_err(unclear) }
}
