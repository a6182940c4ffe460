//! The notation of the tables. A rule is a [template](crate::template) and a slot for each hole:
//!
//! ```text
//! value(Int, "{left} - {right}").weight(10).left_associative(Sum).operands(Value(Int), Value(Int))
//! statement("if ({condition}) { break }").slot("condition", Temporary(Bool)).only_in_loop()
//! ```
//!
//! Slots are filled in the order in which the rule names them.

use super::slot::Slot;
use crate::program::{Precedence, Type};
use crate::template::{Brackets, Hole};

/// A constant cannot grow a `Vec`.
const MAX_SLOTS: usize = 6;

pub(crate) struct Rule {
    /// `None` for statements.
    pub(super) result: Option<Type>,
    pub(super) template: &'static str,
    pub(super) weight: usize,
    pub(super) precedence: Precedence,
    pub(super) associativity: Option<Associativity>,
    pub(super) slots: [Option<(Hole, Slot)>; MAX_SLOTS],
    pub(super) guard: Guard,
    pub(super) helper: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(super) enum Associativity {
    Left,
    Right,
    Neither,
}

/// Where a rule may be used. The methods of [`Rule`] that set each say what it means.
#[derive(Clone, Copy)]
pub(crate) enum Guard {
    Anywhere,
    InMainBlock,
    InLoop,
    InTemporary,
    Costly { one_in: u32 },
    MakesGarbage,
}

/// An expression of the type `ty`.
pub(crate) const fn value(ty: Type, template: &'static str) -> Rule {
    Rule { result: Some(ty), ..statement(template) }
}

/// One statement for each line of `template`.
pub(crate) const fn statement(template: &'static str) -> Rule {
    Rule {
        result: None,
        template,
        weight: 1,
        precedence: Precedence::Atom,
        associativity: None,
        slots: [None; MAX_SLOTS],
        guard: Guard::Anywhere,
        helper: None,
    }
}

impl Rule {
    /// How often it is drawn, among the rules with its result. The default is 1.
    pub(crate) const fn weight(self, weight: usize) -> Self {
        Self { weight, ..self }
    }

    /// How tightly it binds. The default is `Atom`.
    pub(crate) const fn precedence(self, precedence: Precedence) -> Self {
        Self { precedence, ..self }
    }

    /// As in `a - b - c`: the last operand needs brackets even at the same precedence.
    pub(crate) const fn left_associative(self, precedence: Precedence) -> Self {
        Self { precedence, associativity: Some(Associativity::Left), ..self }
    }

    /// As in `a ** b ** c`: the first operand needs brackets even at the same precedence.
    pub(crate) const fn right_associative(self, precedence: Precedence) -> Self {
        Self { precedence, associativity: Some(Associativity::Right), ..self }
    }

    /// As in `(a < b) == c`: every operand needs brackets even at the same precedence.
    pub(crate) const fn non_associative(self, precedence: Precedence) -> Self {
        Self { precedence, associativity: Some(Associativity::Neither), ..self }
    }

    /// Fills the holes called `name`, and never adds brackets.
    pub(crate) const fn slot(self, name: &'static str, slot: Slot) -> Self {
        self.with_slot(Hole::plain(name), slot)
    }

    /// A slot that gets brackets if it binds more loosely than the rule.
    pub(crate) const fn operand(self, name: &'static str, slot: Slot) -> Self {
        self.with_slot(Hole::operand(name, Brackets::IfLooser), slot)
    }

    /// The operands `{left}` and `{right}`.
    pub(crate) const fn operands(self, left: Slot, right: Slot) -> Self {
        self.operand("left", left).operand("right", right)
    }

    /// A slot at the start of a statement, where a sign would continue the statement before it.
    pub(crate) const fn bracketed_if_signed(self, name: &'static str, slot: Slot) -> Self {
        self.with_slot(Hole::operand(name, Brackets::IfSigned), slot)
    }

    /// Lets later slots read and assign a variable that the rule's own text sets.
    pub(crate) const fn with_local(self, ty: Type, name: &'static str) -> Self {
        self.with_slot(Hole::optional(name), Slot::Local(ty, name))
    }

    /// Only in the main block itself, where it runs once and in order.
    pub(crate) const fn only_in_main_block(self) -> Self {
        Self { guard: Guard::InMainBlock, ..self }
    }

    /// Only inside a loop of the same function.
    pub(crate) const fn only_in_loop(self) -> Self {
        Self { guard: Guard::InLoop, ..self }
    }

    /// Only in a value that is dropped after use.
    pub(crate) const fn only_in_temporary(self) -> Self {
        Self { guard: Guard::InTemporary, ..self }
    }

    /// Only where it runs a few times at most.
    pub(crate) const fn costly(self) -> Self {
        self.costly_one_in(1)
    }

    /// Like `costly`, and then only one time in so many.
    pub(crate) const fn costly_one_in(self, one_in: u32) -> Self {
        Self { guard: Guard::Costly { one_in }, ..self }
    }

    /// Like `costly`, for a rule that makes enough garbage for a collection.
    pub(crate) const fn makes_garbage(self) -> Self {
        Self { guard: Guard::MakesGarbage, ..self }
    }

    /// A definition that is added to each program that uses the rule.
    pub(crate) const fn needs(self, definition: &'static str) -> Self {
        Self { helper: Some(definition), ..self }
    }

    const fn with_slot(mut self, hole: Hole, slot: Slot) -> Self {
        assert!(self.slots[MAX_SLOTS - 1].is_none(), "a rule has more slots than `MAX_SLOTS`");
        let mut free = 0;
        while self.slots[free].is_some() {
            free += 1;
        }
        self.slots[free] = Some((hole, slot));
        self
    }
}
