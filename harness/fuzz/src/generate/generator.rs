//! What is known while one program grows, and the random choices that all parts of it make.

use std::borrow::Cow;

use fastrand::Rng;

use super::place::Place;
use crate::grammar::Dialect;
use crate::program::{Kind, Node, Type};
use crate::template::Template;

pub(super) struct Generator {
    pub(super) dialect: &'static Dialect,
    /// About how many statements the main block has.
    pub(super) size: usize,
    pub(super) rng: Rng,
    /// A bit for each rule that this program does without. The others then meet more often.
    pub(super) muted_rules: u64,
    /// Those that are certain to be set, the outermost first.
    pub(super) variables: Vec<Variable>,
    pub(super) functions: Vec<Function>,
    /// The definitions that the rules used so far need.
    pub(super) helpers: Vec<&'static Template>,
    /// About how many statements will run, of those generated so far.
    pub(super) cost: u32,
}

pub(super) struct Variable {
    pub(super) ty: Type,
    pub(super) name: Cow<'static, str>,
    pub(super) is_assignable: bool,
}

#[derive(Clone)]
pub(super) struct Function {
    pub(super) name: &'static str,
    pub(super) parameters: Vec<Type>,
    pub(super) result: Type,
    pub(super) is_recursive: bool,
    /// About how many statements one call runs.
    pub(super) cost: u32,
}

impl Generator {
    pub(super) fn new(dialect: &'static Dialect, size: usize, mut rng: Rng) -> Self {
        // One bit in eight is set.
        let muted_rules = rng.u64(..) & rng.u64(..) & rng.u64(..);
        Self {
            dialect,
            size,
            rng,
            muted_rules,
            variables: Vec::new(),
            functions: Vec::new(),
            helpers: Vec::new(),
            cost: 0,
        }
    }

    /// Integers most often.
    pub(super) fn any_type(&mut self, place: Place) -> Type {
        let types = self.dialect.table.types;
        let position = self.rng.usize(..types.len() * 3 / 2);
        match types.get(position).map(|syntax| syntax.ty) {
            Some(Type::Object | Type::Function) if place.is_leaf => Type::Text,
            Some(ty) => ty,
            None => Type::Int,
        }
    }

    pub(super) fn choose<'a, Item>(&mut self, items: &'a [Item]) -> &'a Item {
        &items[self.rng.usize(..items.len())]
    }

    pub(super) fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }
}

impl Variable {
    pub(super) fn read(&self) -> Node {
        Node::leaf(Kind::Variable(self.ty), self.name.clone())
    }
}
