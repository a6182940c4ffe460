//! Whether a rule can be used in a place, and filling its slots.

use super::{Generator, Place, lines};
use crate::fuzz::dialects::KEYS;
use crate::fuzz::grammar::{Guard, Rule, Slot};
use crate::fuzz::program::{Kind, Layout, Level, Node, Type};

/// The rounds that a loop is reckoned to have.
const LOOP_ROUNDS: u32 = 4;
/// How often a statement may run, for one run of the program.
const MAX_ROUNDS: u32 = 64;
/// How many statements a collection counts for.
const LITTER_COST: u32 = 60;
const MAX_BLOCKS: u8 = 3;
/// One name for each loop that fits in `MAX_ROUNDS`.
const COUNTERS: [&str; 3] = ["i", "j", "k"];

impl Generator<'_> {
    pub(super) fn allows(&mut self, rule: &Rule, generic: Type, place: Place) -> bool {
        let is_guarded = match rule.guard {
            Guard::Anywhere => true,
            Guard::Once => place.blocks == 0,
            Guard::InLoop => place.can_break,
            Guard::Dropped => place.is_dropped,
            Guard::Littering => place.rounds <= LOOP_ROUNDS && !place.is_constant && self.one_in(6),
            Guard::Costly(times) => place.rounds <= LOOP_ROUNDS && !place.is_constant && self.one_in(times),
        };
        is_guarded && rule.slots.iter().all(|&slot| self.can_fill(slot, generic, place))
    }

    fn can_fill(&self, slot: Slot, generic: Type, place: Place) -> bool {
        match slot {
            Slot::Variable(ty) => self.candidates(ty.or(generic), place, false).next().is_some(),
            Slot::Target(ty) => self.candidates(ty.or(generic), place, true).next().is_some(),
            Slot::Call(ty) => self.callable(ty.or(generic), place).next().is_some(),
            Slot::Unsure(_) => !place.is_constant,
            Slot::Returned => place.result.is_some(),
            Slot::Block(..) | Slot::Lambda => place.blocks < MAX_BLOCKS,
            Slot::Loop(..) => place.blocks < MAX_BLOCKS && place.rounds * LOOP_ROUNDS <= MAX_ROUNDS,
            _ => true,
        }
    }

    pub(super) fn fill(&mut self, rule: &Rule, generic: Type, mut place: Place) -> Vec<Node> {
        if !rule.helper.is_empty() && !self.helpers.contains(&rule.helper) {
            self.helpers.push(rule.helper);
        }
        if matches!(rule.guard, Guard::Littering) {
            self.cost += LITTER_COST * place.rounds;
        }
        let (outer, mut parts) = (self.known.len(), Vec::with_capacity(rule.slots.len()));
        for &slot in rule.slots {
            let part = self.part(slot, generic, place, &mut parts);
            if place.is_chain && rule.result.is_some() && part.ty().is_some() {
                place.depth = 0;
            }
            parts.push(part);
        }
        self.known.truncate(outer);
        parts
    }

    fn part(&mut self, slot: Slot, generic: Type, place: Place, earlier: &mut [Node]) -> Node {
        let kept = Place { is_dropped: false, ..place };
        match slot {
            Slot::Value(ty) => self.value(ty.or(generic), place),
            Slot::Shown(ty) => self.shown(ty.or(generic), place),
            Slot::Stored(ty) => self.value(ty.or(generic), kept),
            Slot::Factor(ty) if place.is_dropped => self.value(ty.or(generic), place),
            Slot::Factor(ty) | Slot::Constant(ty) => {
                self.value(ty.or(generic), Place { depth: place.depth.min(1), is_constant: true, ..kept })
            }
            Slot::Divisor => self.divisor(),
            Slot::Count(low, high) => self.count(low, high),
            Slot::Among(ty, literals) => Node::leaf(Kind::Literal(ty), self.choose(literals)),
            Slot::Word(words) => Node::word(self.choose(words)),
            Slot::Items(ty, low, high) => self.items(low, high, place, |this, place| this.value(ty, place)),
            Slot::Entries(low, high) => self.items(low, high, place, Self::entry),
            Slot::Variable(ty) => self.variable(ty.or(generic), place, false).unwrap_or_default(),
            Slot::Unsure(names) => Node::leaf(Kind::Variable(Type::Any), self.choose(names)),
            Slot::Target(ty) => Node::word(self.variable(ty.or(generic), place, true).unwrap_or_default().text),
            Slot::Fresh(ty) => Node::word(self.name(ty.or(generic))),
            Slot::TypeWord => Node::word(self.dialect.word(generic)),
            Slot::Counter(ty) => self.given(ty, COUNTERS[place.loops], false),
            Slot::Given(ty, name) => self.given(ty, name, true),
            Slot::Call(ty) => self.call(ty.or(generic), kept),
            Slot::Returned => self.value(place.result.unwrap_or(Type::Int), kept),
            Slot::Line(lines) => Node::leaf(Kind::Input, self.choose(lines)),
            Slot::Block(first, last) => self.block([first, last], earlier, place),
            Slot::Loop(first, last) => {
                let (loops, rounds) = (place.loops + 1, place.rounds * LOOP_ROUNDS);
                self.block([first, last], earlier, Place { loops, rounds, can_break: true, ..place })
            }
            Slot::Lambda => self.lambda(place),
        }
    }

    /// An expression of literals alone shrinks to one line, so some are made on purpose.
    fn shown(&mut self, ty: Type, place: Place) -> Node {
        let is_constant = place.is_constant || self.one_in(4);
        self.value(ty, Place { is_dropped: true, is_constant, ..place })
    }

    fn items(&mut self, low: usize, high: usize, place: Place, item: impl Fn(&mut Self, Place) -> Node) -> Node {
        let count = self.rng.usize(low..=high);
        let place = Place { depth: if count > 4 { 0 } else { place.depth }, ..place };
        Node::sequence(Kind::Items, (0..count).map(|_| item(self, place)).collect())
    }

    fn entry(&mut self, place: Place) -> Node {
        let parts = vec![Node::word(self.choose(KEYS)), self.value(Type::Int, place)];
        Node::operation(Type::Any, Level::Update, "~0: ~1", parts)
    }

    fn block(&mut self, [first, last]: [&'static str; 2], earlier: &mut [Node], place: Place) -> Node {
        let mut statements = Vec::new();
        lines(first, earlier, &mut statements);
        let (outer, count) = (self.known.len(), self.choose(&[0, 1, 1, 1, 1, 2, 2, 3]));
        self.statements(count, Place { blocks: place.blocks + 1, ..place }, &mut statements);
        self.known.truncate(outer);
        lines(last, earlier, &mut statements);
        Node::sequence(Kind::Block(Layout::Compact), statements)
    }

    /// Then prints the variables that they made, which may soon be out of reach.
    pub(super) fn statements(&mut self, count: usize, place: Place, out: &mut Vec<Node>) {
        let outer = self.known.len();
        (0..count).for_each(|_| self.statement(place, out));
        out.extend(self.known[outer..].iter().map(|known| self.print(known.read())));
    }
}
