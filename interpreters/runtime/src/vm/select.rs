//! Picks the fastest instruction for each step.

use std::cmp::Ordering;

use super::Entry;
use super::instruction::{Instruction as I, Outcomes};
use super::step::{Operand, Place, Register, Step, Target};
use crate::Value;
use crate::ir::{Arithmetic, Comparison, Op};

pub(super) struct Selector<'a> {
    pub(super) constants: &'a [Value],
    pub(super) functions: &'a [Entry],
}

/// An operand, with its constant looked up.
#[derive(Clone, Copy)]
enum Known {
    Register(Register),
    Constant(Value),
}

use Known::{Constant, Register as R};

impl Selector<'_> {
    /// Adds an instruction to `code` for each of the `steps` that has none yet.
    pub(super) fn extend(&self, code: &mut Vec<I>, steps: &[Step]) {
        let start = code.len();
        code.extend((start..steps.len()).map(|pc| self.select(&steps[pc], pc as Target + 1)));
        for pc in start + 1..code.len() {
            code[pc - 1] = merge(code[pc - 1], code[pc]).unwrap_or(code[pc - 1]);
        }
    }

    fn known(&self, operand: Operand) -> Known {
        operand.as_constant().map_or(R(operand.as_register()), |index| Constant(self.constants[index]))
    }

    fn select(&self, step: &Step, next: Target) -> I {
        match *step {
            Step::Read { dst, from: Place::Global(global) } => I::GetGlobal { d: dst, global },
            Step::Read { dst, from } => read_if_set(dst, from, next),
            Step::ReadIfSet { dst, from, target } => read_if_set(dst, from, target),
            Step::Write { to, src } => self.write(to, src),
            Step::Jump { target } => I::Jump { to: target },
            Step::JumpIfClass { src, class, target } => I::JumpIfClass { class, a: src, to: target },
            Step::JumpIfCompare { comparison, when, left, right, target } => {
                self.jump(outcomes(comparison, when), comparison.is_equality(), (left, right), target)
            }
            Step::Apply { op, dst, operands, .. } => self.apply(op, dst.unwrap_or_default(), operands),
            Step::Make { shape, dst, first, count } => I::Make { d: dst, a: first, count, shape },
            Step::Call { dst, first, function } => {
                I::Call { d: dst, a: first, to: self.functions[function as usize].start }
            }
            Step::CallValue { dst, first, count } => I::CallValue { d: dst, a: first, count },
            Step::Return { src } => match self.known(src) {
                R(a) => I::Return { a },
                Constant(value) => I::ReturnConstant { value },
            },
            Step::Fail(_) | Step::Halt => I::Slow,
        }
    }

    fn write(&self, to: Place, x: Operand) -> I {
        match (to, self.known(x)) {
            (Place::Register(d), R(a)) => I::Move { d, a },
            (Place::Register(d), Constant(value)) => I::Load { d, value },
            (Place::Global(global), _) => I::SetGlobal { global, x },
            (Place::Cell(a), _) => I::SetCell { a, x },
            (Place::Captured(_) | Place::CapturedCell(_), _) => unreachable!("what is captured is read only"),
        }
    }

    fn apply(&self, op: Op, d: Register, [x, y, z]: [Operand; 3]) -> I {
        match (op, self.known(x), self.known(y)) {
            (Op::Arithmetic(operator), left, right) => {
                arithmetic(operator, d, left, right).unwrap_or(I::Arithmetic { operator, d, x, y })
            }
            (Op::Negate, R(a), _) => I::Negate { d, a },
            (Op::Round, R(a), _) => I::Round { d, a },
            (Op::Length, R(a), _) => I::Length { d, a },
            (Op::Index, R(a), R(b)) => I::Index { d, a, b },
            (Op::Index, R(a), Constant(Value::Int(k))) => I::IndexInt { d, a, k },
            (Op::Index, ..) => I::IndexAny { d, x, y },
            (Op::Store, R(a), R(b)) => I::Store { a, b, x: z },
            (Op::Store, R(a), _) => I::StoreAny { a, y, x: z },
            (Op::Push, R(a), _) => I::Push { a, x: y },
            (Op::Member(member), R(a), _) => I::Member { d, a, member },
            (Op::SetMember(member), R(a), _) => I::SetMember { a, member, x: y },
            _ => I::Slow,
        }
    }

    fn jump(&self, on: Outcomes, is_equality: bool, (x, y): (Operand, Operand), to: Target) -> I {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        match (on_integers(on), self.known(x), self.known(y)) {
            (Greater | AtLeast, R(_), R(_)) | (_, Constant(_), R(_)) => self.jump(mirror(on), is_equality, (y, x), to),
            (Less, R(a), R(b)) => I::JumpLess { on, a, b, to },
            (AtMost, R(a), R(b)) => I::JumpAtMost { on, a, b, to },
            (Equal, R(a), R(b)) => I::JumpEqual { on, a, b, to },
            (Unequal, R(a), R(b)) => I::JumpUnequal { on, a, b, to },
            (Less, R(a), Constant(Value::Int(k))) => I::JumpLessInt { on, a, to, k },
            (AtMost, R(a), Constant(Value::Int(k))) => I::JumpAtMostInt { on, a, to, k },
            (Greater, R(a), Constant(Value::Int(k))) => I::JumpGreaterInt { on, a, to, k },
            (AtLeast, R(a), Constant(Value::Int(k))) => I::JumpAtLeastInt { on, a, to, k },
            (Equal, R(a), Constant(Value::Int(k))) => I::JumpEqualInt { on, a, to, k },
            (Unequal, R(a), Constant(Value::Int(k))) => I::JumpUnequalInt { on, a, to, k },
            (_, R(a), Constant(Value::Float(k))) => I::JumpFloat { on, a, to, k: k.get() },
            (test, R(a), Constant(Value::Short(text))) if is_equality => {
                I::JumpShort { when: test == Equal, a, to, text }
            }
            _ => I::JumpOrder { on, x, y, to },
        }
    }
}

