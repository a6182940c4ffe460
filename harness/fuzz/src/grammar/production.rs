//! A rule as the generator uses it: its holes are matched with its slots, and its templates parsed.

use super::rule::{Associativity, Guard, Rule};
use super::slot::Slot;
use crate::program::{Precedence, Type};
use crate::template::{Brackets, Hole, Template};

pub(crate) struct Production {
    /// `None` for statements.
    pub(crate) result: Option<Type>,
    pub(crate) precedence: Precedence,
    /// A template for each statement. An expression has just one.
    pub(crate) lines: Vec<Template>,
    pub(crate) slots: Vec<ParsedSlot>,
    pub(crate) guard: Guard,
    /// A definition that the program then needs.
    pub(crate) helper: Option<Template>,
}

pub(crate) struct ParsedSlot {
    pub(crate) slot: Slot,
    /// If it is a block, the statements that it starts with.
    pub(crate) first: Vec<Template>,
    /// Those that it ends with.
    pub(crate) last: Vec<Template>,
}

impl Production {
    /// Fails if a hole has no slot, or a slot no hole.
    pub(super) fn new(rule: &Rule) -> Result<Self, String> {
        let named: Vec<(Hole, Slot)> = rule.slots.into_iter().flatten().collect();
        let holes = holes_of(&named, rule.associativity);
        let lines = Template::parse_lines(rule.template, &holes)?;
        if lines.is_empty() || (rule.result.is_some() && lines.len() > 1) {
            return Err(format!("a value needs one line, and a statement at least one, in {:?}", rule.template));
        }
        let mut slots = Vec::new();
        for (position, &(_, slot)) in named.iter().enumerate() {
            slots.push(ParsedSlot::new(slot, &holes[..position])?);
        }
        let in_blocks = slots.iter().flat_map(|slot| slot.first.iter().chain(&slot.last));
        check_all_used(&holes, lines.iter().chain(in_blocks), rule.template)?;
        let helper = match rule.helper {
            Some(definition) => Some(Template::parse(definition, &[])?),
            None => None,
        };
        Ok(Self { result: rule.result, precedence: rule.precedence, lines, slots, guard: rule.guard, helper })
    }
}

impl ParsedSlot {
    fn new(slot: Slot, earlier: &[Hole]) -> Result<Self, String> {
        let (Slot::Block { first, last } | Slot::LoopBody { first, last }) = slot else {
            return Ok(Self { slot, first: Vec::new(), last: Vec::new() });
        };
        let first = Template::parse_lines(first, earlier)?;
        let last = Template::parse_lines(last, earlier)?;
        Ok(Self { slot, first, last })
    }
}

/// Fails if a hole that is not optional is in none of `templates`, as is the second of two with the same name.
pub(super) fn check_all_used<'a>(
    holes: &[Hole],
    templates: impl IntoIterator<Item = &'a Template>,
    source: &str,
) -> Result<(), String> {
    let used: Vec<usize> = templates.into_iter().flat_map(Template::holes).collect();
    for (position, hole) in holes.iter().enumerate() {
        if !hole.is_optional && !used.contains(&position) {
            return Err(format!("the slot `{}` has no hole in {source:?}", hole.name));
        }
    }
    Ok(())
}

fn holes_of(slots: &[(Hole, Slot)], associativity: Option<Associativity>) -> Vec<Hole> {
    let mut holes = Vec::new();
    for &(hole, slot) in slots {
        holes.push(Hole { is_block: slot.is_block(), ..hole });
    }
    let mut operands = holes.iter_mut().filter(|hole| hole.brackets == Brackets::IfLooser);
    let must_be_tighter: Vec<&mut Hole> = match associativity {
        Some(Associativity::Left) => Vec::from_iter(operands.next_back()),
        Some(Associativity::Right) => Vec::from_iter(operands.next()),
        Some(Associativity::Neither) => operands.collect(),
        None => Vec::new(),
    };
    for hole in must_be_tighter {
        hole.brackets = Brackets::UnlessTighter;
    }
    holes
}
