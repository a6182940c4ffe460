//! The seccomp filter: which system calls are refused, and which are put to the supervisor.

use std::collections::BTreeMap;
use std::ffi::{c_int, c_long};

use libc::{
    BPF_ABS, BPF_JA, BPF_JEQ, BPF_JGT, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W, SECCOMP_RET_ALLOW, SECCOMP_RET_ERRNO,
};
use seccompiler::{
    BackendError, BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule, sock_filter,
};

use super::Kernel;
use crate::sandbox::Isolation;

/// Later calls, and those of the x32 interface, look absent: some are new ways to do what is refused here.
const NEWEST_CALL: u32 = 451;
const FS_IOC_SETFLAGS: u64 = 0x4008_6602;
const FS_IOC_FSSETXATTR: u64 = 0x401c_5820;
const FIOSETOWN: u64 = 0x8901;
const SIOCSPGRP: u64 = 0x8902;
const F_SETOWN_EX: u64 = 15;

/// A call matches always, or if it passes all the tests of one of its alternatives.
type Calls = Vec<(c_long, Vec<Vec<Test>>)>;

#[derive(Clone)]
struct Test {
    /// Counted from 0.
    argument: u8,
    comparison: SeccompCmpOp,
    value: u64,
}

/// The ways to a socket that are closed.
fn sockets(kernel: &Kernel) -> Calls {
    const INTERNET: [c_int; 3] = [libc::AF_INET, libc::AF_INET6, libc::AF_NETLINK];
    let all_but = |families: &[c_int]| {
        let is_not = |&family| Test { argument: 0, comparison: SeccompCmpOp::Ne, value: family as u64 };
        vec![(libc::SYS_socket, vec![families.iter().map(is_not).collect()])]
    };
    if kernel.isolation == Isolation::Namespaces && !kernel.has_network {
        // A network namespace holds these in.
        return all_but(&[&INTERNET[..], &[libc::AF_UNIX]].concat());
    }
    // A local socket would reach the machine's own services. A connected pair of streams reaches nothing else.
    let mut calls = if kernel.has_network { all_but(&INTERNET) } else { always(&[libc::SYS_socket]) };
    let kind_is = |kind| masked(1, 0xf, kind);
    calls.push((libc::SYS_socketpair, vec![kind_is(libc::SOCK_DGRAM), kind_is(libc::SOCK_RAW)]));
    calls
}

/// In a user namespace a command could mount, and so hold memory that nobody counts. A child of the harness is not
/// counted either.
fn escapes() -> Calls {
    let has = |flag| masked(0, flag, flag);
    let clones = vec![has(libc::CLONE_NEWUSER), has(libc::CLONE_PARENT)];
    vec![(libc::SYS_unshare, vec![has(libc::CLONE_NEWUSER)]), (libc::SYS_clone, clones)]
}

/// A filter cannot see what these are asked to do, and a memory file belongs to no process. Programs have older ways.
fn absent() -> Calls {
    always(&[libc::SYS_io_uring_setup, libc::SYS_clone3, libc::SYS_memfd_create])
}

/// A spare user who may change the modes of root's files must not make a program that runs as root.
fn privileged_modes() -> Calls {
    let with_mode = [(libc::SYS_fchmod, 1), (libc::SYS_fchmodat, 2)].into_iter().chain(CHMOD.map(|call| (call, 1)));
    with_mode.map(|(call, at)| (call, vec![masked(at, 0o4000, 0o4000), masked(at, 0o2000, 0o2000)])).collect()
}

/// Before its third version Landlock does not guard a file against being cut short without being opened for writing.
fn truncation() -> Calls {
    let modes = [libc::O_RDONLY, libc::O_ACCMODE];
    let unwritten = |at| modes.map(|mode| masked(at, libc::O_ACCMODE | libc::O_TRUNC, mode | libc::O_TRUNC)).into();
    let mut calls = vec![(libc::SYS_truncate, Vec::new()), (libc::SYS_openat, unwritten(2))];
    #[cfg(target_arch = "x86_64")]
    calls.push((libc::SYS_open, unwritten(1)));
    calls
}

/// Kernel objects that outlast a process, and so could carry something from one case to the next.
fn lasting_objects() -> Calls {
    use libc::{
        SYS_add_key, SYS_keyctl, SYS_mq_open, SYS_mq_unlink, SYS_msgctl, SYS_msgget, SYS_msgrcv, SYS_msgsnd,
        SYS_request_key, SYS_semctl, SYS_semget, SYS_semop, SYS_semtimedop, SYS_shmat, SYS_shmctl, SYS_shmget,
    };
    let queues = [SYS_mq_open, SYS_mq_unlink, SYS_msgctl, SYS_msgget, SYS_msgrcv, SYS_msgsnd];
    let shared = [SYS_semctl, SYS_semget, SYS_semop, SYS_semtimedop, SYS_shmat, SYS_shmctl, SYS_shmget];
    let keys = [SYS_add_key, SYS_keyctl, SYS_request_key];
    [always(&queues), always(&shared), always(&keys)].concat()
}

