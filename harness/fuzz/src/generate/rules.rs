//! Drawing a rule that can be used in a place.

use super::generator::Generator;
use super::place::{LOOP_ROUNDS, Place};
use crate::grammar::{Guard, Production, Slot};
use crate::program::Type;

/// How many rules are drawn before a plain value or a print will do.
const DRAWS: usize = 6;
/// How often a statement may run, for one run of the program.
const MAX_ROUNDS: u32 = 64;
const MAX_BLOCKS: u8 = 3;
/// A rule that makes garbage is used one time in so many.
const GARBAGE_ONE_IN: u32 = 6;

impl Generator {
    /// A rule that gives `result` and can be used here, and what its `T` stands for.
    pub(super) fn draw(&mut self, result: Option<Type>, place: Place) -> Option<(&'static Production, Type)> {
        let dialect = self.dialect;
        for _ in 0..DRAWS {
            let &position = self.rng.choice(dialect.pool(result))?;
            let rule = &dialect.rules[position];
            let generic = match result {
                Some(ty) if rule.result == Some(Type::T) => ty,
                _ => self.any_type(place),
            };
            if !self.is_muted(position) && self.allows(rule, generic, place) {
                return Some((rule, generic));
            }
        }
        None
    }

    /// One of `rules` that can be used here. Their weights do not count.
    pub(super) fn draw_from(
        &mut self,
        rules: &'static [Production],
        generic: Type,
        place: Place,
    ) -> &'static Production {
        let usable: Vec<_> = rules.iter().filter(|rule| self.allows(rule, generic, place)).collect();
        self.choose::<&Production>(&usable)
    }

    fn is_muted(&self, position: usize) -> bool {
        self.muted_rules & (1 << (position % 64)) != 0
    }

    fn allows(&mut self, rule: &Production, generic: Type, place: Place) -> bool {
        let can_be_costly = place.rounds <= LOOP_ROUNDS && !place.is_constant;
        let passes_guard = match rule.guard {
            Guard::Anywhere => true,
            Guard::InMainBlock => place.blocks == 0,
            Guard::InLoop => place.can_break,
            Guard::InTemporary => place.is_temporary,
            Guard::Costly { one_in } => can_be_costly && self.one_in(one_in),
            Guard::MakesGarbage => can_be_costly && self.one_in(GARBAGE_ONE_IN),
        };
        passes_guard && rule.slots.iter().all(|parsed| self.can_fill(parsed.slot, generic, place))
    }

    fn can_fill(&self, slot: Slot, generic: Type, place: Place) -> bool {
        match slot {
            Slot::Variable(ty) => self.readable(ty.resolve(generic), place).next().is_some(),
            Slot::Assignable(ty) => self.assignable(ty.resolve(generic), place).next().is_some(),
            Slot::Call(ty) => self.callable(ty.resolve(generic), place).next().is_some(),
            Slot::MaybeUnset(_) => !place.is_constant,
            Slot::ReturnValue => place.result.is_some(),
            Slot::Block { .. } | Slot::LambdaBody => place.blocks < MAX_BLOCKS,
            Slot::LoopBody { .. } => place.blocks < MAX_BLOCKS && place.rounds * LOOP_ROUNDS <= MAX_ROUNDS,
            _ => true,
        }
    }
}
