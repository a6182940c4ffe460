//! A table as the generator uses it: checked, parsed, and with its rules sorted by what they give.

use std::iter::repeat_n;

use super::production::{Production, check_all_used};
use super::rule::Rule;
use super::slot::Words;
use super::table::{Table, TypeSyntax};
use crate::program::{Layout, Type};
use crate::template::{Brackets, Hole, Template};

// Each list has the holes in the order of the node's parts.
const FILE: &[Hole] = &[Hole::block("main"), Hole::block("definitions")];
const PRINT: &[Hole] = &[Hole::plain("value")];
const DECLARATION: &[Hole] = &[Hole::plain("name"), Hole::plain("value"), TYPE];
const FUNCTION: &[Hole] = &[Hole::plain("name"), Hole::plain("parameters"), Hole::block("body"), TYPE];
const RECURSIVE_ENDING: &[Hole] = &[Hole::plain("base_case"), Hole::plain("recursion")];
/// Only languages that declare types use it.
const TYPE: Hole = Hole::optional("type");

pub(crate) struct Dialect {
    pub(crate) table: &'static Table,
    pub(crate) files: Vec<Template>,
    pub(crate) print: Template,
    pub(crate) declaration: Template,
    pub(crate) functions: Vec<(Template, Layout)>,
    pub(crate) endings: Vec<Production>,
    pub(crate) recursive_ending: Vec<Template>,
    pub(crate) prelude: Vec<Production>,
    pub(crate) rules: Vec<Production>,
    pub(crate) faults: Vec<Production>,
    pub(crate) universal: Universal,
    /// The positions in `rules` of the statements, each as many times as its weight says.
    statement_pool: Vec<usize>,
    /// The same for each type.
    value_pools: Vec<Vec<usize>>,
}

/// What the generator writes without a rule, because no language writes it in another way.
pub(crate) struct Universal {
    pub(crate) negation: Template,
    pub(crate) sum: Template,
    pub(crate) call: Template,
    pub(crate) hash_entry: Template,
}

impl Dialect {
    /// Fails at the first mistake in `table`.
    pub(crate) fn new(table: &'static Table) -> Result<Self, String> {
        let mut files = Vec::new();
        for file in table.files {
            files.push(parse_checked(file, FILE)?);
        }
        let mut functions = Vec::new();
        for function in table.functions {
            functions.push((parse_checked(function.template, FUNCTION)?, function.layout));
        }
        let recursive_ending = Template::parse_lines(table.recursive_ending, RECURSIVE_ENDING)?;
        check_all_used(RECURSIVE_ENDING, &recursive_ending, table.recursive_ending)?;
        let mut dialect = Self {
            table,
            files,
            print: parse_checked(table.print, PRINT)?,
            declaration: parse_checked(table.declaration, DECLARATION)?,
            functions,
            endings: productions(table.endings)?,
            recursive_ending,
            prelude: productions(table.prelude)?,
            rules: Vec::new(),
            faults: productions(table.faults)?,
            universal: Universal::new()?,
            statement_pool: Vec::new(),
            value_pools: vec![Vec::new(); Type::Any as usize + 1],
        };
        for rule in table.rules.iter().copied().flatten() {
            dialect.add(rule)?;
        }
        Ok(dialect)
    }

    /// The positions in `rules` to draw from, for a value of the type `result` or for a statement.
    pub(crate) fn pool(&self, result: Option<Type>) -> &[usize] {
        match result {
            Some(ty) => &self.value_pools[ty as usize],
            None => &self.statement_pool,
        }
    }

    pub(crate) fn has_type(&self, ty: Type) -> bool {
        self.syntax(ty).is_some()
    }

    /// `None` where types are not declared.
    pub(crate) fn type_name(&self, ty: Type) -> Option<&'static str> {
        self.syntax(ty)?.name
    }

    /// Those that the table lists.
    pub(crate) fn literals(&self, ty: Type) -> Words {
        self.syntax(ty).map_or(&[], |syntax| syntax.literals)
    }

    /// The literals that shrinking tries in place of an expression.
    pub(crate) fn simplest_literals(&self, ty: Type) -> Words {
        match ty {
            Type::Float => &["0.0", "0.5"],
            Type::Text => &["\"\"", "\"a\""],
            Type::Int | Type::Any => &["0", "1", "2"],
            _ => {
                let literals = self.literals(ty);
                &literals[..literals.len().min(2)]
            }
        }
    }

    fn syntax(&self, ty: Type) -> Option<&'static TypeSyntax> {
        self.table.types.iter().find(|syntax| syntax.ty == ty)
    }

    fn add(&mut self, rule: &Rule) -> Result<(), String> {
        let copies = repeat_n(self.rules.len(), rule.weight);
        match rule.result {
            None => self.statement_pool.extend(copies),
            Some(Type::T) => {
                for syntax in self.table.types {
                    self.value_pools[syntax.ty as usize].extend(copies.clone());
                }
            }
            Some(ty) => self.value_pools[ty as usize].extend(copies),
        }
        self.rules.push(Production::new(rule)?);
        Ok(())
    }
}

impl Universal {
    fn new() -> Result<Self, String> {
        let summands = [Hole::operand("left", Brackets::IfLooser), Hole::operand("right", Brackets::UnlessTighter)];
        Ok(Self {
            negation: parse_checked("-{number}", &[Hole::operand("number", Brackets::IfLooser)])?,
            sum: parse_checked("{left} + {right}", &summands)?,
            call: parse_checked("{name}({arguments})", &[Hole::plain("name"), Hole::plain("arguments")])?,
            hash_entry: parse_checked("{key}: {value}", &[Hole::plain("key"), Hole::plain("value")])?,
        })
    }
}

fn productions(rules: &[Rule]) -> Result<Vec<Production>, String> {
    rules.iter().map(Production::new).collect()
}

fn parse_checked(source: &'static str, holes: &[Hole]) -> Result<Template, String> {
    let template = Template::parse(source, holes)?;
    check_all_used(holes, [&template], source)?;
    Ok(template)
}
