//! Source text with named holes, such as `if ({condition}) { {body} }`.
//!
//! A hole is a lower-case name with braces right around it. Any other brace is source text, and `{newline}` breaks the
//! line within a statement. A block brings its own spacing, so the spaces around its hole are dropped.

use std::fmt;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Template {
    source: &'static str,
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Text(&'static str),
    Newline,
    /// The part at `position` of the node that has this template.
    Hole {
        position: usize,
        brackets: Brackets,
    },
}

/// When the part in a hole is put in brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Brackets {
    Never,
    /// If it binds more loosely than the expression around it.
    IfLooser,
    /// Unless it binds more tightly than the expression around it.
    UnlessTighter,
    /// If it starts with a sign, which would continue the statement before it.
    IfSigned,
}

/// What a name in a template stands for.
#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub(super) name: &'static str,
    pub(super) brackets: Brackets,
    pub(super) is_block: bool,
    /// Whether a template may do without it.
    pub(super) is_optional: bool,
}

impl Hole {
    pub(super) const fn plain(name: &'static str) -> Self {
        Self::operand(name, Brackets::Never)
    }

    pub(super) const fn operand(name: &'static str, brackets: Brackets) -> Self {
        Self { name, brackets, is_block: false, is_optional: false }
    }

    pub(super) const fn block(name: &'static str) -> Self {
        Self { is_block: true, ..Self::plain(name) }
    }

    pub(super) const fn optional(name: &'static str) -> Self {
        Self { is_optional: true, ..Self::plain(name) }
    }
}

impl Template {
    /// `holes` are in the order of the parts that will fill them. Fails if `source` names another.
    pub(super) fn parse(source: &'static str, holes: &[Hole]) -> Result<Self, String> {
        let mut template = Self { source, pieces: Vec::new() };
        let mut rest = source;
        while let Some((before, name, after)) = split_at_hole(rest) {
            if name == "newline" {
                template.push_text(before);
                template.pieces.push(Piece::Newline);
                rest = after;
                continue;
            }
            let Some(position) = holes.iter().position(|hole| hole.name == name) else {
                return Err(format!("the hole `{name}` has no slot in {source:?}"));
            };
            let Hole { brackets, is_block, .. } = holes[position];
            template.push_text(if is_block { before.trim_end_matches(' ') } else { before });
            template.pieces.push(Piece::Hole { position, brackets });
            rest = if is_block { after.trim_start_matches(' ') } else { after };
        }
        template.push_text(rest);
        Ok(template)
    }

    /// A template for each line of `source`.
    pub(super) fn parse_lines(source: &'static str, holes: &[Hole]) -> Result<Vec<Self>, String> {
        source.lines().map(|line| Self::parse(line, holes)).collect()
    }

    pub(super) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The positions of the parts that it uses.
    pub(super) fn holes(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Hole { position, .. } => Some(*position),
            Piece::Text(_) | Piece::Newline => None,
        })
    }

    /// Whether it writes its first part and nothing else.
    pub(super) fn is_bare_hole(&self) -> bool {
        self.pieces == [Piece::Hole { position: 0, brackets: Brackets::Never }]
    }

    fn push_text(&mut self, text: &'static str) {
        if !text.is_empty() {
            self.pieces.push(Piece::Text(text));
        }
    }
}

impl fmt::Display for Template {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.source)
    }
}

/// The text before the first hole, the hole's name, and the text after it.
fn split_at_hole(text: &str) -> Option<(&str, &str, &str)> {
    for (start, _) in text.match_indices('{') {
        let (name, after) = text[start + 1..].split_once('}')?;
        if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_') {
            return Some((&text[..start], name, after));
        }
    }
    None
}
