//! What each instruction does.

use super::paths::{self, as_float, jump_if};
use super::state::{APART, State};
use super::{Flow, Handler, Operation, Then, enter, stop};
use crate::Value::{self, Float, Int, Short};
use crate::ir::{Arithmetic as A, round};
use crate::vm::instruction::Instruction;

/// Defines an [`Operation`] for each instruction, from its common case and, after `else`, its other cases.
macro_rules! operations {
    ($m:ident: $($name:ident { $($field:ident),* } => $common:expr $(, else $other:expr)?;)*) => {
        $(
            pub(super) struct $name;

            #[allow(unused_variables, reason = "one of the two cases may not need every operand")]
            impl Operation for $name {
                #[inline(always)]
                fn common<const NARROW: bool, const FROM: u8>(
                    $m: &mut State<'_, '_, NARROW, FROM>,
                    instruction: &Instruction,
                ) -> Option<Flow> {
                    let Instruction::$name { $($field),* } = *instruction else { return None };
                    Some($common)
                }

                #[inline(always)]
                fn other<const NARROW: bool>(
                    $m: &mut State<'_, '_, NARROW>,
                    instruction: &Instruction,
                ) -> Option<Flow> {
                    let Instruction::$name { $($field),* } = *instruction else { return None };
                    None$(.or(Some($other)))?
                }
            }
        )*

        /// The handler that does just `instruction`.
        pub(super) fn alone<const NARROW: bool>(instruction: &Instruction) -> Handler {
            match instruction {
                Instruction::Slow => stop,
                $(Instruction::$name { .. } => enter::<Then<$name, APART>, NARROW>,)*
            }
        }
    };
}

/// A jump on two integers, or else on what `$otherwise` makes of the two values.
macro_rules! compare {
    ($left:expr, $operator:tt, $right:expr, $otherwise:path, $on:expr, $to:expr) => {
        match ($left, $right) {
            (Int(left), Int(right)) => jump_if(left $operator right, $to),
            (left, right) => $on.jump($otherwise(left, right)?, $to),
        }
    };
}

