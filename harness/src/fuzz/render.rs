//! From a tree to source text.
//!
//! A template is source text with holes. A hole is a mark and the position of a part:
//!
//! | hole | the part is bracketed if |
//! |---|---|
//! | `~0` | never |
//! | `^0` | it binds more loosely than the template's own level |
//! | `?0` | it binds no more tightly than that |
//! | `` `0 `` | it starts with a sign, which would continue the statement before it |
//!
//! So `^0 - ?1` groups to the left, and has just the brackets that it needs. A carriage return breaks the line.

use super::program::{Kind, Layout, Node};

/// A program as an implementation gets it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Text {
    pub(crate) source: String,
    pub(crate) stdin: String,
}

impl Node {
    pub(crate) fn render(&self) -> Text {
        let mut pen = Pen { text: Text::default(), indent: 0 };
        pen.text.source.reserve(2048);
        pen.node(self);
        pen.text
    }
}

pub(super) fn is_mark(byte: u8) -> bool {
    matches!(byte, b'~' | b'^' | b'?' | b'`')
}

/// The positions of the parts that `template` uses.
pub(super) fn holes(template: &str) -> impl Iterator<Item = usize> {
    template.as_bytes().windows(2).filter(|pair| is_mark(pair[0])).map(|pair| usize::from(pair[1] - b'0'))
}

struct Pen {
    text: Text,
    indent: usize,
}

impl Pen {
    fn node(&mut self, node: &Node) {
        match node.kind {
            Kind::Word | Kind::Literal(_) | Kind::Variable(_) => self.start(&node.text),
            Kind::Input => self.text.stdin.extend([&node.text, "\n"]),
            Kind::Operation(_) | Kind::Statement => self.template(node),
            Kind::Block(layout) => self.block(&node.parts, layout),
            Kind::Items => self.items(&node.parts),
        }
    }

    fn push(&mut self, text: &str) {
        self.text.source.push_str(text);
    }

    /// Keeps two signs from becoming the token `--`.
    fn start(&mut self, text: &str) {
        if text.starts_with('-') && self.text.source.ends_with('-') {
            self.push(" ");
        }
        self.push(text);
    }

    fn template(&mut self, node: &Node) {
        let mut rest = &*node.text;
        while let Some(at) = rest.bytes().position(|byte| is_mark(byte) || byte == b'\r') {
            self.start(&rest[..at]);
            rest = match rest.as_bytes()[at..] {
                [mark, digit, ..] if mark != b'\r' => {
                    self.hole(mark, node, &node.parts[usize::from(digit - b'0')]);
                    &rest[at + 2..]
                }
                _ => {
                    self.new_line();
                    &rest[at + 1..]
                }
            };
        }
        self.start(rest);
    }

    fn hole(&mut self, mark: u8, parent: &Node, part: &Node) {
        let start = self.text.source.len();
        self.node(part);
        let needs_brackets = match mark {
            b'^' => part.level < parent.level,
            b'?' => part.level <= parent.level,
            b'`' => self.text.source[start..].starts_with(['-', '+']),
            _ => false,
        };
        if needs_brackets {
            self.text.source.insert(start, '(');
            self.push(")");
        }
    }

    fn items(&mut self, items: &[Node]) {
        for (position, item) in items.iter().enumerate() {
            self.push(if position == 0 { "" } else { ", " });
            self.node(item);
        }
    }

    fn block(&mut self, statements: &[Node], layout: Layout) {
        match (layout, statements) {
            (Layout::Flush, _) => statements.iter().for_each(|statement| self.followed_by(statement, "\n")),
            (Layout::Compact, []) => self.push(" "),
            (Layout::Compact, [only]) if fits_on_a_line(only) => {
                self.push(" ");
                self.followed_by(only, " ");
            }
            _ => self.indented(statements),
        }
    }

    fn followed_by(&mut self, node: &Node, text: &str) {
        self.node(node);
        self.push(text);
    }

    fn indented(&mut self, statements: &[Node]) {
        self.indent += 1;
        for statement in statements {
            self.new_line();
            self.node(statement);
        }
        self.indent -= 1;
        self.new_line();
    }

    fn new_line(&mut self) {
        self.push("\n");
        (0..self.indent).for_each(|_| self.push("  "));
    }
}

/// A comment would swallow the closing bracket.
fn fits_on_a_line(statement: &Node) -> bool {
    !statement.parts.iter().any(Node::is_block) && !statement.text.bytes().any(|byte| b"#/\r".contains(&byte))
}
