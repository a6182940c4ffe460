//! What every operation means. Both engines come here, `tree` always and `vm` when its fast paths do not apply.

mod builtin;
mod collection;
mod compare;
mod number;
mod rules;
mod show;

use facit_language::{Diagnostic, ErrorKind, Host, Limits};

pub use self::builtin::Builtin;
pub(crate) use self::number::{float_arithmetic, integer_arithmetic, most_integer_bytes};
pub use self::rules::{Rules, common_type_name};
pub use self::show::Notation;
use crate::heap::{Heap, Layout};
use crate::ir::{FunctionId, Literal, Name, Op, Unit, arity_error, round};
use crate::{Class, Value};

/// What an operation gives.
pub type Outcome<T = Value> = Result<T, Diagnostic>;

/// How much work is done between two looks at the clock. A unit takes a few nanoseconds.
const WORK_BETWEEN_CHECKS: usize = 1 << 17;

/// What lasts from one unit of a session to the next.
#[derive(Default)]
pub(crate) struct Store {
    pub(crate) heap: Heap,
    /// The globals, and above them the engine's frames.
    pub(crate) stack: Vec<Value>,
    pub(crate) globals: usize,
    /// The name and number of parameters of each function.
    signatures: Vec<(Name, u32)>,
    members: Vec<Name>,
}

impl Store {
    /// Makes room for what `unit` adds, and clears what an earlier one left on the stack.
    pub(crate) fn load(&mut self, unit: &Unit) {
        self.stack.truncate(self.globals);
        self.stack.resize(unit.globals, Value::Unset);
        self.globals = unit.globals;
        self.heap.used -= std::mem::take(&mut self.heap.held);
        self.signatures.extend(unit.functions.iter().map(|function| (function.name.clone(), function.parameters)));
        self.members.extend_from_slice(&unit.members);
        self.heap.layouts.extend(unit.layouts.iter().map(|(name, members)| Layout::new(name.clone(), members)));
    }
}

