//! Which instructions share a handler: short and common ones, and those of which one takes the other's result.

use super::operations::*;
use super::state::{APART, INTO_A, INTO_B};
use super::{Chain, Handler, Then, Via, enter};
use crate::vm::instruction::Instruction;

/// Unoptimised, the hundreds of chains would only be slow to build, so such a build has a few of each sort.
const HAS_ALL: bool = !cfg!(debug_assertions);

/// Gives `$handler` if the instruction is in the list, with `$operation` standing for its operation.
macro_rules! among {
    ($instruction:expr, $operation:ident => $handler:expr, $($name:ident)*) => {
        match $instruction {
            $(Instruction::$name { .. } => {
                type $operation = $name;
                $handler
            })*
            _ => None,
        }
    };
}

/// The handler for the instruction `at` the position `pc`, in a function that `is_narrow` or not.
pub(in crate::vm) fn handler<'a>(at: &dyn Fn(usize) -> &'a Instruction, pc: usize, is_narrow: bool) -> Handler {
    let [first, second, third] = [pc, pc + 1, pc + 2].map(at);
    if !is_narrow {
        return alone::<false>(first);
    }
    let to_the_end = || match (first, second) {
        (&Instruction::Jump { to }, _) => loops_end(at, to as usize, Alone),
        (_, &Instruction::Jump { to }) => loops_end(at, to as usize, AfterJump(first)),
        _ => loops_end(at, pc + 1, After(first)),
    };
    let chained = to_the_end().or_else(|| three(first, second, third)).or_else(|| feeding(first, second));
    chained.or_else(|| side_by_side(first, second)).unwrap_or_else(|| alone::<true>(first))
}

/// What leads up to the end of a loop.
trait Lead {
    fn handler<Rest: Chain>(self) -> Option<Handler>;
}

/// Just a jump there.
struct Alone;
/// An instruction right before it.
struct After<'a>(&'a Instruction);
/// An instruction, and then a jump there.
struct AfterJump<'a>(&'a Instruction);

impl Lead for Alone {
    fn handler<Rest: Chain>(self) -> Option<Handler> {
        Some(enter::<Via<Rest>, true>)
    }
}

impl Lead for After<'_> {
    fn handler<Rest: Chain>(self) -> Option<Handler> {
        before::<Rest>(self.0)
    }
}

impl Lead for AfterJump<'_> {
    fn handler<Rest: Chain>(self) -> Option<Handler> {
        among!(self.0, First => Some(enter::<Then<First, APART, Via<Rest>>, true>), Move Add Subtract AddInt Store)
    }
}

/// A handler that ends in the step of a counter at `pc` and its test, if that is what stands there.
fn loops_end<'a>(at: &dyn Fn(usize) -> &'a Instruction, pc: usize, lead: impl Lead) -> Option<Handler> {
    let (step, test) = (at(pc), at(pc + 1));
    if !matches!(step, Instruction::AddInt { .. }) || step.result() != test.operands()[0] {
        return None;
    }
    if !HAS_ALL {
        return among!(test, Test => lead.handler::<Then<AddInt, APART, Then<Test, INTO_A>>>(), JumpLess);
    }
    among!(test, Test => lead.handler::<Then<AddInt, APART, Then<Test, INTO_A>>>(), JumpLess JumpAtMost JumpLessInt JumpAtMostInt)
}

/// A product that goes into a sum, and that into another.
fn three(first: &Instruction, second: &Instruction, third: &Instruction) -> Option<Handler> {
    fn with<Rest: Chain>(first: &Instruction, second: &Instruction) -> Option<Handler> {
        let (Instruction::Multiply { d, .. }, [a, b]) = (first, second.operands()) else { return None };
        match Some(*d) {
            d if d == a => {
                among!(second, Second => Some(enter::<Then<Multiply, APART, Then<Second, INTO_A, Rest>>, true>), Add Subtract)
            }
            d if d == b => {
                among!(second, Second => Some(enter::<Then<Multiply, APART, Then<Second, INTO_B, Rest>>, true>), Add Subtract)
            }
            _ => None,
        }
    }
    let is_fed = HAS_ALL && third.operands()[0] == Some(second.result()?);
    is_fed
        .then(|| among!(third, Third => with::<Then<Third, INTO_A>>(first, second), Add Subtract AddInt RemainderInt))?
}

