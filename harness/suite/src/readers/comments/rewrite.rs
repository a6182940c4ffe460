//! Making a program's comments say what it prints now, and changing no other byte.

use std::ops::Range;

use super::markers::{Kind, Markers};
use super::scan::{self, Comment};
use super::slips::starts_of;

type Splice = (Range<usize>, Vec<u8>);

impl Markers {
    /// `source`, with comments for this `stdout` and `stderr`, where they are given. Fails with the reason.
    pub(crate) fn rewritten(
        &self,
        source: &[u8],
        stdout: Option<&[u8]>,
        stderr: Option<&[u8]>,
    ) -> Result<Vec<u8>, String> {
        if scan::readable(source) != source {
            return Err("its file is in UTF-16; save it as UTF-8".to_owned());
        }
        let mut source = source.to_vec();
        for (kind, output) in [(Kind::Stdout, stdout), (Kind::Stderr, stderr)] {
            if let Some(output) = output {
                source = self.with_stream(&source, kind, output)?;
            }
        }
        Ok(source)
    }

    fn with_stream(&self, source: &[u8], kind: Kind, output: &[u8]) -> Result<Vec<u8>, String> {
        let mut lines: Vec<_> = scan::lines(output).map(|line| line.text).collect();
        lines.pop_if(|last| last.is_empty());
        let comments = self.comments_in(source);
        let own: Vec<_> = comments.iter().filter(|comment| comment.kind == kind).collect();
        let head = own.iter().zip(&lines).take_while(|(old, new)| old.bytes() == **new).count();
        let tail = own[head..]
            .iter()
            .rev()
            .zip(lines[head..].iter().rev())
            .take_while(|(old, new)| old.bytes() == **new)
            .count();
        let old = &own[head..own.len() - tail];
        let new = &lines[head..lines.len() - tail];

        let mut splices: Vec<_> = old.iter().zip(new).map(|(comment, text)| replacement(comment, text)).collect();
        splices.extend(old.iter().skip(new.len()).map(|comment| (comment.extent(), Vec::new())));
        if new.len() > old.len() {
            if comments.iter().any(|comment| comment.about.is_some()) {
                return Err("a new comment would move the lines that its errors name; add it by hand".to_owned());
            }
            let before = (head + old.len()).checked_sub(1).map(|at| own[at]);
            splices.push(self.insertion(source, kind, &new[old.len()..], before, own.first().copied())?);
        }
        let mut edited = source.to_vec();
        for (range, text) in splices.into_iter().rev() {
            edited.splice(range, text);
        }

        let after = self.comments_in(&edited);
        let others = |comments: &[Comment]| comments.iter().filter(|comment| comment.kind != kind).count();
        let reads_back =
            after.iter().filter(|comment| comment.kind == kind).map(Comment::bytes).eq(lines.iter().copied());
        if reads_back && others(&after) == others(&comments) {
            Ok(edited)
        } else {
            Err("no comments can say what it prints".to_owned())
        }
    }

    /// New lines of comments: after the line of `before`, else before that of `first`, else at the end.
    fn insertion(
        &self,
        source: &[u8],
        kind: Kind,
        texts: &[&[u8]],
        before: Option<&Comment>,
        first: Option<&Comment>,
    ) -> Result<Splice, String> {
        let pattern = self.all().find(|(own, _)| *own == kind).map(|(_, pattern)| pattern);
        let lead = pattern
            .and_then(|it| starts_of(it).into_iter().max_by_key(String::len))
            .ok_or("no comment can be made for a new line")?;
        let newline: &[u8] = if source.windows(2).any(|pair| pair == b"\r\n") { b"\r\n" } else { b"\n" };
        let indent = before
            .or(first)
            .map_or(&[][..], |it| &it.line.text[..it.line.text.len() - it.line.text.trim_ascii_start().len()]);
        let lines: Vec<_> = texts.iter().map(|text| [indent, lead.as_bytes(), text].concat()).collect();
        let lines = lines.join(newline);
        let (at, text) = match (before, first) {
            (Some(before), _) => (before.line.start + before.line.text.len(), [newline, &lines].concat()),
            (None, Some(first)) => (first.line.start, [&lines, newline].concat()),
            (None, None) if source.is_empty() || source.ends_with(b"\n") => (source.len(), [&lines, newline].concat()),
            (None, None) => (source.len(), [newline, &lines, newline].concat()),
        };
        Ok((at..at, text))
    }
}

fn replacement(comment: &Comment, text: &[u8]) -> Splice {
    let Range { start, end } = comment.text.clone().unwrap_or_default();
    // `// expect:` without its space has been an empty line.
    let space: &[u8] = if start == end && comment.line.text[..start].ends_with(b":") { b" " } else { b"" };
    (comment.line.start + start..comment.line.start + end, [space, text].concat())
}