/// The harness finds a command's processes by their group.
fn leaving_the_group() -> Calls {
    always(&[libc::SYS_setpgid, libc::SYS_setsid])
}

/// Slowing or limiting another process.
fn other_processes() -> Calls {
    let is_not_zero = |argument| vec![Test { argument, comparison: SeccompCmpOp::Ne, value: 0 }];
    let by_id = [
        libc::SYS_prlimit64,
        libc::SYS_sched_setaffinity,
        libc::SYS_sched_setattr,
        libc::SYS_sched_setparam,
        libc::SYS_sched_setscheduler,
    ];
    let mut calls = always(&[libc::SYS_ioprio_set]);
    for call in by_id {
        calls.push((call, vec![is_not_zero(0)]));
    }
    calls.push((libc::SYS_setpriority, vec![is_not_zero(0), is_not_zero(1)]));
    calls
}

/// Landlock guards what is in a file, not what is known about it.
fn owners() -> Calls {
    let mut calls = always(&[libc::SYS_fchown, libc::SYS_fchownat]);
    #[cfg(target_arch = "x86_64")]
    calls.extend(always(&[libc::SYS_chown, libc::SYS_lchown, libc::SYS_futimesat, libc::SYS_utime, libc::SYS_utimes]));
    calls
}

fn flags_of_files() -> Calls {
    vec![(libc::SYS_ioctl, second_argument_in(&[FS_IOC_SETFLAGS, FS_IOC_FSSETXATTR]))]
}

/// Tools carry on without these. `fallocate` can take room past the limit on a file's size.
fn optional_features() -> Calls {
    use libc::{SYS_fremovexattr, SYS_fsetxattr, SYS_lremovexattr, SYS_lsetxattr, SYS_removexattr, SYS_setxattr};
    let attributes = [SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr, SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr];
    let mut calls = always(&attributes);
    calls.extend(always(&[libc::SYS_fallocate]));
    calls
}

fn modes_and_times() -> Calls {
    let mut calls = always(&[libc::SYS_fchmod, libc::SYS_fchmodat, libc::SYS_utimensat]);
    calls.extend(always(CHMOD.as_slice()));
    calls
}

#[cfg(target_arch = "x86_64")]
pub(super) const CHMOD: Option<c_long> = Some(libc::SYS_chmod);
#[cfg(not(target_arch = "x86_64"))]
pub(super) const CHMOD: Option<c_long> = None;

/// The calls whose first argument is the process or thread to signal.
pub(super) const SIGNALS: [c_long; 5] =
    [libc::SYS_kill, libc::SYS_tkill, libc::SYS_tgkill, libc::SYS_rt_sigqueueinfo, libc::SYS_rt_tgsigqueueinfo];

fn signals_through_descriptors() -> Calls {
    let mut calls = always(&[libc::SYS_pidfd_send_signal]);
    calls.push((libc::SYS_fcntl, second_argument_in(&[libc::F_SETOWN as u64, F_SETOWN_EX])));
    calls.push((libc::SYS_ioctl, second_argument_in(&[FIOSETOWN, SIOCSPGRP])));
    calls
}

fn always(calls: &[c_long]) -> Calls {
    calls.iter().map(|&call| (call, Vec::new())).collect()
}

fn second_argument_in(values: &[u64]) -> Vec<Vec<Test>> {
    values.iter().map(|&value| vec![Test { argument: 1, comparison: SeccompCmpOp::Eq, value }]).collect()
}

fn masked(argument: u8, mask: c_int, value: c_int) -> Vec<Test> {
    vec![Test { argument, comparison: SeccompCmpOp::MaskedEq(mask as u64), value: value as u64 }]
}

