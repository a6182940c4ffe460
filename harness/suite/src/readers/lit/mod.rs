//! The reader `lit`, for LLVM's test runner: `RUN:` lines in the test are its commands.

mod condition;
mod directives;

use std::cmp::Reverse;
use std::path::Path;

use facit_process::quoted_after;
use rayon::prelude::*;

use self::directives::Directive;
use super::listing::{File, Listing};
use super::{Context, Found};
use crate::case::{Exit, Format};
use crate::error::{Error, Result};
use crate::files;
use crate::script::{Excuse, PROGRESS, SCRATCH, Script};

/// lit's own shell leaves `{a,b}` alone. `not` is one of LLVM's tools, which a project with only FileCheck lacks.
const PRELUDE: &str = r#"set -o pipefail +o braceexpand
command -v not >/dev/null || not() {
    if [ "$1" = --crash ]; then shift; "$@"; [ $? -gt 128 ]; else "$@"; set -- $?; [ $1 -ne 0 ] && [ $1 -lt 126 ]; fi
}
"#;

pub(super) fn read(context: &Context, listing: &Listing) -> Result<Vec<Found>> {
    for local in listing.files.iter().filter(|file| file.name().starts_with("lit.local.cfg")) {
        if !context.tests.options.exclude.matches(&local.way) && context.tests.layers(&local.way).count() == 1 {
            let remark = "a lit.local.cfg is Python, and is not read; say what it does with `exclude`, an override or `substitutions`";
            context.remarks.add(remark, local.path.display());
        }
    }
    // lit keeps its own scripts in `Output`, and they quote the RUN lines.
    let is_lits_own = |file: &File| file.name().starts_with("lit.") || file.way.split('/').any(|part| part == "Output");
    let mut programs = context.programs(listing, File::may_be_program);
    programs.retain(|file| !is_lits_own(file));
    let is_named = !context.tests.options.include.is_empty() || listing.only.is_some();
    let found: Vec<_> = programs.par_iter().map(|program| case(context, program, is_named)).collect();
    found.into_iter().filter_map(Result::transpose).collect()
}

/// A file without a `RUN:` is no test, unless it `is_named` as one.
fn case(context: &Context, program: &File, is_named: bool) -> Result<Option<Found>> {
    let source = match context.content(&program.path) {
        Err(_) if !is_named => return Ok(None),
        source => source?,
    };
    let is_text = !source.bytes().contains(&0) || files::is_marked(source.bytes());
    let text = if is_named || is_text { files::with_lf(facit_language::decode(source.bytes())) } else { "".into() };
    let blame = |(line, error): (usize, Error)| error.located(&program.path, line);
    let directives = directives::all_in(&text).map_err(blame)?;
    if !is_named && !directives.iter().any(|directive| directive.keyword == "RUN") {
        return Ok(None);
    }
    let mut found = Found { format: Format::Snapshots, ..Found::at(program, source.clone()) };
    let dir = files::folder_of(&program.path).to_owned();
    let mut script = Script { tool: "lit", shell: "bash", dir, ..Script::default() };
    script.text = script_of(context, &program.path, &directives).map_err(blame)?;
    found.keys.exit = Some(Exit::Is(0));
    for Directive { keyword, value, line } in &directives {
        let fault = |cause: String| blame((*line, Error::new(cause)));
        let first_that_is = |wanted| first_that_is(wanted, value, &context.tests.options.features).map_err(fault);
        match *keyword {
            "REQUIRES" => {
                found.keys.skip = found.keys.skip.or(first_that_is(false)?.map(|it| format!("it requires {it}")))
            }
            "UNSUPPORTED" => {
                found.keys.skip =
                    found.keys.skip.or(first_that_is(true)?.map(|it| format!("it is unsupported with {it}")))
            }
            "XFAIL" if first_that_is(true)?.is_some() => script.excuse = Some(Excuse::MustFail),
            "ALLOW_RETRIES" => {
                found.keys.retries = Some(value.parse().map_err(|_| fault(format!("`{value}` is no number")))?)
            }
            _ => {}
        }
    }
    Ok(Some(Found { script: Some(script), ..found }))
}