fn feeding(first: &Instruction, second: &Instruction) -> Option<Handler> {
    let result = Some(first.result()?);
    let [a, b] = second.operands().map(|operand| operand == result);
    if !HAS_ALL {
        let into_a = || among!(second, Second => after_integers::<Then<Second, INTO_A>>(first), Subtract);
        let into_b = || among!(second, Second => after_floats::<Then<Second, INTO_B>>(first), AddFloats);
        return a.then(into_a).flatten().or_else(|| b.then(into_b).flatten());
    }
    let into_a = || {
        among!(second, Second => after_integers::<Then<Second, INTO_A>>(first),
            Add Subtract Multiply AddInt MultiplyInt RemainderInt Shift Index Return
            JumpLess JumpAtMost JumpLessInt JumpAtMostInt JumpGreaterInt JumpAtLeastInt JumpEqualInt JumpUnequalInt)
        .or_else(|| among!(second, Second => after_floats::<Then<Second, INTO_A>>(first),
            AddFloats SubtractFloats MultiplyFloats DivideFloats DivideByCount AddFloat MultiplyFloat DivideFloat FloatOver
            FloatPlusInt FloatTimesInt Round JumpFloat))
    };
    let into_b = || {
        among!(second, Second => after_integers::<Then<Second, INTO_B>>(first),
            Add Subtract Multiply Index Store JumpLess JumpAtMost JumpUnequal)
        .or_else(|| {
            among!(second, Second => after_floats::<Then<Second, INTO_B>>(first),
            AddFloats SubtractFloats MultiplyFloats DivideFloats)
        })
    };
    a.then(into_a).flatten().or_else(|| b.then(into_b).flatten())
}

fn side_by_side(first: &Instruction, second: &Instruction) -> Option<Handler> {
    if !HAS_ALL {
        return among!(second, Second => before::<Then<Second, APART>>(first), Add);
    }
    among!(second, Second => before::<Then<Second, APART>>(first),
        Move GetGlobal SetGlobal Add Subtract Multiply AddInt MultiplyInt RemainderInt Jump JumpIfClass JumpLess JumpAtMost
        JumpUnequal JumpLessInt JumpAtMostInt JumpUnequalInt Index Store Member Call CallValue Return)
    .or_else(|| among!(second, Second => after_floats::<Then<Second, APART>>(first),
        AddFloats SubtractFloats MultiplyFloats MultiplyFloat))
}

fn before<Rest: Chain>(first: &Instruction) -> Option<Handler> {
    among!(first, First => Some(enter::<Then<First, APART, Rest>, true>),
        Move Load GetGlobal ExpectGlobal Add Subtract Multiply Divide Remainder AddInt MultiplyInt DivideInt RemainderInt
        Shift Mask AddFloats AddFloat MultiplyFloat JumpLess JumpAtMost JumpAtLeastInt JumpUnequalInt Length Index IndexShort
        Store Member)
}

fn after_integers<Rest: Chain>(first: &Instruction) -> Option<Handler> {
    among!(first, First => Some(enter::<Then<First, APART, Rest>, true>),
        Add Subtract Multiply Remainder AddInt MultiplyInt RemainderInt Shift Mask Length Index)
}

fn after_floats<Rest: Chain>(first: &Instruction) -> Option<Handler> {
    among!(first, First => Some(enter::<Then<First, APART, Rest>, true>),
        AddFloats SubtractFloats MultiplyFloats DivideFloats DivideByCount AddFloat MultiplyFloat FloatOver FloatTimesInt
        Round Index)
}
