//! The whole program, its blocks and its statements.

use super::generator::Generator;
use super::place::Place;
use crate::grammar::{ParsedSlot, Production, Slot};
use crate::program::{Kind, Layout, Node, Type};
use crate::template::Template;

/// One program in so many ends with an error.
const FAULTY_ONE_IN: u32 = 10;

impl Generator {
    pub(super) fn program(mut self) -> Node {
        let dialect = self.dialect;
        let mut main = Vec::new();
        for &(ty, name) in dialect.table.globals {
            main.push(self.declare(ty, name));
        }
        let mut definitions = self.definitions();
        self.main_block(&mut main);
        for helper in &self.helpers {
            definitions.push(Node::statement(helper, Vec::new()));
        }
        let main = Node::sequence(Kind::Block(dialect.table.main_layout), main);
        let definitions = Node::sequence(Kind::Block(Layout::TopLevel), definitions);
        Node::statement(self.choose(&dialect.files), vec![main, definitions])
    }

    /// A block between the statements that `slot` starts and ends with, which use the `earlier` parts of its rule.
    pub(super) fn block(&mut self, slot: &'static ParsedSlot, earlier: &mut [Node], place: Place) -> Node {
        let mut statements = Vec::new();
        push_lines(&slot.first, earlier, &mut statements);
        let outer = self.variables.len();
        let count = *self.choose(&[0, 1, 1, 1, 1, 2, 2, 3]);
        self.statements(count, Place { blocks: place.blocks + 1, ..place }, &mut statements);
        self.variables.truncate(outer);
        push_lines(&slot.last, earlier, &mut statements);
        Node::sequence(Kind::Block(Layout::Compact), statements)
    }

    /// Then prints the variables that they made, which may soon be out of reach.
    pub(super) fn statements(&mut self, count: usize, place: Place, out: &mut Vec<Node>) {
        let outer = self.variables.len();
        for _ in 0..count {
            self.statement(place, out);
        }
        self.print_variables_from(outer, out);
    }

    /// Makes the statements of `rule`, in which `T` stands for `generic`.
    pub(super) fn apply(&mut self, rule: &'static Production, generic: Type, place: Place, out: &mut Vec<Node>) {
        let mut parts = self.fill(rule, generic, place);
        for (parsed, part) in rule.slots.iter().zip(&parts) {
            if let Slot::NewVariable(ty) = parsed.slot {
                self.mark_as_set(ty.resolve(generic), part.text.clone());
            }
        }
        match &rule.lines[..] {
            [only] => out.push(Node::statement(only, parts)),
            lines => push_lines(lines, &mut parts, out),
        }
    }

    fn main_block(&mut self, main: &mut Vec<Node>) {
        self.maybe_declare_many(main);
        for ty in [Type::Int, Type::Text, self.any_type(Place::MAIN)] {
            let name = self.variable_name(ty);
            main.push(self.declare(ty, name));
        }
        let count = self.rng.usize(self.size / 2..=self.size + self.size / 2);
        for _ in 0..count {
            self.statement(Place::MAIN, main);
        }
        self.print_variables_from(0, main);
        if self.one_in(FAULTY_ONE_IN) {
            self.fault(main);
        }
    }

    fn fault(&mut self, main: &mut Vec<Node>) {
        let generic = self.any_type(Place::MAIN);
        let rule = self.draw_from(&self.dialect.faults, generic, Place::MAIN);
        self.apply(rule, generic, Place::MAIN, main);
        main.push(self.print(Node::leaf(Kind::Literal(Type::Text), "\"went on\"")));
    }

    fn statement(&mut self, place: Place, out: &mut Vec<Node>) {
        self.cost += place.rounds;
        let depth = *self.choose(&[1, 1, 2, 2, 2, 3]);
        let is_chain = self.one_in(2);
        let place = Place { depth, is_chain, is_constant: false, is_temporary: false, ..place };
        if let Some((rule, generic)) = self.draw(None, place) {
            self.apply(rule, generic, place, out);
        } else {
            let value = self.variable_or_literal(Type::Int, place);
            out.push(self.print(value));
        }
    }

    fn print_variables_from(&self, first: usize, out: &mut Vec<Node>) {
        for variable in &self.variables[first..] {
            out.push(self.print(variable.read()));
        }
    }

    fn print(&self, value: Node) -> Node {
        Node::statement(&self.dialect.print, vec![value])
    }
}

/// Makes a statement of each line, so that shrinking can take them one by one. A block goes to the line that names it.
pub(super) fn push_lines(lines: &'static [Template], parts: &mut [Node], out: &mut Vec<Node>) {
    for line in lines {
        let length = line.holes().max().map_or(0, |last| last + 1);
        let mut own_parts = vec![Node::default(); length];
        for position in line.holes() {
            let part = &mut parts[position];
            own_parts[position] = if part.is_block() { std::mem::take(part) } else { part.clone() };
        }
        out.push(Node::statement(line, own_parts));
    }
}
