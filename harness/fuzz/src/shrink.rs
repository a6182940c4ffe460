//! Making a program smaller for as long as it differs in the same way.
//!
//! Starting a command costs far more than anything else, so the reference engine sees each candidate first, and turns
//! down those that are no programs, never end, or stop with a new error.

use std::collections::HashSet;
use std::time::Instant;

use facit_suite::error::Result;

use super::difference::{Difference, Fault};
use super::grammar::Dialect;
use super::oracle::Oracle;
use super::program::{Kind, Node, Type};
use super::render::Text;

/// How many runs of the implementations one program gets.
const RUNS: usize = 1500;
/// How many of them a run counts for that meets the time limit.
const TIMEOUT_RUNS: usize = 100;

pub(super) struct Shrinker<'a> {
    oracle: &'a Oracle,
    dialect: &'static Dialect,
    deadline: Option<Instant>,
    runs_left: usize,
    tried: HashSet<Text>,
    program: Node,
    size: Size,
    difference: Difference,
}

/// Compared field by field. Every step lowers it, so shrinking ends.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    statements: usize,
    variable_reads: usize,
    /// Those that write text of their own.
    nodes: usize,
    length: usize,
    source: String,
}

impl<'a> Shrinker<'a> {
    pub(super) fn new(oracle: &'a Oracle, dialect: &'static Dialect, program: Node, difference: Difference) -> Self {
        let size = Size::of(&program, &program.render());
        Self { oracle, dialect, deadline: None, runs_left: RUNS, tried: HashSet::new(), program, size, difference }
    }

    pub(super) fn shrink(mut self, deadline: Option<Instant>) -> Result<(Node, Difference)> {
        self.deadline = deadline;
        loop {
            let before = self.size.clone();
            self.everywhere(Self::thin_out)?;
            self.everywhere(Self::isolate)?;
            self.everywhere(Self::simplify)?;
            if self.size == before {
                return Ok((self.program, self.difference));
            }
        }
    }

    /// Takes `step` at each node, again for as long as it helps.
    fn everywhere(&mut self, step: fn(&mut Self, usize, &Node) -> Result<bool>) -> Result<()> {
        let mut position = 1;
        while self.may_go_on() {
            let Some(node) = self.program.walk().nth(position).cloned() else { break };
            let has_helped = step(self, position, &node)?;
            if !has_helped {
                position += 1;
            }
        }
        Ok(())
    }

    fn may_go_on(&self) -> bool {
        self.runs_left > 0 && self.deadline.is_none_or(|deadline| Instant::now() < deadline)
    }

    /// Removes halves of a sequence, then quarters and so on. It starts from the end, on which nothing depends.
    fn thin_out(&mut self, position: usize, node: &Node) -> Result<bool> {
        if !node.is_block() && node.kind != Kind::Items {
            return Ok(false);
        }
        let mut length = node.parts.len();
        let mut chunk = length;
        while chunk > 0 {
            let mut end = length;
            while end > 0 {
                let start = end.saturating_sub(chunk);
                let candidate = self.program.edited(position, |node| {
                    node.parts.drain(start..end);
                });
                if self.accept(candidate)? {
                    length -= end - start;
                }
                end = start;
            }
            chunk = if chunk == 1 { 0 } else { chunk.min(length).div_ceil(2) };
        }
        Ok(false)
    }

    /// Tries a program that prints nothing but one constant expression.
    fn isolate(&mut self, _: usize, node: &Node) -> Result<bool> {
        if node.is_constant() {
            return Ok(false);
        }
        let mut programs = Vec::new();
        for operand in operands(node) {
            if operand.is_constant() && !operand.parts.is_empty() {
                programs.push(self.only_printing(operand));
            }
        }
        self.accept_any(programs)
    }

    fn print(&self, value: &Node) -> Node {
        Node::statement(&self.dialect.print, vec![value.clone()])
    }

    fn only_printing(&self, value: &Node) -> Node {
        self.program.edited(0, |program| {
            if let [main, definitions] = &mut program.parts[..] {
                main.parts = vec![self.print(value)];
                definitions.parts.clear();
            }
        })
    }

    fn simplify(&mut self, position: usize, node: &Node) -> Result<bool> {
        let replacements = match (node.kind, node.ty()) {
            (Kind::Block(_), _) => self.flatter_blocks(node),
            (_, Some(ty)) => self.simpler_values(node, ty),
            _ => return self.accept_any(self.without_parameters(node)),
        };
        let original = self.program.clone();
        self.accept_any(replacements.into_iter().map(|new| original.edited(position, |node| *node = new)))
    }

