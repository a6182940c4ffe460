//! Finds out where variables are certainly set or certainly unset, and removes the tests that this answers.
//!
//! Front ends write every lookup in full, as their definitions say. `tree` runs that as it is; for `vm`, this pass leaves
//! a program that never reads an unset name with no test at all.

use foldhash::{HashMap, HashSet};

use super::op::round;
use super::{Expr, Function, Kind, Literal, Local, Op, Shape, Var};
use crate::node::deeper;

/// What is known of the globals when a function starts. By default, nothing.
#[derive(Default)]
pub(crate) struct Globals {
    /// Those that are unset, and that no call can set.
    pub(crate) untouched: HashSet<u32>,
}

/// What is left of a local after the pass.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    Unused,
    /// It is never read before it is set, so it need not start unset.
    Used,
    Tested,
}

/// Simplifies `function`, and tells how each of its locals is used.
pub(crate) fn simplify(function: &mut Function, globals: &Globals) -> Vec<Usage> {
    let usage = vec![Usage::Unused; function.locals as usize];
    let mentions = vec![0; function.locals as usize];
    let mut flow = Flow { globals, facts: HashMap::default(), trail: Vec::new(), is_dead: false, usage, mentions };
    for parameter in 0..function.parameters {
        flow.record(Var::Local(parameter), Fact::Set);
    }
    flow.expression(&mut function.body);
    flow.usage
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fact {
    Set,
    Unset,
    Unknown,
}

impl Fact {
    fn or(self, other: Self) -> Self {
        if self == other { self } else { Self::Unknown }
    }

    /// What storing `value` makes of a variable.
    fn of(mut value: &Expr) -> Self {
        let mut fact = Self::Unset;
        loop {
            match value.kind() {
                Kind::Const(Literal::Unset) => return fact,
                Kind::Lookup(_, otherwise) => {
                    fact = Self::Unknown;
                    value = otherwise;
                }
                _ => return Self::Set,
            }
        }
    }
}

struct Flow<'a> {
    globals: &'a Globals,
    facts: HashMap<Var, Fact>,
    /// Each change with the fact before it. Undoing a branch costs what it changed, not what is known.
    trail: Vec<(Var, Fact)>,
    /// Whether control never gets here.
    is_dead: bool,
    usage: Vec<Usage>,
    /// How often each local has been read or assigned.
    mentions: Vec<usize>,
}

