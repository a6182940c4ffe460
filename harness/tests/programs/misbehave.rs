//! A program for the tests of what is particular to Windows. Its first argument says what it does.

use std::io::Write;
use std::time::Duration;
use std::{env, fs, io, thread};

fn main() -> io::Result<()> {
    let words: Vec<String> = env::args().collect();
    match words[1].as_str() {
        // It shows that it has started, and later that it has lived on.
        "linger" => {
            fs::write("started", "")?;
            thread::sleep(Duration::from_secs(4));
            fs::write("survived", "")
        }
        "code-page" => io::stdout().write_all(b"\xe5\xe4\xf6\r\n"),
        "variable" => write!(io::stdout(), "{}", env::var(&words[2]).unwrap_or_default()),
        "crash" => crash(),
        #[cfg(windows)]
        "interrupt" => interrupt(&words[2..]),
        _ => io::stdout().write_all(&fs::read(&words[1])?),
    }
}

#[allow(unsafe_code, reason = "a real crash is what is wanted")]
fn crash() -> ! {
    // SAFETY: nothing is mapped at the lowest addresses, so the system ends the process.
    unsafe { std::ptr::without_provenance_mut::<u8>(16).write_volatile(1) };
    unreachable!("the write has ended it")
}

/// Runs a command in this console, presses Ctrl-C once the file `started` is there, and prints how the command ends.
#[cfg(windows)]
#[allow(unsafe_code, reason = "the standard library cannot send an event to a console")]
fn interrupt(command: &[String]) -> io::Result<()> {
    unsafe extern "system" {
        safe fn GenerateConsoleCtrlEvent(event: u32, group: u32) -> i32;
        safe fn SetConsoleCtrlHandler(handler: Option<extern "system" fn(u32) -> i32>, is_added: i32) -> i32;
    }
    // Without a handler, this says whether Ctrl-C is ignored, which a child inherits.
    SetConsoleCtrlHandler(None, 0);
    let mut child = std::process::Command::new(&command[0]).args(&command[1..]).spawn()?;
    SetConsoleCtrlHandler(None, 1);
    while !fs::exists("started")? && child.try_wait()?.is_none() {
        thread::sleep(Duration::from_millis(20));
    }
    if GenerateConsoleCtrlEvent(0, 0) == 0 {
        return Err(io::Error::last_os_error());
    }
    writeln!(io::stdout(), "{}", child.wait()?)
}
