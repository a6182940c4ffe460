//! From a tree to source text, with just the brackets that it needs.

use super::program::{Kind, Layout, Node};
use super::template::{Brackets, Piece};

/// A program as an implementation gets it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Text {
    pub source: String,
    pub stdin: String,
}

impl Node {
    pub fn render(&self) -> Text {
        let mut renderer = Renderer { text: Text::default(), indent: 0 };
        renderer.text.source.reserve(2048);
        renderer.node(self);
        renderer.text
    }
}

struct Renderer {
    text: Text,
    indent: usize,
}

impl Renderer {
    fn node(&mut self, node: &Node) {
        match node.kind {
            Kind::Word | Kind::Literal(_) | Kind::Variable(_) => self.push_apart(&node.text),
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
    fn push_apart(&mut self, text: &str) {
        if text.starts_with('-') && self.text.source.ends_with('-') {
            self.push(" ");
        }
        self.push(text);
    }

    fn template(&mut self, node: &Node) {
        for &piece in node.pieces() {
            match piece {
                Piece::Text(text) => self.push_apart(text),
                Piece::Newline => self.new_line(),
                Piece::Hole { position, brackets } => self.hole(node, &node.parts[position], brackets),
            }
        }
    }

    fn hole(&mut self, parent: &Node, part: &Node, brackets: Brackets) {
        let start = self.text.source.len();
        self.node(part);
        let needs_brackets = match brackets {
            Brackets::Never => false,
            Brackets::IfLooser => part.precedence < parent.precedence,
            Brackets::UnlessTighter => part.precedence <= parent.precedence,
            Brackets::IfSigned => self.text.source[start..].starts_with(['-', '+']),
        };
        if needs_brackets {
            self.text.source.insert(start, '(');
            self.push(")");
        }
    }

    fn items(&mut self, items: &[Node]) {
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                self.push(", ");
            }
            self.node(item);
        }
    }

    fn block(&mut self, statements: &[Node], layout: Layout) {
        match (layout, statements) {
            (Layout::TopLevel, _) => self.top_level(statements),
            (Layout::Compact, []) => self.push(" "),
            (Layout::Compact, [only]) if fits_on_a_line(only) => {
                self.push(" ");
                self.node(only);
                self.push(" ");
            }
            _ => self.indented(statements),
        }
    }

    fn top_level(&mut self, statements: &[Node]) {
        for statement in statements {
            self.node(statement);
            self.push("\n");
        }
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
        for _ in 0..self.indent {
            self.push("  ");
        }
    }
}

fn fits_on_a_line(statement: &Node) -> bool {
    if statement.parts.iter().any(Node::is_block) {
        return false;
    }
    statement.pieces().iter().all(|piece| match piece {
        // A comment would swallow the closing bracket.
        Piece::Text(text) => !text.contains(['#', '/']),
        Piece::Newline => false,
        Piece::Hole { .. } => true,
    })
}