/// A running program, as operations and built-ins see it.
pub struct Machine<'a> {
    pub(crate) store: &'a mut Store,
    /// How much of the stack is in use, at most.
    pub(crate) live: usize,
    pub(crate) limits: Limits,
    host: &'a mut dyn Host,
    rules: &'static dyn Rules,
    /// Printed, but not yet handed to the host.
    output: Vec<u8>,
    /// Done since the last look at the clock.
    work: usize,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(store: &'a mut Store, host: &'a mut dyn Host, rules: &'static dyn Rules, limits: Limits) -> Self {
        store.heap.pace(limits.memory);
        Self { store, live: usize::MAX, limits, host, rules, output: Vec::new(), work: 0 }
    }

    /// The host, which by now has all that was printed.
    pub fn host(&mut self) -> Outcome<&mut dyn Host> {
        self.flush()?;
        Ok(self.host)
    }

    /// Draws 64 random bits.
    pub fn random(&mut self) -> u64 {
        self.host.random()
    }

    /// Reads a line of input. It is an `input` error if there is none.
    pub fn read_line(&mut self) -> Outcome<String> {
        self.host()?
            .read_line()?
            .ok_or_else(|| Diagnostic::new(ErrorKind::Input, "there is no line of input left to read"))
    }

    /// Does an operation, whose operands must be on the stack or be constants. [`Op::Make`] is done by [`Machine::make`].
    pub(crate) fn apply(&mut self, op: Op, operands: &[Value]) -> Outcome {
        match (op, operands) {
            (Op::Arithmetic(operator), &[left, right]) => self.arithmetic(operator, left, right),
            (Op::Compare(operator), &[left, right]) => self.compare(operator, left, right).map(Value::from),
            (Op::Negate, &[value]) => self.negate(value),
            (Op::Not, &[value]) => Ok((!value.is_truthy()).into()),
            (Op::Is(class), &[value]) => Ok(value.is(class).into()),
            (Op::Round, &[Value::Float(number)]) => Ok(Value::float(round(number.get()))),
            (Op::Length, &[value]) => self.length(value).map(|length| Value::Int(length as i64)),
            (Op::Index, &[container, key]) => self.index(container, key),
            (Op::Store, &[container, key, value]) => self.store(container, key, value).map(|()| value),
            (Op::Push, &[list, value]) => self.push(list, value).map(|()| list),
            (Op::Member(member), &[record]) => self.member(record, member),
            (Op::SetMember(member), &[record, value]) => self.set_member(record, member, value).map(|()| value),
            (Op::Builtin(builtin), _) => (Builtin::from_ir(builtin).run)(self, operands),
            _ => unreachable!("{op:?} does not take {operands:?}"),
        }
    }

    pub(crate) fn literal(&mut self, literal: &Literal) -> Outcome {
        self.reserve(Heap::literal_bytes(literal))?;
        Ok(self.store.heap.literal(literal))
    }

    /// How many arguments `value` takes, if it is a function.
    pub fn arity(&self, value: Value) -> Option<usize> {
        let Value::Closure(closure) = value else { return None };
        Some(self.store.signatures[closure.detail()].1 as usize - 1)
    }

    /// The code of `callee`, which must be a function that takes `count` arguments.
    pub(crate) fn callee(&self, callee: Value, count: usize) -> Outcome<FunctionId> {
        match (callee, self.arity(callee)) {
            (Value::Closure(closure), Some(arity)) if arity == count => Ok(closure.detail() as FunctionId),
            (Value::Closure(closure), Some(arity)) => {
                let name = &self.store.signatures[closure.detail()].0;
                let name = if name.is_empty() { "the function".to_owned() } else { format!("`{name}`") };
                Err(arity_error(&name, arity, arity, count))
            }
            _ => Err(self.wrong_type("only a function can be called", callee)),
        }
    }

    /// Counts `bytes` as used, and collects if it is time. Every value that is still needed must be on the stack.
    #[inline]
    pub(crate) fn reserve(&mut self, bytes: usize) -> Outcome<()> {
        if self.store.heap.try_reserve(bytes) { self.charge(bytes / 8) } else { self.collect_for(bytes) }
    }

    #[cold]
    fn collect_for(&mut self, bytes: usize) -> Outcome<()> {
        let Store { heap, stack, .. } = self.store;
        heap.collect(&stack[..self.live.min(stack.len())]);
        if heap.used.saturating_add(bytes) > self.limits.memory {
            return Err(self.out_of_memory());
        }
        heap.used += bytes;
        heap.pace(self.limits.memory);
        self.checkpoint()
    }

    /// Counts `bytes` of the engine's stack as used, until they are released.
    pub(crate) fn hold(&mut self, bytes: usize) -> Outcome<()> {
        self.reserve(bytes)?;
        self.store.heap.held += bytes;
        Ok(())
    }

    pub(crate) fn release(&mut self, bytes: usize) {
        self.store.heap.held -= bytes;
        self.store.heap.used -= bytes;
    }

    /// Counts work that is about to be done, and now and then asks the host whether to go on.
    #[inline]
    pub fn charge(&mut self, work: usize) -> Outcome<()> {
        self.work = self.work.saturating_add(work);
        if self.work < WORK_BETWEEN_CHECKS { Ok(()) } else { self.checkpoint() }
    }

    #[cold]
    pub(crate) fn checkpoint(&mut self) -> Outcome<()> {
        self.work = 0;
        self.host()?.checkpoint()
    }

    /// The error for a program that needs more memory than it may have.
    pub fn out_of_memory(&self) -> Diagnostic {
        let limit = self.limits.memory as f64 / f64::from(1 << 20);
        Diagnostic::new(
            ErrorKind::Limit,
            format!("the program needs more than {limit} MiB; --max-memory raises the limit"),
        )
    }

    /// A `type` error that says what was `wanted`, and what came instead.
    pub fn wrong_type(&self, wanted: &str, found: Value) -> Diagnostic {
        Diagnostic::new(ErrorKind::Type, format!("{wanted}, but this is {}", self.rules.type_name(found)))
    }

    /// Fails with [`Machine::wrong_type`] unless `value` is of `class`.
    pub fn require(&self, value: Value, class: Class, wanted: &str) -> Outcome<()> {
        if value.is(class) { Ok(()) } else { Err(self.wrong_type(wanted, value)) }
    }

    /// The `type` error for an operator that does not take these operands.
    pub fn mismatch(&self, symbol: &str, left: Value, right: Value) -> Diagnostic {
        let (left, right) = (self.rules.type_name(left), self.rules.type_name(right));
        Diagnostic::new(ErrorKind::Type, format!("`{symbol}` does not work on {left} and {right}"))
    }
}

pub(crate) fn too_deep(limit: usize) -> Diagnostic {
    Diagnostic::new(ErrorKind::Limit, format!("more than {limit} calls are in progress; --max-depth raises the limit"))
        .with_hint("does this recursion ever end?")
}
