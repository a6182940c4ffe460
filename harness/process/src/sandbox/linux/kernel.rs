//! The means that this kernel offers to this user. They are found by trying them, since versions tell little.

use std::ffi::c_ulong;
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{fs, io};

use super::identity::Identity;
use super::view::View;
use super::{Sandbox, filter, rules};
use crate::error::{Error, Result, describe};
use crate::sandbox::{Isolation, Policy, WITHOUT_SANDBOX};
use crate::{Ending, Launcher, Limits, Program, Scratch, Variables};

/// Says what is wrong, if anything is. `$1` is a process that must be out of reach, and `$2` is set if there is an overlay.
const TRIAL: &str = r#"
(exec < hidden.toml) 2> /dev/null && echo 'a hidden case can be read'
(exec < folder/file) || echo 'a command cannot read its own folder'
[ -n "$1" ] && kill -0 "$1" 2> /dev/null && echo 'a command can signal the harness'
[ -z "$2" ] || { rm -r folder && mkdir folder && [ ! -e folder/file ]; } || echo 'the overlay cannot replace a folder'
exit 0"#;

#[derive(Clone, Debug)]
pub(super) struct Kernel {
    pub(super) isolation: Isolation,
    pub(super) identity: Identity,
    /// The version of Landlock's interface, or 0.
    pub(super) landlock: u8,
    pub(super) scopes_signals: bool,
    /// The flags that give a seccomp listener, or 0.
    pub(super) listener: c_ulong,
    pub(super) has_overlay: bool,
    /// Whether the filter lets a command reach the machine's network.
    pub(super) has_network: bool,
    pub(super) filter: Arc<[seccompiler::sock_filter]>,
}

impl Kernel {
    /// The `wanted` isolation, or else the strongest that works.
    pub(super) fn get(wanted: Option<Isolation>) -> Result<Self> {
        static TRIED: [OnceLock<std::result::Result<Kernel, String>>; 3] = [const { OnceLock::new() }; 3];
        Scratch::root()?;
        let mut causes = Vec::new();
        for isolation in Isolation::ALL.into_iter().filter(|it| wanted.is_none_or(|wanted| wanted == *it)) {
            match TRIED[isolation as usize].get_or_init(|| Self::first_that_works(isolation)) {
                Ok(kernel) => return Ok(kernel.clone()),
                Err(cause) => causes.push(format!("`{}` does not work here, since {cause}", isolation.name())),
            }
        }
        crate::pause_if_interrupted();
        let help = format!("`harness doctor` says what would give one; or, {WITHOUT_SANDBOX}");
        Err(Error::new(format!("cannot set up the sandbox: {}", causes.join("; "))).help(help))
    }

    fn first_that_works(isolation: Isolation) -> std::result::Result<Self, String> {
        if isolation == Isolation::Landlock && rules::version() == 0 {
            return Err("this kernel has no Landlock".to_owned());
        }
        let mut first_cause = None;
        for kernel in Identity::candidates(isolation).into_iter().flat_map(|it| Self::variants(isolation, it)) {
            match kernel.with_filter().and_then(Self::tried) {
                Ok(kernel) => return Ok(kernel),
                Err(cause) => _ = first_cause.get_or_insert(describe(&cause)),
            }
        }
        Err(first_cause.unwrap_or_else(|| "it needs root".to_owned()))
    }

    /// Best first.
    fn variants(isolation: Isolation, identity: Identity) -> Vec<Self> {
        const LISTENER: c_ulong = libc::SECCOMP_FILTER_FLAG_NEW_LISTENER;
        let landlock = if isolation == Isolation::User { 0 } else { rules::version() };
        let plain = Self {
            isolation,
            identity,
            landlock,
            scopes_signals: false,
            listener: 0,
            has_overlay: false,
            has_network: false,
            filter: [].into(),
        };
        match isolation {
            Isolation::Namespaces => {
                // The first version forbids moving a file to another folder, which is too much to pay for a second wall.
                let landlock = if landlock > 1 { landlock } else { 0 };
                [true, false].map(|has_overlay| Self { has_overlay, landlock, ..plain.clone() }).into()
            }
            Isolation::Landlock => {
                let listeners = [LISTENER | libc::SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV, LISTENER, 0];
                let with =
                    |listener| [true, false].map(|scopes_signals| Self { listener, scopes_signals, ..plain.clone() });
                listeners.into_iter().flat_map(with).filter(|it| !it.scopes_signals || landlock >= 6).collect()
            }
            Isolation::User => vec![plain],
        }
    }

    fn with_filter(self) -> io::Result<Self> {
        Ok(Self { filter: filter::compile(&self).map_err(io::Error::other)?.into(), ..self })
    }

    pub(super) fn with_network(self) -> io::Result<Self> {
        Self { has_network: true, ..self }.with_filter()
    }

    fn tried(self) -> io::Result<Self> {
        let harness =
            if self.isolation == Isolation::Namespaces { String::new() } else { std::process::id().to_string() };
        let printed = self.output_of(&[TRIAL, "sh", &harness, if self.has_overlay { "yes" } else { "" }])?;
        printed.lines().next().map_or(Ok(self), |fault| Err(io::Error::other(fault)))
    }

    /// Runs `sh -c` in a folder with a `hidden.toml` and a `folder/file`.
    fn output_of(&self, words: &[&str]) -> io::Result<String> {
        let scratch = Scratch::new()?;
        let own = scratch.path().join("own");
        fs::create_dir_all(own.join("folder"))?;
        ["hidden.toml", "folder/file"].iter().try_for_each(|name| fs::write(own.join(name), ""))?;
        // So few processes show whether the kernel counts the user's others too.
        let policy = Policy { hide: vec![own.join("hidden.toml")], processes: 2, ..Policy::default() };
        let sandbox = Sandbox::on(self.clone(), &policy, View::new(&policy, &own, Scratch::root()?))?;
        // Its errors tell more than those of a launcher.
        super::Confinement::new(&sandbox, Scratch::new()?.path(), false)?;
        let launcher = Launcher::with_sandbox(own, Variables::new(), Some(sandbox));
        let program = Program::new(&shell_words::join([&["/bin/sh", "-c"], words].concat()), &launcher);
        let limits = Limits { time: Duration::from_secs(60), ..Limits::CASE };
        let finished = program.and_then(|program| program.run_bare(&limits)).map_err(|error| {
            io::Error::other(format!(
                "no command can enter it ({})",
                error.message.rsplit(": ").next().unwrap_or_default()
            ))
        })?;
        match finished.ending {
            Ending::Exited(0) => Ok(String::from_utf8_lossy(&finished.stdout).into_owned()),
            ending => Err(io::Error::other(format!("a shell in it {ending}"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// The integration tests meet only the best means that their kernel offers.
    #[test]
    fn without_landlocks_scope_the_supervisor_lets_signals_through_within_the_command_only() {
        let Some(kernel) = Kernel::get(Some(Isolation::Landlock)).ok().filter(|it| it.listener != 0) else {
            return writeln!(io::stderr(), "left out, for want of Landlock: the supervisor of signals").unwrap();
        };
        let kernel = Kernel { scopes_signals: false, ..kernel }.with_filter().unwrap();
        // Without `wait`, the child's SIGCHLD can interrupt the next `kill` while that waits for the supervisor.
        let script = "sleep 9 & kill $! && echo child; wait; kill -0 0 && echo group; kill -0 $PPID || echo refused";
        assert_eq!(kernel.output_of(&[script]).unwrap(), "child\ngroup\nrefused\n");
    }
}
