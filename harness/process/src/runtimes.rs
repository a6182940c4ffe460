//! Telling runtimes the limit on memory. They would otherwise size their heap from the machine, and let garbage pile up
//! past the limit. And asking them for UTF-8.

use std::collections::BTreeMap;
use std::ffi::OsString;

use memchr::memmem;

use crate::MIB;

const JAVA: &str = "JAVA_TOOL_OPTIONS";

/// The options that were added for Java, which prints them as it starts.
#[derive(Debug, Default)]
pub(crate) struct Echo(String);

/// What `variables` say already has the last word.
pub(crate) fn tell(variables: &mut BTreeMap<OsString, OsString>, memory: u64, is_confined: bool) -> Echo {
    // The rest is for code, stacks and the collector's own tables.
    let heap = (memory / MIB * 7 / 10).clamp(16, 1 << 20);
    let mut java = format!("-Xmx{heap}m");
    for (property, name) in [("user.home", "HOME"), ("java.io.tmpdir", "TMPDIR")].into_iter().filter(|_| is_confined) {
        java.extend(
            variables.get(&OsString::from(name)).map(|folder| format!(" -D{property}=\"{}\"", folder.display())),
        );
    }
    put_first(variables, JAVA, &java);
    put_first(variables, "NODE_OPTIONS", &format!("--max-old-space-size={heap}"));
    for (name, value) in
        [("GOMEMLIMIT", format!("{heap}MiB")), ("DOTNET_GCHeapHardLimit", format!("{:#x}", heap * MIB))]
    {
        variables.entry(name.into()).or_insert(value.into());
    }
    Echo(java)
}

/// On Windows they would write to a pipe in the system's code page. Elsewhere `LANG` sees to it.
pub(crate) fn ask_for_utf8(variables: &mut BTreeMap<OsString, OsString>) -> Echo {
    variables.entry("PYTHONUTF8".into()).or_insert("1".into());
    let java = ["file", "stdin", "stdout", "stderr"].map(|what| format!("-D{what}.encoding=UTF-8")).join(" ");
    put_first(variables, JAVA, &java);
    Echo(java)
}

fn put_first(variables: &mut BTreeMap<OsString, OsString>, name: &str, options: &str) {
    let own = variables.remove(&OsString::from(name)).filter(|own| !own.is_empty());
    let mut all = OsString::from(options);
    all.extend(own.into_iter().flat_map(|own| [" ".into(), own]));
    variables.insert(name.into(), all);
}

impl Echo {
    /// Leaves `stream` as it would be without the options.
    pub(crate) fn remove_from(&self, stream: &mut Vec<u8>) {
        if self.0.is_empty() || stream.len() < self.0.len() {
            return;
        }
        let lead = format!("Picked up {JAVA}: ");
        let echo = lead.clone() + &self.0;
        let mut kept = Vec::new();
        let mut copied = 0;
        for start in memmem::find_iter(stream, echo.as_bytes()) {
            let end = start + echo.len();
            let (kept_end, skipped) = match stream[end..] {
                [b' ', ..] => (start + lead.len(), 1),
                [b'\n', ..] => (start, 1),
                [b'\r', b'\n', ..] => (start, 2),
                _ => continue,
            };
            kept.extend_from_slice(&stream[copied..kept_end]);
            copied = end + skipped;
        }
        stream.splice(..copied, kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn java_seems_to_have_picked_up_only_what_the_user_gave() {
        for (own, seen) in [("", "a\nb\n"), ("-ea", "a\nPicked up JAVA_TOOL_OPTIONS: -ea\nb\n")] {
            let mut variables = BTreeMap::from([(JAVA.into(), own.into())]);
            let echo = tell(&mut variables, 1000 * MIB, false);
            let options = variables[&OsString::from(JAVA)].display();
            assert!(options.to_string().starts_with("-Xmx700m"));
            let mut stream = format!("a\nPicked up {JAVA}: {options}\nb\n").into_bytes();
            echo.remove_from(&mut stream);
            assert_eq!(String::from_utf8(stream).unwrap(), seen);
        }
    }
}
