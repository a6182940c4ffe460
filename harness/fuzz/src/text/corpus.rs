//! The programs that mutants are made from, and the pieces that they offer.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use facit_suite::Case;
use facit_suite::error::{Error, Result};

use super::line_edits::{COMMENT_MARKS, without_comments};
use super::outline::{Outline, Sort, Token, applied};
use super::referee::{Referee, are_alike, has_succeeded, program_like};

/// A longer program tests a limit, and takes long to reduce.
const LONGEST: usize = 8 * 1024;
/// How many programs show how quick the reference is, and whether a mark begins a comment.
const SAMPLES: usize = 6;

pub struct Corpus {
    pub(super) programs: Vec<Case>,
    /// The tokens that have been seen between two others. Any of them is likely to fit there.
    pub(super) fitting: BTreeMap<(String, String), Vec<String>>,
    pub(super) literals: Vec<String>,
    /// What the reference usually takes.
    pub(super) usual_time: Duration,
}

impl Corpus {
    /// Fails if the reference runs none of the first programs with success.
    pub fn new(cases: &[Case], referee: &Referee) -> Result<Self> {
        let usable = |case: &Case| {
            let source = case.source.text().filter(|text| text.len() <= LONGEST && !text.trim().is_empty())?;
            (case.script.is_none() && case.skip.is_none()).then(|| program_like(case, source))
        };
        let mut programs: Vec<_> = cases.iter().filter_map(usable).collect();
        if programs.is_empty() {
            let help = "--corpus takes cases, tests in another format, or a folder of programs";
            return Err(Error::new("the corpus has no program of at most 8 KiB to start from").help(help));
        }
        let usual_time = usual_time(&programs, referee)?;
        for mark in COMMENT_MARKS {
            if begins_comments(mark, &programs, referee, 10 * usual_time + Duration::from_secs(1))? {
                programs = programs.iter().map(|program| uncommented(program, mark)).collect();
            }
        }
        let mut fitting = BTreeMap::<_, BTreeSet<_>>::new();
        let mut literals = BTreeSet::new();
        for program in &programs {
            let tokens = Outline::of(source_of(program)).tokens;
            literals.extend(tokens.iter().filter(|token| token.is_literal()).map(|token| token.text.to_owned()));
            for position in (0..tokens.len()).filter(|&it| matches!(tokens[it].sort, Sort::Word | Sort::Symbol)) {
                fitting.entry(setting(&tokens, position)).or_default().insert(tokens[position].text.to_owned());
            }
        }
        let fitting = fitting.into_iter().map(|(setting, tokens)| (setting, Vec::from_iter(tokens))).collect();
        Ok(Self { programs, fitting, literals: Vec::from_iter(literals), usual_time })
    }

    pub fn count(&self) -> usize {
        self.programs.len()
    }
}

pub(super) fn source_of(program: &Case) -> &str {
    program.source.text().unwrap_or_default()
}

/// What stands before and after a token, with all operands taken as one.
pub(super) fn setting(tokens: &[Token<'_>], position: usize) -> (String, String) {
    let class = |token: Option<&Token<'_>>| match token {
        Some(token) if token.is_operand() => "operand".to_owned(),
        Some(token) => token.text.to_owned(),
        None => String::new(),
    };
    (class(position.checked_sub(1).map(|before| &tokens[before])), class(tokens.get(position + 1)))
}

/// Spread over the corpus, since neighbours are alike.
fn samples<'a>(programs: &[&'a Case], count: usize) -> Vec<&'a Case> {
    programs.iter().copied().step_by(programs.len().div_ceil(count).max(1)).collect()
}

fn usual_time(programs: &[Case], referee: &Referee) -> Result<Duration> {
    let mut times = Vec::new();
    let mut complaint = String::new();
    for program in samples(&Vec::from_iter(programs), 10 * SAMPLES) {
        match referee.answer(program, None)? {
            Some(answer) if has_succeeded(&answer) => times.push(answer.duration),
            Some(answer) => complaint = String::from_utf8_lossy(&answer.stderr).lines().take(1).collect(),
            None => {}
        }
        if times.len() == SAMPLES {
            break;
        }
    }
    times.sort();
    times.get(times.len() / 2).copied().ok_or_else(|| {
        let said = if complaint.is_empty() { complaint } else { format!("; it says: {complaint:.200}") };
        Error::new(format!("the reference succeeds on none of the corpus's programs that were tried{said}"))
            .help("check --reference, and that the corpus is in its language")
    })
}

/// Whether the reference does the same without all that follows `mark`. Comments would soak up the mutations.
fn begins_comments(mark: &str, programs: &[Case], referee: &Referee, time: Duration) -> Result<bool> {
    let marked: Vec<_> = programs.iter().filter(|it| source_of(&uncommented(it, mark)) != source_of(it)).collect();
    let mut agreeing = 0;
    for program in samples(&marked, SAMPLES) {
        let Some(whole) = referee.answer(program, Some(time))?.filter(has_succeeded) else { continue };
        if !referee.answer(&uncommented(program, mark), Some(time))?.is_some_and(|it| are_alike(&it, &whole)) {
            return Ok(false);
        }
        agreeing += 1;
    }
    Ok(agreeing > 0)
}

fn uncommented(program: &Case, mark: &str) -> Case {
    let source = source_of(program);
    program_like(program, &applied(source, &without_comments(&Outline::of(source), mark)))
}