/// One program, since the kernel compiles each anew for every command.
pub(super) fn compile(kernel: &Kernel) -> Result<BpfProgram, String> {
    let mut forbidden = lasting_objects();
    let mut denied = sockets(kernel);
    let mut absent = absent();
    let mut supervised = Vec::new();
    match kernel.isolation {
        Isolation::Namespaces => {
            forbidden.extend(escapes());
            forbidden.extend(if kernel.identity.is_spare() { privileged_modes() } else { Vec::new() });
        }
        Isolation::User | Isolation::Landlock => {
            // Landlock forbids mounting by itself.
            forbidden.extend(if kernel.landlock == 0 { escapes() } else { Vec::new() });
            forbidden.extend(leaving_the_group());
        }
    }
    if kernel.isolation == Isolation::Landlock {
        forbidden.extend([other_processes(), owners(), flags_of_files()].concat());
        supervised.extend(modes_and_times());
        if !kernel.scopes_signals {
            supervised.extend(always(&SIGNALS));
            forbidden.extend(signals_through_descriptors());
        }
        if kernel.landlock < 3 {
            denied.extend(truncation());
            absent.extend(always(&[libc::SYS_openat2]));
        }
    }
    let parts = [
        (forbidden, refuse(libc::EPERM)),
        (denied, refuse(libc::EACCES)),
        (absent, refuse(libc::ENOSYS)),
        (optional_features(), refuse(libc::EOPNOTSUPP)),
        (if kernel.listener == 0 { Vec::new() } else { supervised }, libc::SECCOMP_RET_USER_NOTIF),
    ];
    let mut program = preamble();
    // Every isolation has some conditions, whose code also ends a program of another architecture.
    for (calls, verdict) in parts {
        let (plain, conditional): (Calls, Calls) = calls.into_iter().partition(|(_, tests)| tests.is_empty());
        program.extend(by_number(&plain, verdict));
        if !conditional.is_empty() {
            program
                .extend(part(conditional, verdict).map_err(|cause| format!("no seccomp filter can be made: {cause}"))?);
        }
    }
    program.push(statement(BPF_RET | BPF_K, SECCOMP_RET_ALLOW));
    Ok(program)
}

fn refuse(errno: c_int) -> u32 {
    SECCOMP_RET_ERRNO | errno.cast_unsigned()
}

fn preamble() -> BpfProgram {
    let load = |offset: usize| statement(BPF_LD | BPF_W | BPF_ABS, offset as u32);
    vec![
        // The kernel tries a new filter on every call's number, to cache the verdicts, unless the filter looks at an
        // argument. For a short command that costs more than the cache saves.
        load(std::mem::offset_of!(libc::seccomp_data, args)),
        load(std::mem::offset_of!(libc::seccomp_data, nr)),
        sock_filter { jf: 1, ..statement(BPF_JMP | BPF_JGT | BPF_K, NEWEST_CALL) },
        statement(BPF_RET | BPF_K, refuse(libc::ENOSYS)),
    ]
}

/// The same as [`part`] for calls that match always, in a fifth of the instructions that the kernel must compile.
fn by_number(calls: &Calls, verdict: u32) -> BpfProgram {
    let mut code = vec![statement(BPF_LD | BPF_W | BPF_ABS, std::mem::offset_of!(libc::seccomp_data, nr) as u32)];
    for ((call, _), jt) in calls.iter().zip((1..=calls.len() as u8).rev()) {
        code.push(sock_filter { jt, ..statement(BPF_JMP | BPF_JEQ | BPF_K, *call as u32) });
    }
    code.extend([statement(BPF_JMP | BPF_JA, 1), statement(BPF_RET | BPF_K, verdict)]);
    code
}

/// Code that returns `verdict` for `calls`, and goes on to what follows it for all others. `seccompiler` makes
/// filters with one verdict and cannot name the supervisor's, so its two kinds of return are rewritten.
fn part(calls: Calls, verdict: u32) -> Result<BpfProgram, BackendError> {
    let mut rules = BTreeMap::<_, Vec<_>>::new();
    for (call, alternatives) in calls {
        rules.entry(call).or_default().extend(alternatives.into_iter().map(rule).collect::<Result<Vec<_>, _>>()?);
    }
    let architecture = std::env::consts::ARCH.try_into()?;
    let filter = SeccompFilter::new(rules, SeccompAction::Allow, SeccompAction::Trap, architecture)?;
    let mut program = BpfProgram::try_from(filter)?;
    for (remaining, instruction) in program.iter_mut().rev().enumerate() {
        match (u32::from(instruction.code), instruction.k) {
            (BPF_RET, SECCOMP_RET_ALLOW) => *instruction = statement(BPF_JMP | BPF_JA, remaining as u32),
            (BPF_RET, libc::SECCOMP_RET_TRAP) => instruction.k = verdict,
            _ => {}
        }
    }
    Ok(program)
}

fn rule(tests: Vec<Test>) -> Result<SeccompRule, BackendError> {
    let condition = |it: Test| SeccompCondition::new(it.argument, SeccompCmpArgLen::Dword, it.comparison, it.value);
    SeccompRule::new(tests.into_iter().map(condition).collect::<Result<_, _>>()?)
}

fn statement(code: u32, k: u32) -> sock_filter {
    sock_filter { code: code as u16, jt: 0, jf: 0, k }
}
