//! A job object: a command and all that it starts. The system ends them with the harness, however that ends.

#![allow(unsafe_code, reason = "there is no safe interface to job objects that also tells what they have used")]

use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{io, ptr, thread};

use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::System::JobObjects as jobs;
use windows_sys::Win32::System::Threading::{CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED};

use crate::Usage;

/// How long the killed may take to let go of their files.
const PATIENCE: Duration = Duration::from_secs(2);

// The standard library keeps the handle of a child's first thread to itself, so the whole process is resumed.
#[link(name = "ntdll")]
unsafe extern "system" {
    fn NtResumeProcess(process: HANDLE) -> i32;
}

pub(super) struct Job(OwnedHandle);

impl Job {
    pub(super) fn new() -> io::Result<Self> {
        // SAFETY: both arguments may be null, and a handle that is not null is new and so ours.
        let job = unsafe {
            let handle = jobs::CreateJobObjectW(ptr::null(), ptr::null());
            succeeded(!handle.is_null())?;
            Self(OwnedHandle::from_raw_handle(handle))
        };
        let mut limits = jobs::JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        // With the second, a crash waits for no dialogue box.
        limits.BasicLimitInformation.LimitFlags =
            jobs::JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | jobs::JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        let (class, size) = (jobs::JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: the call reads `size` bytes of the structure that `class` names.
        let is_set = unsafe { jobs::SetInformationJobObject(job.handle(), class, (&raw const limits).cast(), size) };
        succeeded(is_set != 0)?;
        Ok(job)
    }

    /// It starts suspended, so that it can start nothing before it is in the job. Ctrl-C does not reach its group.
    pub(super) fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        let mut child = command.creation_flags(CREATE_SUSPENDED | CREATE_NEW_PROCESS_GROUP).spawn()?;
        let process = child.as_raw_handle();
        // SAFETY: both handles are open.
        let is_running =
            unsafe { jobs::AssignProcessToJobObject(self.handle(), process) != 0 && NtResumeProcess(process) >= 0 };
        succeeded(is_running).inspect_err(|_| _ = child.kill())?;
        Ok(child)
    }

    pub(super) fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { jobs::TerminateJobObject(self.handle(), 1) };
    }

    /// Kills whatever is left, and waits until it is gone.
    pub(super) fn end(&self) {
        self.kill();
        let started = Instant::now();
        while self.accounts().ActiveProcesses > 0 && started.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
    }

    /// `None` where the system keeps no accounts, as under Wine.
    pub(super) fn usage(&self) -> Option<Usage> {
        let accounts = self.accounts();
        let limits: jobs::JOBOBJECT_EXTENDED_LIMIT_INFORMATION = self.query(jobs::JobObjectExtendedLimitInformation);
        let processor = Duration::from_nanos(100 * (accounts.TotalUserTime + accounts.TotalKernelTime).unsigned_abs());
        Some(Usage { processor, peak: limits.PeakProcessMemoryUsed as u64 }).filter(|usage| usage.peak > 0)
    }

    fn accounts(&self) -> jobs::JOBOBJECT_BASIC_ACCOUNTING_INFORMATION {
        self.query(jobs::JobObjectBasicAccountingInformation)
    }

    /// `T` is the structure that `class` names. It stays zeroed if the call fails.
    fn query<T: Default>(&self, class: jobs::JOBOBJECTINFOCLASS) -> T {
        let mut answer = T::default();
        let size = size_of::<T>() as u32;
        // SAFETY: the call writes at most `size` bytes, and the structures are all integers.
        unsafe {
            jobs::QueryInformationJobObject(self.handle(), class, (&raw mut answer).cast(), size, ptr::null_mut())
        };
        answer
    }

    fn handle(&self) -> HANDLE {
        self.0.as_raw_handle()
    }
}

fn succeeded(it_did: bool) -> io::Result<()> {
    if it_did { Ok(()) } else { Err(io::Error::last_os_error()) }
}