fn read_if_set(d: Register, from: Place, to: Target) -> I {
    match from {
        Place::Register(a) => I::MoveIfSet { d, a, to },
        Place::Global(global) => I::GetGlobalIfSet { d, global, to },
        Place::Cell(a) => I::GetCell { d, a, to },
        Place::Captured(capture) => I::GetCaptured { d, capture, to },
        Place::CapturedCell(capture) => I::GetCapturedCell { d, capture, to },
    }
}

fn arithmetic(operator: Arithmetic, d: Register, left: Known, right: Known) -> Option<I> {
    use Arithmetic::{Add, Divide, DivideOrFraction, Multiply, Remainder, Subtract};
    use Value::{Float, Int};
    Some(match (operator, left, right) {
        (Add, R(a), R(b)) => I::Add { d, a, b },
        (Subtract, R(a), R(b)) => I::Subtract { d, a, b },
        (Multiply, R(a), R(b)) => I::Multiply { d, a, b },
        (Divide, R(a), R(b)) => I::Divide { d, a, b },
        (DivideOrFraction, R(a), R(b)) => I::DivideOrFraction { d, a, b },
        (Remainder, R(a), R(b)) => I::Remainder { d, a, b },
        (Add, R(a), Constant(Int(k))) | (Add, Constant(Int(k)), R(a)) => I::AddInt { d, a, k },
        // Not for zero: -0.0 - 0 is -0.0, but -0.0 + 0 is 0.0.
        (Subtract, R(a), Constant(Int(k @ 1..))) => I::AddInt { d, a, k: -k },
        (Multiply, R(a), Constant(Int(k))) | (Multiply, Constant(Int(k)), R(a)) => I::MultiplyInt { d, a, k },
        (Divide, R(a), Constant(Int(k @ 1..))) => I::DivideInt { d, a, k },
        (DivideOrFraction, R(a), Constant(Int(k @ 1..))) => I::DivideOrFractionInt { d, a, k },
        (Remainder, R(a), Constant(Int(k @ 1..))) => I::RemainderInt { d, a, k },
        (Add, R(a), Constant(Float(k))) | (Add, Constant(Float(k)), R(a)) => I::AddFloat { d, a, k: k.get() },
        (Subtract, R(a), Constant(Float(k))) => I::AddFloat { d, a, k: -k.get() },
        (Multiply, R(a), Constant(Float(k))) | (Multiply, Constant(Float(k)), R(a)) => {
            I::MultiplyFloat { d, a, k: k.get() }
        }
        (Divide | DivideOrFraction, R(a), Constant(Float(k))) => I::DivideFloat { d, a, k: k.get() },
        _ => return None,
    })
}

/// One instruction that does both, if there is one.
fn merge(first: I, second: I) -> Option<I> {
    match (first, second) {
        (I::AddInt { d, a, k }, _) if d == a => merge_step(a, i16::try_from(k).ok()?, second),
        (I::Add { d, a, b: c }, I::JumpUnequal { a: tested, b, to, .. }) if d == a && tested == a && b != a => {
            Some(I::StepUnequal { a, c, b, to })
        }
        _ => None,
    }
}

fn merge_step(counter: Register, step: i16, test: I) -> Option<I> {
    Some(match test {
        I::JumpLess { a, b, to, .. } if a == counter && b != a => I::StepLess { step, a, b, to },
        I::JumpAtMost { a, b, to, .. } if a == counter && b != a => I::StepAtMost { step, a, b, to },
        I::JumpLessInt { a, k, to, .. } if a == counter => I::StepLessInt { step, a, to, k },
        I::JumpAtMostInt { a, k, to, .. } if a == counter => I::StepLessInt { step, a, to, k: k.checked_add(1)? },
        I::JumpGreaterInt { a, k, to, .. } if a == counter => I::StepGreaterInt { step, a, to, k },
        I::JumpAtLeastInt { a, k, to, .. } if a == counter => I::StepGreaterInt { step, a, to, k: k.checked_sub(1)? },
        _ => return None,
    })
}

/// The outcomes on which the answer to `comparison` is `when`.
fn outcomes(comparison: Comparison, when: bool) -> Outcomes {
    let all = [
        (Some(Ordering::Less), Outcomes::LESS),
        (Some(Ordering::Equal), Outcomes::EQUAL),
        (Some(Ordering::Greater), Outcomes::GREATER),
        (None, Outcomes::NEITHER),
    ];
    Outcomes(all.iter().filter(|(order, _)| comparison.holds(*order) == when).map(|(_, bit)| bit).sum())
}

/// The same test with its sides swapped.
fn mirror(on: Outcomes) -> Outcomes {
    let sides = Outcomes::LESS + Outcomes::GREATER;
    if (on.0 & sides).count_ones() == 1 { Outcomes(on.0 ^ sides) } else { on }
}

/// The comparison that a test amounts to on integers, which are always in some order.
fn on_integers(on: Outcomes) -> Comparison {
    let has = |outcome: u8| on.0 & outcome != 0;
    match (has(Outcomes::LESS), has(Outcomes::EQUAL), has(Outcomes::GREATER)) {
        (true, false, false) => Comparison::Less,
        (true, true, _) => Comparison::AtMost,
        (true, false, true) => Comparison::Unequal,
        (false, true, true) => Comparison::AtLeast,
        (false, true, false) => Comparison::Equal,
        (false, false, _) => Comparison::Greater,
    }
}