    /// `block`, with one statement replaced by what one of its blocks holds, or by a print of one of its values.
    fn flatter_blocks(&self, block: &Node) -> Vec<Node> {
        let mut flatter = Vec::new();
        for (position, statement) in block.parts.iter().enumerate() {
            let bodies = statement.parts.iter().filter(|part| part.is_block()).map(|body| body.parts.clone());
            let prints = operands(statement).into_iter().map(|value| vec![self.print(value)]);
            for replacement in bodies.chain(prints) {
                let mut copy = block.clone();
                copy.parts.splice(position..=position, replacement);
                flatter.push(copy);
            }
        }
        flatter
    }

    /// Its operands; for a variable, constants that it may have come from; and the simplest literals.
    fn simpler_values(&self, value: &Node, ty: Type) -> Vec<Node> {
        let mut literals = self.dialect.simplest_literals(ty).iter().map(|&text| Node::leaf(Kind::Literal(ty), text));
        let mut simpler = Vec::new();
        simpler.extend(literals.next());
        for operand in operands(value) {
            simpler.push(operand.clone());
            simpler.extend(operands(operand).into_iter().cloned());
        }
        simpler.extend(literals);
        if value.kind == Kind::Variable(ty) {
            simpler.extend(self.constants(ty).take(4).cloned());
        }
        simpler
    }

    /// The program's constant expressions of the type `ty` that are not part of a larger one.
    fn constants(&self, ty: Type) -> impl Iterator<Item = &Node> {
        self.program
            .walk()
            .filter(|node| !node.is_constant())
            .flat_map(operands)
            .filter(move |operand| operand.is_constant() && (ty == Type::Any || operand.ty() == Some(ty)))
    }

    /// If `node` defines a function, the program without each of its parameters and the arguments for it.
    fn without_parameters(&self, node: &Node) -> Vec<Node> {
        let Some((name, count)) = signature(node) else { return Vec::new() };
        let mut programs = Vec::new();
        for position in 0..count {
            let mut program = self.program.clone();
            program.edit_all(&mut |node| {
                if signature(node) == Some((name, count)) {
                    node.parts[1].parts.remove(position);
                }
            });
            programs.push(program);
        }
        programs
    }

    fn accept_any(&mut self, candidates: impl IntoIterator<Item = Node>) -> Result<bool> {
        for candidate in candidates {
            if self.accept(candidate)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn accept(&mut self, candidate: Node) -> Result<bool> {
        let text = candidate.render();
        let size = Size::of(&candidate, &text);
        if size >= self.size || !self.may_go_on() || !self.tried.insert(text.clone()) {
            return Ok(false);
        }
        let Some(difference) = self.test(&text)? else { return Ok(false) };
        self.program = candidate;
        self.size = size;
        self.difference = difference;
        Ok(true)
    }

    fn test(&mut self, text: &Text) -> Result<Option<Difference>> {
        let Some(reference) = self.oracle.reference(text) else { return Ok(None) };
        let error = reference.kind().map(|kind| kind.name());
        if !self.can_show_fault(error) {
            return Ok(None);
        }
        let difference = self.oracle.compare(text, reference)?;
        let timed_out = difference.as_ref().is_some_and(|difference| difference.symptom.fault == Fault::Timeout);
        let runs = if timed_out { TIMEOUT_RUNS } else { 1 };
        self.runs_left = self.runs_left.saturating_sub(runs);
        Ok(difference.filter(|difference| difference.symptom == self.difference.symptom))
    }

    /// Whether a program that should end with `error` can still show the same fault.
    fn can_show_fault(&self, error: Option<&str>) -> bool {
        let ends_alike = error == self.difference.case.error.as_deref();
        match self.difference.symptom.fault {
            Fault::Crash => true,
            Fault::MissedError => ends_alike,
            _ => ends_alike || error.is_none(),
        }
    }
}

impl Size {
    fn of(program: &Node, text: &Text) -> Self {
        let count = |counts: fn(&Node) -> bool| program.walk().filter(|node| counts(node)).count();
        Self {
            statements: count(|node| node.kind == Kind::Statement),
            variable_reads: count(|node| matches!(node.kind, Kind::Variable(_))),
            nodes: count(|node| node.template.is_some() || !node.text.is_empty()),
            length: text.source.len(),
            source: text.source.clone(),
        }
    }
}

/// The expressions right below `node`, those in its lists too.
fn operands(node: &Node) -> Vec<&Node> {
    let mut operands = Vec::new();
    for part in &node.parts {
        if part.kind == Kind::Items {
            operands.extend(&part.parts);
        } else {
            operands.push(part);
        }
    }
    operands.retain(|operand| operand.ty().is_some());
    operands
}

/// The name and the length of the list, if `node` is a definition or a call.
fn signature(node: &Node) -> Option<(&str, usize)> {
    match &node.parts[..] {
        [name, list, ..] if name.kind == Kind::Word && list.kind == Kind::Items => Some((&name.text, list.parts.len())),
        _ => None,
    }
}