impl Flow<'_> {
    fn expression(&mut self, expr: &mut Expr) {
        if let Some(simpler) = deeper(|| self.step(expr)) {
            *expr = simpler;
        }
    }

    /// Follows one expression, and gives a simpler one if there is any.
    fn step(&mut self, expr: &mut Expr) -> Option<Expr> {
        let span = expr.span;
        match expr.kind_mut() {
            Kind::Const(_) => {}
            Kind::Get(var) => self.mention(*var, Usage::Used),
            Kind::Lookup(var, otherwise) => return self.lookup(*var, otherwise),
            Kind::Set(existing, var, value) => self.set(existing, var, value),
            Kind::Let(local, value, body) => return self.bind(*local, value, body),
            Kind::Scope(locals, body) => self.scope(locals, body),
            Kind::Block(parts) => return self.block(parts),
            Kind::Call(_, parts) | Kind::CallValue(parts) => self.all(parts),
            Kind::Apply(op, operands) => {
                self.all(operands);
                return fold(*op, operands).map(|literal| Expr::constant(literal, span));
            }
            Kind::If(arms, otherwise) => self.choice(arms, otherwise),
            Kind::And(left, right) | Kind::Or(left, right) => {
                self.expression(left);
                self.perhaps(|flow| flow.expression(right));
            }
            Kind::Loop(condition, body) => {
                self.forget(condition);
                self.forget(body);
                self.expression(condition);
                self.branch(body);
            }
            Kind::Label(_, body) => {
                self.branch(body);
                self.forget(body);
            }
            Kind::Return(value) => {
                self.expression(value);
                self.is_dead = true;
            }
            Kind::Break(_) | Kind::Fail(_) => self.is_dead = true,
        }
        None
    }

    fn all(&mut self, parts: &mut [Expr]) {
        for part in parts {
            self.expression(part);
        }
    }

    /// Drops the reads whose value nobody wants, which is all that is left of a lookup that served as a check.
    fn block(&mut self, parts: &mut Vec<Expr>) -> Option<Expr> {
        self.all(parts);
        let last = parts.pop()?;
        parts.retain(|part| !matches!(part.kind(), Kind::Get(_)));
        if parts.is_empty() {
            return Some(last);
        }
        parts.push(last);
        None
    }

    /// A value that is used once, and before anything else is done, takes the place of its local. That spares a copy.
    fn bind(&mut self, local: Local, value: &mut Expr, body: &mut Expr) -> Option<Expr> {
        self.expression(value);
        self.record(Var::Local(local), Fact::of(value));
        self.expression(body);
        if self.mentions[local as usize] != 1 {
            return None;
        }
        let first = first_evaluated(body);
        if !matches!(first.kind(), Kind::Get(var) if *var == Var::Local(local)) {
            return None;
        }
        std::mem::swap(first, value);
        Some(std::mem::replace(body, Expr::nil(body.span)))
    }

    fn scope(&mut self, locals: &[Local], body: &mut Expr) {
        for local in locals {
            self.record(Var::Local(*local), Fact::Unset);
        }
        self.expression(body);
    }

    fn lookup(&mut self, var: Var, otherwise: &mut Expr) -> Option<Expr> {
        let span = otherwise.span;
        match self.fact(var) {
            Fact::Set => {
                self.mention(var, Usage::Used);
                Some(Expr::get(var, span))
            }
            Fact::Unset => {
                self.expression(otherwise);
                Some(std::mem::replace(otherwise, Expr::nil(span)))
            }
            Fact::Unknown => {
                self.mention(var, Usage::Tested);
                if self.perhaps(|flow| flow.expression(otherwise)) {
                    self.record(var, Fact::Set);
                }
                None
            }
        }
    }

    fn set(&mut self, existing: &mut Vec<Var>, var: &mut Var, value: &mut Expr) {
        self.expression(value);
        existing.retain(|candidate| self.fact(*candidate) != Fact::Unset);
        if let Some(certain) = existing.iter().position(|candidate| self.fact(*candidate) == Fact::Set) {
            *var = existing[certain];
            existing.truncate(certain);
        }
        for candidate in existing.iter() {
            self.mention(*candidate, Usage::Tested);
        }
        self.mention(*var, Usage::Used);
        let fact = Fact::of(value);
        self.record(*var, if existing.is_empty() { fact } else { fact.or(self.fact(*var)) });
        if let (Var::Local(local), Kind::Apply(Op::Make(Shape::Cell), content)) = (*var, value.kind()) {
            self.record(Var::Cell(local), Fact::of(&content[0]));
        }
    }

    fn choice(&mut self, arms: &mut [(Expr, Expr)], otherwise: &mut Expr) {
        let mut ends = Vec::new();
        let Some(((condition, arm), rest)) = arms.split_first_mut() else { return self.expression(otherwise) };
        self.expression(condition);
        ends.extend(self.branch(arm));
        self.perhaps(|flow| {
            for (condition, arm) in rest {
                flow.expression(condition);
                ends.extend(flow.branch(arm));
            }
            ends.extend(flow.branch(otherwise));
        });
        self.merge(&ends);
    }

    /// Goes on from the ends of several branches, each given as what it changed.
    fn merge(&mut self, ends: &[HashMap<Var, Fact>]) {
        let mut merged = HashMap::<Var, (Fact, usize)>::default();
        for (var, fact) in ends.iter().flatten() {
            let (all, count) = merged.entry(*var).or_insert((*fact, 0));
            *all = all.or(*fact);
            *count += 1;
        }
        for (var, (fact, count)) in merged {
            self.record(var, if count == ends.len() { fact } else { fact.or(self.fact(var)) });
        }
        self.is_dead |= ends.is_empty();
    }

    /// Follows `expr` and comes back. Gives what it changed, unless control never gets to its end.
    fn branch(&mut self, expr: &mut Expr) -> Option<HashMap<Var, Fact>> {
        let mark = self.trail.len();
        let was_dead = self.is_dead;
        self.expression(expr);
        let mut changes = HashMap::default();
        for (var, before) in self.trail.drain(mark..).rev() {
            let after = self.facts.insert(var, before).unwrap_or(before);
            changes.entry(var).or_insert(after);
        }
        let never_ends = std::mem::replace(&mut self.is_dead, was_dead);
        if never_ends { None } else { Some(changes) }
    }

    /// Follows code that may be left at any of its steps, or not run at all. Tells whether it never gets to its end.
    fn perhaps(&mut self, follow: impl FnOnce(&mut Self)) -> bool {
        let mark = self.trail.len();
        let was_dead = self.is_dead;
        follow(self);
        for change in mark..self.trail.len() {
            let (var, before) = self.trail[change];
            self.facts.insert(var, self.fact(var).or(before));
        }
        std::mem::replace(&mut self.is_dead, was_dead)
    }

    /// Keeps only the facts that hold however much of `expr` has run.
    fn forget(&mut self, expr: &Expr) {
        expr.visit(&mut |kind| {
            if let Kind::Set(_, var, value) = kind {
                self.record(*var, self.fact(*var).or(Fact::of(value)));
            }
        });
    }

    fn fact(&self, var: Var) -> Fact {
        let initial = if self.is_untouched(var) { Fact::Unset } else { Fact::Unknown };
        self.facts.get(&var).copied().unwrap_or(initial)
    }

    fn is_untouched(&self, var: Var) -> bool {
        matches!(var, Var::Global(global) if self.globals.untouched.contains(&global))
    }

    fn record(&mut self, var: Var, fact: Fact) {
        let calls_may_set = matches!(var, Var::Global(_)) && !self.is_untouched(var);
        let fact = if calls_may_set { fact.or(Fact::Set) } else { fact };
        let before = self.fact(var);
        if fact != before {
            self.trail.push((var, before));
            self.facts.insert(var, fact);
        }
    }

    fn mention(&mut self, var: Var, usage: Usage) {
        if let Var::Local(local) = var {
            self.usage[local as usize] = self.usage[local as usize].max(usage);
        }
        if let Var::Local(local) | Var::Cell(local) = var {
            self.mentions[local as usize] += 1;
        }
    }
}

/// A part of `expr`, or the whole, that is evaluated exactly once and before all the rest.
fn first_evaluated(expr: &mut Expr) -> &mut Expr {
    let has_first_part = match expr.kind() {
        Kind::Set(..) | Kind::Let(..) => true,
        Kind::Apply(_, operands) => !operands.is_empty(),
        _ => false,
    };
    if !has_first_part {
        return expr;
    }
    match expr.kind_mut() {
        Kind::Set(_, _, value) | Kind::Let(_, value, _) => deeper(|| first_evaluated(value)),
        Kind::Apply(_, operands) => deeper(|| first_evaluated(&mut operands[0])),
        _ => unreachable!("nothing else has a first part"),
    }
}

/// Works out a signed or rounded literal, so that it can be part of an instruction.
fn fold(op: Op, operands: &[Expr]) -> Option<Literal> {
    match (op, operands.first()?.kind()) {
        (Op::Negate, Kind::Const(Literal::Int(number))) => number.checked_neg().map(Literal::Int),
        (Op::Negate, Kind::Const(Literal::Float(number))) => Some(Literal::Float(-number)),
        (Op::Round, Kind::Const(Literal::Float(number))) => Some(Literal::Float(round(*number))),
        _ => None,
    }
}