operations! { m:
    Move { d, a } => m.set(d, m.get(a));
    Load { d, value } => m.set(d, value);
    GetGlobal { d, global } => m.set(d, m.global(global)?.get());
    ExpectGlobal { d, global } => m.set_known(d, m.global(global)?.get())?;
    GetGlobalIfSet { d, global, to } => m.set_and_jump(d, m.global(global)?.get(), to);
    SetGlobal { global, x } => paths::assign(m.global(global)?, m.fetch(x)?);
    MoveIfSet { d, a, to } => m.set_and_jump(d, m.get(a), to);
    GetCell { d, a, to } => m.set_and_jump(d, m.inside(m.get(a))?, to);
    SetCell { a, x } => m.set_inside(m.get(a), m.fetch(x)?)?;
    GetCaptured { d, capture } => m.set(d, m.capture(capture)?);
    GetCapturedCell { d, capture, to } => m.set_and_jump(d, m.inside(m.capture(capture)?)?, to);

    Add { d, a, b } => m.on_integers(A::Add, d, m.a(a), m.b(b))?, else m.join(d, m.get(a), m.get(b))?;
    Subtract { d, a, b } => m.on_integers(A::Subtract, d, m.a(a), m.b(b))?;
    Multiply { d, a, b } => m.on_integers(A::Multiply, d, m.a(a), m.b(b))?;
    Divide { d, a, b } => m.on_integers(A::Divide, d, m.a(a), m.b(b))?;
    DivideOrFraction { d, a, b } => m.on_integers(A::DivideOrFraction, d, m.a(a), m.b(b))?;
    Remainder { d, a, b } => m.on_integers(A::Remainder, d, m.a(a), m.b(b))?;
    AddFloats { d, a, b } => m.on_floats(A::Add, d, m.a(a), m.b(b))?, else m.add(d, m.get(a), m.get(b))?;
    SubtractFloats { d, a, b } => m.on_floats(A::Subtract, d, m.a(a), m.b(b))?,
        else m.arithmetic(A::Subtract, d, m.get(a), m.get(b))?;
    MultiplyFloats { d, a, b } => m.on_floats(A::Multiply, d, m.a(a), m.b(b))?,
        else m.arithmetic(A::Multiply, d, m.get(a), m.get(b))?;
    DivideFloats { operator, d, a, b } => m.on_floats(A::Divide, d, m.a(a), m.b(b))?,
        else m.arithmetic(operator, d, m.get(a), m.get(b))?;
    DivideByCount { operator, d, a, b } => m.on_float_and_int(A::Divide, d, m.a(a), m.b(b))?,
        else m.arithmetic(operator, d, m.get(a), m.get(b))?;
    AddInt { d, a, k } => m.on_integers(A::Add, d, m.a(a), Int(k))?;
    MultiplyInt { d, a, k } => m.on_integers(A::Multiply, d, m.a(a), Int(k))?;
    FloatPlusInt { d, a, k } => m.on_floats(A::Add, d, m.a(a), Value::float(k))?,
        else m.arithmetic(A::Add, d, m.get(a), Int(k as i64))?;
    FloatTimesInt { d, a, k } => m.on_floats(A::Multiply, d, m.a(a), Value::float(k))?,
        else m.arithmetic(A::Multiply, d, m.get(a), Int(k as i64))?;
    DivideInt { d, a, k } => m.arithmetic(A::Divide, d, m.a(a), Int(k))?;
    DivideOrFractionInt { d, a, k } => m.arithmetic(A::DivideOrFraction, d, m.a(a), Int(k))?;
    RemainderInt { d, a, k } => m.on_integers(A::Remainder, d, m.a(a), Int(k))?;
    Shift { operator, bits, d, a } => m.shift(d, m.a(a), bits)?, else m.arithmetic(operator, d, m.get(a), Int(1 << bits))?;
    Mask { d, a, k } => if let Int(number) = m.a(a) { m.set(d, Int(number & k)) } else { return None };
    IntMinus { d, a, k } => m.arithmetic(A::Subtract, d, Int(k), m.get(a))?;
    AddFloat { d, a, k } => m.set(d, Value::float(as_float(m.a(a))? + k));
    MultiplyFloat { d, a, k } => m.set(d, Value::float(as_float(m.a(a))? * k));
    DivideFloat { d, a, k } => m.set(d, Value::float(as_float(m.a(a))? / k));
    FloatOver { d, a, k } => m.set(d, Value::float(k / as_float(m.a(a))?));
    Join { d, x, y } => m.join(d, m.fetch(x)?, m.fetch(y)?)?;
    Arithmetic { operator, d, x, y } => m.arithmetic(operator, d, m.fetch(x)?, m.fetch(y)?)?;
    Negate { d, a } => match m.get(a) {
        Int(number) => m.set(d, Int(number.checked_neg()?)),
        Float(number) => m.set(d, Value::float(-number.get())),
        _ => return None,
    };
    Round { d, a } => m.set(d, Value::float(round(as_float(m.a(a))?)));

    Jump { to } => Flow::Jump(to);
    JumpIfClass { class, a, to } => jump_if(m.get(a).is(class), to);
    JumpLess { on, a, b, to } => compare!(m.a(a), <, m.b(b), paths::floats, on, to),
        else on.jump(m.order(m.get(a), m.get(b))?, to);
    JumpAtMost { on, a, b, to } => compare!(m.a(a), <=, m.b(b), paths::floats, on, to),
        else on.jump(m.order(m.get(a), m.get(b))?, to);
    JumpEqual { on, a, b, to } => compare!(m.a(a), ==, m.b(b), paths::identity, on, to),
        else on.jump(m.order(m.get(a), m.get(b))?, to);
    JumpUnequal { on, a, b, to } => compare!(m.a(a), !=, m.b(b), paths::identity, on, to),
        else on.jump(m.order(m.get(a), m.get(b))?, to);
    JumpLessInt { on, a, to, k } => jump_if(paths::as_int(m.a(a))? < k, to),
        else on.jump(m.order(m.get(a), Int(k))?, to);
    JumpAtMostInt { on, a, to, k } => jump_if(paths::as_int(m.a(a))? <= k, to),
        else on.jump(m.order(m.get(a), Int(k))?, to);
    JumpGreaterInt { on, a, to, k } => jump_if(paths::as_int(m.a(a))? > k, to),
        else on.jump(m.order(m.get(a), Int(k))?, to);
    JumpAtLeastInt { on, a, to, k } => jump_if(paths::as_int(m.a(a))? >= k, to),
        else on.jump(m.order(m.get(a), Int(k))?, to);
    JumpEqualInt { on, a, to, k } => jump_if(paths::as_int(m.a(a))? == k, to),
        else on.jump(m.equality(m.get(a), Int(k))?, to);
    JumpUnequalInt { on, a, to, k } => jump_if(paths::as_int(m.a(a))? != k, to),
        else on.jump(m.equality(m.get(a), Int(k))?, to);
    JumpFloat { on, a, to, k } => on.jump(paths::floats(m.a(a), Value::float(k))?, to),
        else on.jump(m.order(m.get(a), Value::float(k))?, to);
    JumpShort { when, a, to, text } => jump_if((m.get(a) == Short(text)) == when, to);
    JumpOrder { on, x, y, to } => on.jump(m.order(m.fetch(x)?, m.fetch(y)?)?, to);

    Length { d, a } => m.length(d, m.get(a))?;
    Index { d, a, b } => m.element(d, m.a(a), m.b(b))?, else m.other_element(d, m.get(a), m.get(b))?;
    IndexInt { d, a, k } => m.element(d, m.get(a), Int(k))?, else m.other_element(d, m.get(a), Int(k))?;
    IndexShort { d, a, key } => { let value = *m.small_entry(m.get(a), key)?; m.set(d, value) },
        else m.other_element(d, m.get(a), Short(key))?;
    IndexAny { d, x, y } => m.other_element(d, m.fetch(x)?, m.fetch(y)?)?;
    Store { a, b, x } => m.store(m.a(a), m.b(b), m.fetch(x)?)?,
        else m.store_entry(m.get(a), m.get(b), m.fetch(x)?)?;
    StoreShort { a, x, key } => paths::replace(m.fetch(x)?, m.small_entry(m.get(a), key)?),
        else m.store_entry(m.get(a), Short(key), m.fetch(x)?)?;
    StoreAny { a, y, x } => m.store(m.get(a), m.fetch(y)?, m.fetch(x)?)?,
        else m.store_entry(m.get(a), m.fetch(y)?, m.fetch(x)?)?;
    Push { a, x } => m.push(m.get(a), m.fetch(x)?)?;
    Member { d, a, member } => { let value = *m.field(m.get(a), member)?; m.set_known(d, value)? };
    SetMember { a, member, x } => paths::replace(m.fetch(x)?, m.field(m.get(a), member)?);
    Make { d, a, count, shape } => m.make(d, shape, m.row(a, count)?)?;

    Call { d, a, to, back } => m.call(d, a, to, back)?;
    CallValue { d, a, count, back } => m.call(d, a, m.entry(m.get(a), count)?, back)?;
    Return { a } => m.finish(m.a(a))?;
    ReturnConstant { value } => m.finish(value)?;
}
