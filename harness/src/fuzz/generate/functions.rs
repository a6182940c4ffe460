//! Definitions and calls. A function calls earlier ones, and itself with a `depth` that counts down.

use super::{Generator, Place, lines};
use crate::fuzz::program::{Kind, Layout, Level, Node, Type};

const NAMES: [&str; 5] = ["alpha", "beta", "gamma", "delta", "omega"];
/// How often a function is reckoned to be called.
const CALLS: u32 = 4;
/// The same for lambdas and for the prelude, whose callers do not count their cost.
const LEAF_CALLS: u32 = 16;
const MAX_DEPTH: u32 = 3;
/// How many statements may run on behalf of one call in the source.
const MAX_COST: u32 = 200;

#[derive(Clone)]
pub(super) struct Function {
    name: &'static str,
    parameters: Vec<Type>,
    result: Type,
    is_recursive: bool,
    cost: u32,
}

impl Generator<'_> {
    pub(super) fn definitions(&mut self) -> Vec<Node> {
        let mut definitions = Vec::new();
        let place = Place { blocks: 1, rounds: LEAF_CALLS, is_leaf: true, ..Place::MAIN };
        self.dialect.prelude.iter().for_each(|rule| self.apply(rule, Type::Int, place, &mut definitions));
        let count = self.rng.usize(..=(2 + self.programs.size / 16).min(NAMES.len()));
        definitions.extend(NAMES[..count].iter().map(|name| self.function(name)));
        definitions
    }

    fn function(&mut self, name: &'static str) -> Node {
        let (outer, cost) = (self.known.len(), self.cost);
        let (result, is_recursive) = (self.any_type(Place::MAIN), self.one_in(4));
        let mut function = Function { name, parameters: Vec::new(), result, is_recursive, cost: 0 };
        let parameters = self.parameters(&mut function);
        let (template, layout) = self.choose(self.dialect.functions);
        let body = Node::sequence(Kind::Block(layout), self.body(&function));
        self.known.truncate(outer);
        function.cost = (self.cost - cost) / CALLS * if is_recursive { MAX_DEPTH + 1 } else { 1 };
        self.functions.push(function);
        Node::statement(template, vec![Node::word(name), parameters, body, Node::word(self.dialect.word(result))])
    }

    fn parameters(&mut self, function: &mut Function) -> Node {
        let mut named = if function.is_recursive { vec![(Type::Int, "depth")] } else { Vec::new() };
        for _ in 0..self.rng.usize(..=3) {
            let ty = self.any_type(Place::MAIN);
            let parameter = (ty, self.name(ty));
            if !named.contains(&parameter) {
                named.push(parameter);
                function.parameters.push(ty);
            }
        }
        Node::sequence(Kind::Items, named.into_iter().map(|(ty, name)| self.parameter(ty, name)).collect())
    }

    fn parameter(&mut self, ty: Type, name: &'static str) -> Node {
        let bare = self.given(ty, name, name != "depth");
        match self.dialect.word(ty) {
            "" => bare,
            word => Node::word([word, " ", name].concat()),
        }
    }

    fn body(&mut self, function: &Function) -> Vec<Node> {
        let place = Place { blocks: 1, rounds: CALLS, result: Some(function.result), ..Place::MAIN };
        let (mut body, count) = (Vec::new(), self.rng.usize(1..=3));
        self.crowd(&mut body);
        self.statements(count, place, &mut body);
        if function.is_recursive {
            let mut parts = [self.value(function.result, place), self.recursion(function, place)];
            lines(self.dialect.recursion, &mut parts, &mut body);
        } else {
            self.one_of(self.dialect.endings, Some(function.result), place, &mut body);
        }
        body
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
        Node::operation(function.result, Level::Sum, "^0 + ?1", operands)
    }

    pub(super) fn callable(&self, ty: Type, place: Place) -> impl Iterator<Item = &Function> {
        let functions = if place.is_leaf || place.is_constant { &[] } else { &self.functions[..] };
        functions.iter().filter(move |it| (it.result == ty || ty == Type::Any) && it.cost * place.rounds <= MAX_COST)
    }

    pub(super) fn call(&mut self, ty: Type, place: Place) -> Node {
        let position = self.rng.usize(..self.callable(ty, place).count().max(1));
        let Some(function) = self.callable(ty, place).nth(position).cloned() else { return self.literal(ty) };
        self.cost += function.cost * place.rounds;
        let depth = self.count(0, MAX_DEPTH);
        self.call_of(&function, depth, place)
    }

    fn call_of(&mut self, function: &Function, depth: Node, place: Place) -> Node {
        let mut arguments = if function.is_recursive { vec![depth] } else { Vec::new() };
        let place = Place { depth: place.depth.min(1), ..place };
        arguments.extend(function.parameters.iter().map(|&ty| self.value(ty, place)));
        let parts = vec![Node::word(function.name), Node::sequence(Kind::Items, arguments)];
        Node::operation(function.result, Level::Atom, "~0(~1)", parts)
    }

    pub(super) fn lambda(&mut self, around: Place) -> Node {
        let (blocks, loops, rounds) = (around.blocks + 1, around.loops, around.rounds.max(LEAF_CALLS));
        let place = Place { blocks, loops, rounds, result: Some(Type::Int), is_leaf: true, ..Place::MAIN };
        let (outer, mut body, count) = (self.known.len(), Vec::new(), self.choose(&[0, 0, 1, 2]));
        self.statements(count, place, &mut body);
        self.one_of(self.dialect.endings, Some(Type::Int), place, &mut body);
        self.known.truncate(outer);
        Node::sequence(Kind::Block(Layout::Compact), body)
    }
}
