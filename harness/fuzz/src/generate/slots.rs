//! Filling the slots of a rule.

use super::generator::Generator;
use super::place::{LOOP_ROUNDS, Place};
use crate::grammar::{Guard, ParsedSlot, Production, Slot};
use crate::program::{Kind, Node, Type};

/// How many statements a collection counts for.
const GARBAGE_COST: u32 = 60;
/// One name for each of the loops that may be nested.
const COUNTERS: [&str; 3] = ["i", "j", "k"];

impl Generator {
    /// A part for each slot of `rule`, in which `T` stands for `generic`.
    pub(super) fn fill(&mut self, rule: &'static Production, generic: Type, mut place: Place) -> Vec<Node> {
        if let Some(helper) = &rule.helper
            && !self.helpers.contains(&helper)
        {
            self.helpers.push(helper);
        }
        if matches!(rule.guard, Guard::MakesGarbage) {
            self.cost += GARBAGE_COST * place.rounds;
        }
        let outer = self.variables.len();
        let mut parts = Vec::with_capacity(rule.slots.len());
        for slot in &rule.slots {
            let part = self.part(slot, generic, place, &mut parts);
            if place.is_chain && rule.result.is_some() && part.ty().is_some() {
                place.depth = 0;
            }
            parts.push(part);
        }
        self.variables.truncate(outer);
        parts
    }

    fn part(&mut self, parsed: &'static ParsedSlot, generic: Type, place: Place, earlier: &mut [Node]) -> Node {
        let kept = Place { is_temporary: false, ..place };
        match parsed.slot {
            Slot::Value(ty) => self.value(ty.resolve(generic), place),
            Slot::Temporary(ty) => self.temporary(ty.resolve(generic), place),
            Slot::Stored(ty) => self.value(ty.resolve(generic), kept),
            Slot::Factor(ty) if place.is_temporary => self.value(ty.resolve(generic), place),
            Slot::Factor(ty) | Slot::Constant(ty) => self.constant(ty.resolve(generic), kept),
            Slot::Divisor => self.divisor(),
            Slot::IntBetween(min, max) => self.int_between(min, max),
            Slot::LiteralFrom(ty, literals) => Node::leaf(Kind::Literal(ty), *self.choose(literals)),
            Slot::OneOf(words) => Node::word(*self.choose(words)),
            Slot::Items { of, min, max } => self.items(min..=max, place, |this, place| this.value(of, place)),
            Slot::Entries { keys, min, max } => self.items(min..=max, place, |this, place| this.entry(keys, place)),
            Slot::Variable(ty) => self.read_variable(ty.resolve(generic), place).unwrap_or_default(),
            Slot::MaybeUnset(names) => Node::leaf(Kind::Variable(Type::Any), *self.choose(names)),
            Slot::Assignable(ty) => self.assignment_target(ty.resolve(generic), place).unwrap_or_default(),
            Slot::NewVariable(ty) => Node::word(self.variable_name(ty.resolve(generic))),
            Slot::TypeName => self.type_name(generic),
            Slot::Counter(ty) => self.bind_read_only(ty, COUNTERS[place.loops]),
            Slot::Local(ty, name) => self.bind(ty, name),
            Slot::Call(ty) => self.call(ty.resolve(generic), kept),
            Slot::ReturnValue => self.value(place.result.unwrap_or(Type::Int), kept),
            Slot::InputLine(lines) => Node::leaf(Kind::Input, *self.choose(lines)),
            Slot::Block { .. } => self.block(parsed, earlier, place),
            Slot::LoopBody { .. } => {
                let in_loop =
                    Place { loops: place.loops + 1, rounds: place.rounds * LOOP_ROUNDS, can_break: true, ..place };
                self.block(parsed, earlier, in_loop)
            }
            Slot::LambdaBody => self.lambda_body(place),
        }
    }
}