/// The first of the conditions in `list` that has the `wanted` value.
fn first_that_is<'a>(wanted: bool, list: &'a str, features: &[String]) -> Result<Option<&'a str>, String> {
    for condition in list.split(',').map(str::trim).filter(|condition| !condition.is_empty()) {
        if (condition == "*" || condition::holds(condition, features)?) == wanted {
            return Ok(Some(condition));
        }
    }
    Ok(None)
}

/// All lines run in one shell, until one fails.
fn script_of(context: &Context, program: &Path, directives: &[Directive]) -> Result<String, (usize, Error)> {
    let mut substitutions = Vec::from_iter(context.tests.options.substitutions.clone());
    substitutions.sort_by_key(|(name, _)| Reverse(name.len()));
    let mut script = PRELUDE.to_owned();
    for Directive { keyword, value, line } in directives {
        match (*keyword, value.split_once('=')) {
            ("RUN", _) if value.contains("%if ") => {
                return Err((
                    *line,
                    Error::new("lit's %if is not known here").help("leave the test out with `exclude`"),
                ));
            }
            ("RUN", _) if !value.is_empty() => {
                let substituted =
                    substitutions.iter().fold(value.replace("%%", "\0%"), |text, (name, by)| text.replace(name, by));
                let command = with_paths(&with_drained_pipes(&substituted), program);
                script += &format!("echo 'RUN at line {line}' > {SCRATCH}/{PROGRESS}\n{{ {command}\n}} || exit\n");
            }
            ("DEFINE" | "REDEFINE", None) => return Err((*line, Error::new(format!("this {keyword}: has no =")))),
            ("DEFINE" | "REDEFINE", Some((name, by))) => {
                let new = (name.trim().to_owned(), by.trim().to_owned());
                match substitutions.iter_mut().find(|(known, _)| *known == new.0) {
                    Some(old) => *old = new,
                    None => substitutions.insert(0, new),
                }
            }
            _ => {}
        }
    }
    if script == PRELUDE {
        script += "echo 'the test has no RUN: line' >&2; exit 1\n";
    }
    Ok(script)
}

/// lit reads what the next command in a pipe leaves unread, so that `| grep -q` does not kill the one before it.
fn with_drained_pipes(command: &str) -> String {
    let mut drained = String::new();
    let mut quote = None;
    let mut characters = command.chars().peekable();
    while let Some(character) = characters.next() {
        drained.push(character);
        match (character, quote) {
            ('\\', None | Some('"')) => drained.extend(characters.next()),
            ('\'' | '"', None) => quote = Some(character),
            (_, Some(open)) if character == open => quote = None,
            ('|', None) if matches!(characters.peek(), Some('|' | '&')) => drained.extend(characters.next()),
            ('|', None) => drained += " { cat 2> /dev/null || exec cat > /dev/null; } |",
            _ => {}
        }
    }
    drained
}

/// Makes lit's own substitutions. A `%` that was written twice has a NUL before it.
fn with_paths(command: &str, program: &Path) -> String {
    let folder = files::resolve(files::folder_of(program)).to_string_lossy().into_owned();
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    let values = [
        ("s", "", format!("{folder}/{name}")),
        ("S", "", folder.clone()),
        ("p", "", folder),
        ("t", SCRATCH, format!("/{name}.tmp")),
        ("T", SCRATCH, "/.".to_owned()),
        ("basename_t", "", name.into_owned()),
        ("{pathsep}", "", ":".to_owned()),
    ];
    let mut pieces = command.split('%');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_literal = filled.ends_with('\0');
        let unslashed = piece.strip_prefix('/').unwrap_or(piece);
        match values.iter().find(|(key, ..)| !is_literal && unslashed.starts_with(key)) {
            Some((key, start, path)) => {
                filled = format!("{filled}{start}{}{}", quoted_after(&filled, path), &unslashed[key.len()..])
            }
            None => filled = format!("{}%{piece}", filled.trim_end_matches('\0')),
        }
    }
    filled
}
