//! Making a program smaller for as long as it differs in the same way.
//!
//! Starting a command costs far more than anything else, so the reference engine sees each candidate first, and turns
//! down those that are no programs, never end, or stop with a new error.

use std::collections::HashSet;
use std::time::Instant;

use super::grammar::Dialect;
use super::oracle::{Difference, Fault, Oracle};
use super::program::{Kind, Node, Type};
use super::render::Text;
use crate::error::Result;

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

/// Statements, reads of variables, other nodes, then the source. Every step lowers it, so shrinking ends.
type Size = (usize, usize, usize, usize, String);

impl<'a> Shrinker<'a> {
    pub(super) fn new(oracle: &'a Oracle, dialect: &'static Dialect, program: Node, difference: Difference) -> Self {
        let size = size(&program, &program.render());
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
        while let Some(node) = self.node(position).filter(|_| self.may_go_on()) {
            position += usize::from(!step(self, position, &node)?);
        }
        Ok(())
    }

    fn node(&self, position: usize) -> Option<Node> {
        self.program.walk().nth(position).cloned()
    }

    fn may_go_on(&self) -> bool {
        self.runs_left > 0 && self.deadline.is_none_or(|deadline| Instant::now() < deadline)
    }

    /// Removes halves of a sequence, then quarters and so on. It starts from the end, on which nothing depends.
    fn thin_out(&mut self, position: usize, node: &Node) -> Result<bool> {
        let mut length = if node.is_block() || node.kind == Kind::Items { node.parts.len() } else { 0 };
        let mut chunk = length;
        while chunk > 0 {
            let mut end = length;
            while end > 0 {
                let start = end.saturating_sub(chunk);
                if self.accept(self.program.edited(position, |node| drop(node.parts.drain(start..end))))? {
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
        let constants = operands(node).into_iter().filter(|it| !node.is_constant() && it.is_constant());
        let programs: Vec<_> = constants.filter(|it| !it.parts.is_empty()).map(|it| self.only_printing(it)).collect();
        self.accept_any(programs)
    }

    fn only_printing(&self, value: &Node) -> Node {
        self.program.edited(0, |program| {
            program.parts[0].parts = vec![Node::statement(self.dialect.print, vec![value.clone()])];
            program.parts[1].parts.clear();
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
            let print = |value: &Node| vec![Node::statement(self.dialect.print, vec![value.clone()])];
            let replacements = bodies.chain(operands(statement).into_iter().map(print));
            flatter
                .extend(replacements.map(|new| block.edited(0, |it| drop(it.parts.splice(position..=position, new)))));
        }
        flatter
    }

    /// Its operands; for a variable or a call, constants that it may have come from; and the simplest literals.
    fn simpler_values(&self, value: &Node, ty: Type) -> Vec<Node> {
        let literals = self.dialect.simplest(ty).iter().map(|&text| Node::leaf(Kind::Literal(ty), text));
        let statements = self.program.walk().filter(|node| !node.is_constant() && value.kind == Kind::Variable(ty));
        let sources =
            statements.flat_map(operands).filter(|it| it.is_constant() && (ty == Type::Any || it.ty() == Some(ty)));
        let inner = operands(value).into_iter().flat_map(|operand| [vec![operand], operands(operand)].concat());
        let (first, rest) = (literals.clone().take(1), literals.skip(1));
        first.chain(inner.cloned()).chain(rest).chain(sources.take(4).cloned()).collect()
    }

    /// If `node` defines a function, the program without each of its parameters and the arguments for it.
    fn without_parameters(&self, node: &Node) -> Vec<Node> {
        let Some((name, count)) = signature(node) else { return Vec::new() };
        let without = |position| {
            let mut program = self.program.clone();
            program.edit_all(&mut |node| {
                if signature(node) == Some((name, count)) {
                    node.parts[1].parts.remove(position);
                }
            });
            program
        };
        (0..count).map(without).collect()
    }

    fn accept_any(&mut self, candidates: impl IntoIterator<Item = Node>) -> Result<bool> {
        candidates.into_iter().map(|it| self.accept(it)).find(|accepted| *accepted != Ok(false)).unwrap_or(Ok(false))
    }

    fn accept(&mut self, candidate: Node) -> Result<bool> {
        let text = candidate.render();
        let size = size(&candidate, &text);
        if size >= self.size || !self.may_go_on() || !self.tried.insert(text.clone()) {
            return Ok(false);
        }
        let Some(difference) = self.test(&text)? else { return Ok(false) };
        (self.program, self.size, self.difference) = (candidate, size, difference);
        Ok(true)
    }

    fn test(&mut self, text: &Text) -> Result<Option<Difference>> {
        let Some(reference) = self.oracle.reference(text) else { return Ok(None) };
        let (error, wanted) = (reference.kind().map(|kind| kind.name()), self.difference.symptom.fault);
        let ends_alike = error == self.difference.case.error.as_deref();
        if !(ends_alike || wanted == Fault::Crash || (error.is_none() && wanted != Fault::MissedError)) {
            return Ok(None);
        }
        let difference = self.oracle.compare(text, reference)?;
        let timed_out = difference.as_ref().is_some_and(|it| it.symptom.fault == Fault::Timeout);
        self.runs_left = self.runs_left.saturating_sub(if timed_out { TIMEOUT_RUNS } else { 1 });
        Ok(difference.filter(|it| it.symptom == self.difference.symptom))
    }
}

fn size(program: &Node, text: &Text) -> Size {
    let count = |counts: fn(&Node) -> bool| program.walk().filter(|node| counts(node)).count();
    let statements = count(|node| node.kind == Kind::Statement);
    let variables = count(|node| matches!(node.kind, Kind::Variable(_)));
    (statements, variables, count(|node| !node.text.is_empty()), text.source.len(), text.source.clone())
}

/// The expressions right below `node`, those in its lists too.
fn operands(node: &Node) -> Vec<&Node> {
    let parts =
        node.parts.iter().flat_map(|it| if it.kind == Kind::Items { &it.parts } else { std::slice::from_ref(it) });
    parts.filter(|part| part.ty().is_some()).collect()
}

/// The name and the length of the list, if `node` is a definition or a call.
fn signature(node: &Node) -> Option<(&str, usize)> {
    match &node.parts[..] {
        [name, list, ..] if name.kind == Kind::Word && list.kind == Kind::Items => Some((&name.text, list.parts.len())),
        _ => None,
    }
}
