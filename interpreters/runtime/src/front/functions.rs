//! Functions that are called by name, and known before the program runs.

use std::rc::Rc;

use super::names::Table;
use crate::ir::{Builder, FunctionId, Name};

/// A function that can be called, with its definition in the language's own syntax.
pub struct Callee<D> {
    /// What a call refers to it by.
    pub id: FunctionId,
    /// How it is written.
    pub definition: Rc<D>,
}

impl<D> Clone for Callee<D> {
    fn clone(&self) -> Self {
        Self { id: self.id, definition: self.definition.clone() }
    }
}

/// Declares a function for the last definition of each name, which is the one that holds, and enters it in the empty
/// `table`. Gives those functions, last first, for the caller to lower and define.
pub fn declare_functions<D>(
    table: &mut Table<Callee<D>>,
    builder: &mut Builder,
    definitions: &[Rc<D>],
    name_of: fn(&D) -> &Name,
) -> Vec<Callee<D>> {
    let mut declared = Vec::new();
    for definition in definitions.iter().rev() {
        let name = name_of(definition);
        if table.get(name).is_none() {
            let callee = Callee { id: builder.declare(), definition: definition.clone() };
            table.insert(name, callee.clone());
            declared.push(callee);
        }
    }
    declared
}
