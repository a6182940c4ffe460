//! Picks the fastest instruction for each step.

use std::cmp::Ordering;

use super::Entry;
use super::fast::{Threaded, handler};
use super::instruction::{Instruction as I, Outcomes};
use super::step::{Operand, Place, Register, Step, Target};
use crate::ir::{Arithmetic, Comparison, Op};
use crate::{Class, Value};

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
    /// Adds to `code` the instructions of the next function, which has these `steps`.
    pub(super) fn extend(&self, code: &mut Vec<Threaded>, steps: &[Step], is_narrow: bool) {
        let first = code.len() as Target + 1;
        let start = code.len();
        let instructions = steps.iter().zip(first..).map(|(step, next)| self.select(step, next));
        code.extend(instructions.map(Threaded::new));
        (start..code.len()).for_each(|pc| choose_handler(code, pc, is_narrow));
    }

    fn known(&self, operand: Operand) -> Known {
        operand.as_constant().map_or(R(operand.as_register()), |index| Constant(self.constants[index]))
    }

    fn select(&self, step: &Step, next: Target) -> I {
        match *step {
            Step::Read { dst, from: Place::Global(global) } => I::GetGlobal { d: dst, global },
            Step::Read { dst, from: Place::Captured(capture) } => I::GetCaptured { d: dst, capture },
            Step::ExpectGlobal { dst, global, .. } => I::ExpectGlobal { d: dst, global },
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
                I::Call { d: dst, a: first, to: self.functions[function as usize].start, back: next }
            }
            Step::CallValue { dst, first, count } => I::CallValue { d: dst, a: first, count, back: next },
            Step::Return { src } => match self.known(src) {
                R(a) => I::Return { a },
                Constant(value) => I::ReturnConstant { value },
            },
            Step::CallBuiltin { .. } | Step::Fail(_) | Step::Halt => I::Slow,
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
            (Op::Arithmetic(Arithmetic::Add), Constant(text), _)
            | (Op::Arithmetic(Arithmetic::Add), _, Constant(text))
                if text.is(Class::TEXT) =>
            {
                I::Join { d, x, y }
            }
            (Op::Arithmetic(operator), left, right) => {
                arithmetic(operator, d, left, right).unwrap_or(I::Arithmetic { operator, d, x, y })
            }
            (Op::Negate, R(a), _) => I::Negate { d, a },
            (Op::Round, R(a), _) => I::Round { d, a },
            (Op::Length, R(a), _) => I::Length { d, a },
            (Op::Index, R(a), R(b)) => I::Index { d, a, b },
            (Op::Index, R(a), Constant(Value::Int(k))) => I::IndexInt { d, a, k },
            (Op::Index, R(a), Constant(Value::Short(key))) => I::IndexShort { d, a, key },
            (Op::Index, ..) => I::IndexAny { d, x, y },
            (Op::Store, R(a), R(b)) => I::Store { a, b, x: z },
            (Op::Store, R(a), Constant(Value::Short(key))) => I::StoreShort { a, x: z, key },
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

/// The instruction at `pc` has met `operands`, and could not do them. If one is a float it will be so again, so it
/// becomes the instruction for floats, which does integers too, though more slowly.
pub(super) fn learn_types(code: &mut [Threaded], pc: usize, operands: &[Value], is_narrow: &[bool]) {
    let is_float = |value: &Value| matches!(value, Value::Float(_));
    let divide = |operator, d, a, b| match operands {
        [_, Value::Int(_)] => I::DivideByCount { operator, d, a, b },
        _ => I::DivideFloats { operator, d, a, b },
    };
    let is_exact = |k: i64| k.unsigned_abs() < 1 << 51;
    code[pc].instruction = match code[pc].instruction {
        _ if !operands.iter().any(is_float) => return,
        I::Add { d, a, b } => I::AddFloats { d, a, b },
        I::Subtract { d, a, b } => I::SubtractFloats { d, a, b },
        I::Multiply { d, a, b } => I::MultiplyFloats { d, a, b },
        I::Divide { d, a, b } => divide(Arithmetic::Divide, d, a, b),
        I::DivideOrFraction { d, a, b } => divide(Arithmetic::DivideOrFraction, d, a, b),
        I::AddInt { d, a, k } if is_exact(k) => I::FloatPlusInt { d, a, k: k as f64 },
        I::MultiplyInt { d, a, k } if is_exact(k) => I::FloatTimesInt { d, a, k: k as f64 },
        _ => return,
    };
    // A handler may do the two instructions after its own as well.
    (pc.saturating_sub(2)..=pc).for_each(|pc| choose_handler(code, pc, is_narrow[pc]));
}

fn choose_handler(code: &mut [Threaded], pc: usize, is_narrow: bool) {
    let at = |pc: usize| code.get(pc).map_or(&I::Slow, |threaded| &threaded.instruction);
    code[pc].handler = handler(&at, pc, is_narrow);
}

fn read_if_set(d: Register, from: Place, to: Target) -> I {
    match from {
        Place::Register(a) => I::MoveIfSet { d, a, to },
        Place::Global(global) => I::GetGlobalIfSet { d, global, to },
        Place::Cell(a) => I::GetCell { d, a, to },
        Place::Captured(_) => unreachable!("a captured value is set"),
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
        (Subtract, Constant(Int(k)), R(a)) => I::IntMinus { d, a, k },
        (Divide | DivideOrFraction, R(a), Constant(Int(k @ 1..))) if k.count_ones() == 1 => {
            I::Shift { operator, bits: k.ilog2() as u8, d, a }
        }
        (Remainder, R(a), Constant(Int(k @ 1..))) if k.count_ones() == 1 => I::Mask { d, a, k: k - 1 },
        (Divide | DivideOrFraction, Constant(Float(k)), R(a)) => I::FloatOver { d, a, k: k.get() },
        (Divide, R(a), Constant(Int(k))) => I::DivideInt { d, a, k },
        (DivideOrFraction, R(a), Constant(Int(k))) => I::DivideOrFractionInt { d, a, k },
        (Remainder, R(a), Constant(Int(k))) => I::RemainderInt { d, a, k },
        (Add, R(a), Constant(Float(k))) | (Add, Constant(Float(k)), R(a)) => I::AddFloat { d, a, k: k.get() },
        (Subtract, R(a), Constant(Float(k))) => I::AddFloat { d, a, k: -k.get() },
        (Multiply, R(a), Constant(Float(k))) | (Multiply, Constant(Float(k)), R(a)) => {
            I::MultiplyFloat { d, a, k: k.get() }
        }
        (Divide | DivideOrFraction, R(a), Constant(Float(k))) => I::DivideFloat { d, a, k: k.get() },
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
