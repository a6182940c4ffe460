//! Starting a process with POSIX alone, as on macOS. On Linux only the tests below use it.

#![allow(unsafe_code, reason = "a limit can be set for a child only between `fork` and `exec`")]

use std::ffi::OsStr;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{self, Pid, Resource};

use super::child::{Child, lower_limit, set_stack};
use crate::Launch;

pub(super) fn spawn(launch: &Launch, [stdin, stdout, stderr]: &[OwnedFd; 3]) -> io::Result<Child> {
    let mut command = Command::new(launch.executable);
    command.arg0(&launch.words[0]).args(&launch.words[1..]).current_dir(launch.dir).env_clear();
    for entry in &launch.environment.0 {
        let mut parts = entry.to_bytes().splitn(2, |&byte| byte == b'=').map(OsStr::from_bytes);
        command.envs(parts.next().zip(parts.next()));
    }
    command.stdin(stdin.try_clone()?).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let stack = launch.limits.stack;
    let prepare = move || {
        lower_limit(Resource::Core, 0)?;
        set_stack(stack);
        // A session is a process group too, and has no terminal to read from.
        process::setsid()?;
        Ok(())
    };
    // SAFETY: `prepare` makes system calls only.
    let child = unsafe { command.pre_exec(prepare) }.spawn()?;
    Ok(Child { pid: Pid::from_child(&child), pidfd: None, listener: None, init: None })
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::time::Duration;

    use super::super::{Environment, run_with};
    use crate::{Ending, Finished, Launch, Limits};

    fn run(script: &str, dir: &Path, time: Duration) -> Finished {
        let launch = Launch {
            executable: Path::new("/bin/sh"),
            words: &["sh", "-c", script].map(Into::into),
            dir,
            environment: &Environment::new([("PATH".into(), "/usr/bin:/bin".into()), ("A".into(), "b=c".into())]),
            stdin: b"in\n",
            limits: &Limits { time, ..Limits::CASE },
            confinement: None,
        };
        run_with(&launch, super::spawn).unwrap()
    }

    #[test]
    fn a_command_gets_its_streams_and_variables_and_tells_how_it_ended() {
        let ran = |script| run(script, Path::new("/"), Duration::from_secs(60));
        let finished = ran("read -r line; echo $line $A; pwd >&2; exit 3");
        assert_eq!(
            (finished.ending, &*finished.stdout, &*finished.stderr),
            (Ending::Exited(3), &b"in b=c\n"[..], &b"/\n"[..])
        );
        assert_eq!(ran("kill -SEGV $$").ending.to_string(), "was killed by signal 11 (SIGSEGV)");
        let busy = ran("n=0; while [ $n -lt 20000 ]; do n=$((n + 1)); done");
        assert!(busy.usage.unwrap().processor > Duration::from_millis(1));
    }

    #[test]
    fn what_a_command_has_started_ends_with_it() {
        let folder = tempfile::tempdir().unwrap();
        let time = Duration::from_millis(200);
        assert_eq!(run("(sleep 1; : >late) & sleep 5", folder.path(), time).ending, Ending::TimedOut(time));
        assert_eq!(run("(sleep 1; : >late) &", folder.path(), Duration::from_secs(60)).ending, Ending::Exited(0));
        std::thread::sleep(Duration::from_millis(1300));
        assert!(!folder.path().join("late").exists());
    }
}
