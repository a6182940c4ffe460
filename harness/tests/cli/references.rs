//! Every example in a `SPEC.md` is run, so that the references cannot drift.
//!
//! A block tagged `ID` or `ID session` is a program. Blocks tagged `input`, `output` and `error` follow it.

use std::fmt::Write;

use serde_json::Value;

use crate::support::Project;

/// The line, tag and text of each fenced block.
fn blocks(markdown: &str) -> Vec<(usize, &str, String)> {
    let (mut lines, mut blocks) = (markdown.lines().zip(1..), Vec::new());
    while let Some((fence, number)) = lines.find(|(line, _)| line.trim_start().starts_with("```")) {
        let (indent, tag) = fence.split_once("```").unwrap();
        let inside = lines.by_ref().map(|(line, _)| line.strip_prefix(indent).unwrap_or(line));
        blocks.push((number, tag, inside.take_while(|line| *line != "```").flat_map(|line| [line, "\n"]).collect()));
    }
    blocks
}

fn as_cases(markdown: &str) -> String {
    // An example without an `output` block must print nothing.
    let (mut cases, mut in_session) = ("stdout = ''\n".to_owned(), false);
    for (line, tag, text) in blocks(markdown) {
        let (whole, trimmed) = (Value::from(&*text), text.trim_end());
        match tag {
            "ebnf" | "text" => Ok(()),
            "input" => writeln!(cases, "stdin = {whole}"),
            "output" => writeln!(cases, "stdout = {whole}"),
            "error" if in_session => writeln!(cases, "stderr_contains = 'error[{trimmed}]'"),
            "error" => writeln!(cases, "error = '{trimmed}'"),
            _ => {
                in_session = tag.ends_with(" session");
                // A block cannot show that a session's last prompt has no line end.
                let mode = if in_session { "mode = 'session'\ncompare = 'trim'" } else { "" };
                let lang = tag.trim_end_matches(" session");
                writeln!(cases, "[[case]]\nname = 'line-{line}'\nlang = '{lang}'\nsource = {whole}\n{mode}")
            }
        }
        .unwrap();
    }
    cases
}

#[test]
fn every_example_does_what_its_reference_says() {
    let project = Project::new();
    for (path, markdown) in facit_conformance::FILES.iter().filter(|(path, _)| path.ends_with("SPEC.md")) {
        project.write(&format!("examples/{path}.toml"), as_cases(str::from_utf8(markdown).unwrap()));
    }
    project.run(&["examples", "--timeout", "120"]).exits(0);
    let listed = project.run(&["examples", "--list"]).stdout;
    for language in facit_harness::BUILT_IN {
        assert!(listed.contains(&format!("{}/SPEC.md/line-", language.id())), "{} has no example", language.id());
    }
}
