//! Trying one command on a few cases.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use facit_engine::execute::Execution;
use facit_reports::Status;
use facit_suite::Mode;
use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::pattern;
use crate::plan::GradedCase;
use crate::runner::Runner;
use crate::stop::Stop;

/// The shortest are tried first, and tell whether a command is worth more.
const SHORTEST: usize = 3;
const OTHERS: usize = 7;
const ERRORS: usize = 2;

/// The cases by which commands are compared.
pub(crate) struct Probes<'a> {
    /// Those that only a program which runs can pass.
    telling: Vec<&'a GradedCase>,
    errors: Vec<&'a GradedCase>,
}

/// Of two, the better is the greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Score {
    pub(super) telling: usize,
    errors: usize,
}

/// What a command did with the probes.
#[derive(Default)]
pub(super) struct Trial {
    pub(super) score: Score,
    pub(super) timeouts: usize,
    /// The different things that it printed, on both streams.
    outputs: BTreeSet<String>,
}

impl<'a> Probes<'a> {
    /// `cases` are in the order in which they are run. Hidden ones serve only where no visible one will.
    pub(crate) fn among(cases: &[&'a GradedCase]) -> Self {
        let prints = |it: &GradedCase| it.case.stdout.as_ref().is_some_and(|stdout| !stdout.bytes().is_empty());
        let of_kind = |fits: &dyn Fn(&GradedCase) -> bool| -> Vec<&'a GradedCase> {
            cases.iter().copied().filter(|it| it.case.mode == Mode::File && fits(it)).collect()
        };
        let kinds = [
            of_kind(&|it| !it.case.hidden && it.case.expects_success() && prints(it)),
            of_kind(&|it| !it.case.hidden && it.case.expects_success()),
            of_kind(&|it| it.case.expects_success()),
            of_kind(&|_| true),
        ];
        let mut rest = kinds.into_iter().find(|kind| !kind.is_empty()).unwrap_or_default();
        let mut telling = rest.clone();
        telling.sort_by_key(|it| it.case.source.bytes().len());
        let mut expected = BTreeSet::new();
        telling.retain(|it| expected.insert(it.case.stdout.as_ref().map(|stdout| stdout.bytes())));
        telling.truncate(SHORTEST);
        rest.retain(|it| !telling.iter().any(|short| short.digest == it.digest));
        telling.extend(rest.into_iter().take(OTHERS));
        let errors = of_kind(&|it| !it.case.hidden && !it.case.expects_success()).into_iter().take(ERRORS).collect();
        Self { telling, errors }
    }

    pub(super) fn digests(&self) -> Vec<&str> {
        self.telling.iter().chain(&self.errors).map(|it| it.digest.as_str()).collect()
    }

    pub(super) fn is_perfect(&self, score: Score) -> bool {
        score == Score { telling: self.telling.len(), errors: self.errors.len() }
    }

    pub(super) fn is_convincing(&self, score: Score) -> bool {
        2 * score.telling > self.telling.len()
    }

    pub(super) fn try_on(&self, runner: &Runner<'_>) -> Result<Trial, Stop> {
        let mut trial = Trial::default();
        for (done, probe) in self.telling.iter().enumerate() {
            let ignores_the_program =
                done == SHORTEST && trial.outputs.len() <= 1 && (trial.is_silent() || trial.seems_misused());
            if trial.score.telling == 0 && (ignores_the_program || trial.timeouts > 1) {
                return Ok(trial);
            }
            let judged = runner.fair_try(probe)?;
            trial.score.telling += usize::from(judged.status == Status::Pass);
            trial.timeouts += usize::from(judged.status == Status::Timeout);
            trial.outputs.extend(judged.execution.as_ref().map(all_output));
        }
        for probe in self.errors.iter().filter(|_| trial.score.telling > 0) {
            trial.score.errors += usize::from(runner.fair_try(probe)?.status == Status::Pass);
        }
        Ok(trial)
    }
}

impl Trial {
    pub(super) fn is_silent(&self) -> bool {
        self.outputs.iter().all(|output| output.trim().is_empty())
    }

    /// Whether it complains of how it was called, waits at a prompt, or cannot find its own parts.
    pub(super) fn seems_misused(&self) -> bool {
        static SIGNS: LazyLock<Regex> = LazyLock::new(|| {
            let complaint = r"usage|\boptions?\b|\bargv\b|\bflag|subcommand|(unknown|invalid) command|(unexpected|unrecognized|required) arg";
            let lost = r"no such file|not found|cannot (find|load|open)|can.t (find|locate|open)|could not find|no module|importerror|no main";
            pattern(&format!(r"(?i){complaint}|{lost}|\brepl\b|eoferror|(?m:>\s*$)"))
        });
        self.outputs.iter().any(|output| SIGNS.is_match(output))
    }
}

pub(crate) fn all_output(execution: &Execution) -> String {
    const BYTES_READ: usize = 16 << 10;
    let start = |stream: &[u8]| String::from_utf8_lossy(&stream[..stream.len().min(BYTES_READ)]).into_owned();
    start(&execution.stdout) + "\n" + &start(&execution.stderr)
}

/// Other ways to give a program to `command`, by what its `help` says and by custom.
pub(super) fn other_forms(command: &str, help: &str) -> Vec<String> {
    static WORDS: LazyLock<Regex> = LazyLock::new(|| {
        let flag = r"--?(?:[firs]|[\w-]*(?i:file|path|script|input|source|run|exec|interp)[\w-]*)";
        pattern(&format!(r"(?m)(?:^|[\s\[{{,|<])({flag}|interpret|execute|exec|eval|file)\b"))
    });
    let named = WORDS.captures_iter(help).map(|found| found[1].to_owned()).take(5);
    let words = ["run".to_owned()].into_iter().chain(named).chain(["-f".to_owned()]);
    let script = |text: String| format!("sh -c {} sh {{file}}", facit_process::quote_word(&text));
    let on_input = script(format!("exec {command} < \"$1\""));
    // Some join the path to the current folder, whatever it is.
    let by_relative_path = script(format!("exec {command} \"$(realpath --relative-to=. \"$1\")\""));
    let forms = words.map(|word| format!("{command} {word} {{file}}"));
    super::candidates::distinct(forms.chain([by_relative_path, on_input]))
}
