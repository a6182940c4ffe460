//! Turns an interpreter's panic into a diagnostic, so that it costs one case and not the run.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use facit_language::{Diagnostic, ErrorKind};

thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "it is, which Clippy misses on some targets")]
    /// `Some` while this thread is in [`guarded`]; the hook leaves the panic's message in it.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub fn guarded<T>(interpret: impl FnOnce() -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let outer = CAUGHT.replace(Some(String::new()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(interpret));
    let message = CAUGHT.replace(outer).unwrap_or_default();
    outcome.unwrap_or_else(|_| {
        let crash = Diagnostic::new(ErrorKind::Crash, format!("the interpreter panicked{message}"));
        Err(crash.with_hint("the fault is the interpreter's, not the program's; please report it"))
    })
}

fn install_hook() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if CAUGHT.with_borrow(Option::is_none) {
            return usual(info);
        }
        let place = info.location().map(|place| format!(" at {place}")).unwrap_or_default();
        CAUGHT.set(Some(format!("{place}: {}", info.payload_as_str().unwrap_or("no message"))));
    }));
}
