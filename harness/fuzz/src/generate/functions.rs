//! Definitions and calls. A function calls earlier ones, and itself with a `depth` that counts down.

use super::generator::{Function, Generator};
use super::place::Place;
use super::statements::push_lines;
use crate::program::{Kind, Layout, Node, Precedence, Type};

const NAMES: [&str; 5] = ["alpha", "beta", "gamma", "delta", "omega"];
/// How often a function is reckoned to be called.
const CALLS: u32 = 4;
/// The same for lambdas and for the prelude, whose callers do not count their cost.
const LEAF_CALLS: u32 = 16;
const MAX_DEPTH: u32 = 3;
/// How many statements may run on behalf of one call in the source.
const MAX_COST: u32 = 200;

impl Generator {
    pub(super) fn definitions(&mut self) -> Vec<Node> {
        let mut definitions = Vec::new();
        let place = Place { blocks: 1, rounds: LEAF_CALLS, is_leaf: true, ..Place::MAIN };
        for rule in &self.dialect.prelude {
            self.apply(rule, Type::Int, place, &mut definitions);
        }
        let most = NAMES.len().min(2 + self.size / 16);
        let count = self.rng.usize(..=most);
        for name in &NAMES[..count] {
            definitions.push(self.function(name));
        }
        definitions
    }

    pub(super) fn callable(&self, ty: Type, place: Place) -> impl Iterator<Item = &Function> {
        let functions = if place.is_leaf || place.is_constant { &[] } else { &self.functions[..] };
        functions
            .iter()
            .filter(move |function| function.result == ty || ty == Type::Any)
            .filter(move |function| function.cost * place.rounds <= MAX_COST)
    }

    pub(super) fn call(&mut self, ty: Type, place: Place) -> Node {
        let count = self.callable(ty, place).count();
        let position = self.rng.usize(..count.max(1));
        let Some(function) = self.callable(ty, place).nth(position).cloned() else { return self.literal(ty) };
        self.cost += function.cost * place.rounds;
        let depth = self.int_between(0, MAX_DEPTH);
        self.call_of(&function, depth, place)
    }

    pub(super) fn lambda_body(&mut self, around: Place) -> Node {
        let place = Place {
            blocks: around.blocks + 1,
            loops: around.loops,
            rounds: around.rounds.max(LEAF_CALLS),
            result: Some(Type::Int),
            is_leaf: true,
            ..Place::MAIN
        };
        let outer = self.variables.len();
        let mut body = Vec::new();
        let count = *self.choose(&[0, 0, 1, 2]);
        self.statements(count, place, &mut body);
        self.ending(Type::Int, place, &mut body);
        self.variables.truncate(outer);
        Node::sequence(Kind::Block(Layout::Compact), body)
    }

    fn function(&mut self, name: &'static str) -> Node {
        let outer = self.variables.len();
        let cost_before = self.cost;
        let result = self.any_type(Place::MAIN);
        let is_recursive = self.one_in(4);
        let mut function = Function { name, parameters: Vec::new(), result, is_recursive, cost: 0 };
        let parameters = self.parameters(&mut function);
        let (template, layout) = self.choose(&self.dialect.functions);
        let body = Node::sequence(Kind::Block(*layout), self.body(&function));
        self.variables.truncate(outer);
        function.cost = (self.cost - cost_before) / CALLS;
        if is_recursive {
            function.cost *= MAX_DEPTH + 1;
        }
        self.functions.push(function);
        Node::statement(template, vec![Node::word(name), parameters, body, self.type_name(result)])
    }

    fn parameters(&mut self, function: &mut Function) -> Node {
        let mut parameters = Vec::new();
        if function.is_recursive {
            self.bind_read_only(Type::Int, "depth");
            parameters.push(self.parameter(Type::Int, "depth"));
        }
        let mut names = Vec::new();
        for _ in 0..self.rng.usize(..=3) {
            let ty = self.any_type(Place::MAIN);
            let name = self.variable_name(ty);
            if !names.contains(&name) {
                names.push(name);
                function.parameters.push(ty);
                self.bind(ty, name);
                parameters.push(self.parameter(ty, name));
            }
        }
        Node::sequence(Kind::Items, parameters)
    }

    fn parameter(&self, ty: Type, name: &'static str) -> Node {
        match self.dialect.type_name(ty) {
            Some(type_name) => Node::word(format!("{type_name} {name}")),
            None => Node::word(name),
        }
    }

    fn body(&mut self, function: &Function) -> Vec<Node> {
        let place = Place { blocks: 1, rounds: CALLS, result: Some(function.result), ..Place::MAIN };
        let mut body = Vec::new();
        let count = self.rng.usize(1..=3);
        self.maybe_declare_many(&mut body);
        self.statements(count, place, &mut body);
        if function.is_recursive {
            let base_case = self.value(function.result, place);
            let recursion = self.recursion(function, place);
            push_lines(&self.dialect.recursive_ending, &mut [base_case, recursion], &mut body);
        } else {
            self.ending(function.result, place, &mut body);
        }
        body
    }

    fn ending(&mut self, result: Type, place: Place, body: &mut Vec<Node>) {
        let rule = self.draw_from(&self.dialect.endings, result, place);
        self.apply(rule, result, place, body);
    }

    /// Where it can, it leaves an operand waiting for the call.
    fn recursion(&mut self, function: &Function, place: Place) -> Node {
        let place = Place { depth: 1, ..place };
        let call = self.call_of(function, Node::word("depth - 1"), place);
        if !matches!(function.result, Type::Int | Type::Float) {
            return call;
        }
        let mut operands = vec![call, self.value(function.result, place)];
        self.rng.shuffle(&mut operands);
        Node::operation(function.result, Precedence::Sum, &self.dialect.universal.sum, operands)
    }

    fn call_of(&mut self, function: &Function, depth: Node, place: Place) -> Node {
        let mut arguments = Vec::new();
        if function.is_recursive {
            arguments.push(depth);
        }
        let place = Place { depth: place.depth.min(1), ..place };
        for &ty in &function.parameters {
            arguments.push(self.value(ty, place));
        }
        let parts = vec![Node::word(function.name), Node::sequence(Kind::Items, arguments)];
        Node::operation(function.result, Precedence::Atom, &self.dialect.universal.call, parts)
    }
}
