//! The residents of one workspace: one for each command that has run warm there.

use std::ffi::OsString;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use super::{Invocation, Warmth};
use crate::os::{Environment, Resident};
use crate::{Finished, Launch};

/// Beyond so many starts for each core, and one for every second case, residents cost more than they save.
const FREE_STARTS: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Residents(Mutex<Vec<(Key, Resident)>>);

/// What a resident is started with, and cannot change.
#[derive(Debug, PartialEq, Eq)]
struct Key {
    head: Vec<OsString>,
    script: OsString,
    memory: u64,
    stack: u64,
}

impl Residents {
    /// Does as `launch` says, in a fork. `None` if it has to start cold. A new resident gets `plain`, an environment
    /// without a case's variables, and loads what the script needs if that `is_lasting`.
    pub(crate) fn run(
        &self,
        launch: &Launch,
        invocation: &Invocation,
        warmth: &Warmth,
        is_lasting: bool,
        plain: &Environment,
    ) -> Option<Finished> {
        let mut arguments = launch.words[invocation.script..].to_vec();
        if invocation.interpreter.is_some() {
            arguments[0] = launch.executable.into();
        }
        let script = if is_lasting { arguments[0].clone() } else { OsString::new() };
        let key =
            Key { head: invocation.head.clone(), script, memory: launch.limits.memory, stack: launch.limits.stack };
        let mut residents = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut resident = match residents.iter().position(|(known, _)| *known == key) {
            Some(position) => residents.swap_remove(position).1,
            None => {
                let words = &invocation.resident_words(key.script.clone());
                let executable = invocation.interpreter.as_deref().unwrap_or(launch.executable);
                warmth.start(&Launch { executable, words, environment: plain, ..*launch })?
            }
        };
        let finished = resident.run(launch, &arguments)?;
        warmth.served.fetch_add(1, Ordering::Relaxed);
        residents.push((key, resident));
        Some(finished)
    }
}

impl Warmth {
    fn start(&self, launch: &Launch) -> Option<Resident> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let affordable = FREE_STARTS * cores + self.served.load(Ordering::Relaxed) / 2;
        let started = if self.started.fetch_add(1, Ordering::Relaxed) < affordable {
            Resident::start(launch)
        } else {
            Err("too many of its cases meet a limit, or leave files or processes behind".to_owned())
        };
        started.map_err(|reason| self.refusal.set(reason)).ok()
    }
}
