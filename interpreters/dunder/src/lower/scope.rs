//! Scopes, and what closures keep of them.
//!
//! A variable that an inner function may read lives in a cell, which each run of its scope makes anew and the closure
//! captures. A parameter that is never assigned needs no cell: its value is captured.

use std::collections::{HashMap, HashSet};

use facit_language::Span;
use facit_runtime::front::{LoopScopes, Names};
use facit_runtime::ir::{Expr, Local, Name, Op, Shape, Var};

use super::Lowering;
use crate::syntax::{Body, Function, While};

/// What is known of a function that is being lowered, or of the top level.
pub(super) struct Frame {
    scopes: LoopScopes,
    names: Names,
    /// What it captures, as the function around it reaches that, and the place of each among its captures.
    captures: HashMap<Var, u32>,
}

impl Frame {
    fn new(body: &Body, outer: &Names) -> Self {
        let names = outer.inner();
        for name in &body.changed {
            names.add(name);
        }
        let mut scopes = LoopScopes::default();
        scopes.enter();
        Self { scopes, names, captures: HashMap::new() }
    }

    /// How this function reaches what the one around it reaches as `outer`.
    fn capture(&mut self, outer: Var) -> Var {
        let (holder, reach): (Var, fn(u32) -> Var) = match outer {
            Var::Global(_) => return outer,
            Var::Local(_) | Var::Captured(_) => (outer, Var::Captured),
            Var::Cell(local) => (Var::Local(local), Var::CapturedCell),
            Var::CapturedCell(capture) => (Var::Captured(capture), Var::CapturedCell),
        };
        let next = self.captures.len() as u32;
        reach(*self.captures.entry(holder).or_insert(next))
    }
}

impl Lowering {
    pub(crate) fn declare_globals<'a>(&mut self, names: impl IntoIterator<Item = &'a Name>) {
        for name in names {
            self.globals.get_or(name, || self.builder.global());
        }
    }

    pub(super) fn enter_top_level(&mut self, body: &Body) {
        self.declare_globals(&body.assigned);
        for name in &body.assigned {
            self.globals.names.add(name);
        }
        let mut frame = Frame::new(body, &self.globals.names);
        for (name, global) in self.globals.iter() {
            frame.scopes.declare(name, || *global);
        }
        self.frames.push(frame);
    }

    /// Lowers the `body` of a function. Gives it, and what its closure must capture.
    pub(super) fn in_function(
        &mut self,
        function: &Function,
        span: Span,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> (Expr, Vec<Var>) {
        let mut frame = Frame::new(&function.body, self.visible());
        let mut cells = Vec::new();
        for (local, name) in (1..).zip(&function.parameters) {
            let needs_cell = function.body.shared.contains(name) && function.body.changed.contains(name);
            if needs_cell {
                cells.push(new_cell(local, Expr::local(local, span)));
            }
            frame.scopes.hide(name, if needs_cell { Var::Cell(local) } else { Var::Local(local) });
            frame.names.add(name);
        }
        self.frames.push(frame);
        let body = Expr::after(cells, self.with_variables(&function.body.assigned, &function.body.shared, span, body));
        let mut captures: Vec<_> = self.frames.pop().into_iter().flat_map(|frame| frame.captures).collect();
        captures.sort_by_key(|(_, place)| *place);
        (body, captures.into_iter().map(|(holder, _)| holder).collect())
    }

    /// Lowers `body` in the scope of a loop.
    pub(super) fn in_scope(&mut self, parts: &While, span: Span, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        self.frame().scopes.enter();
        let body = self.with_variables(&parts.assigned, &parts.shared, span, body);
        self.frame().scopes.leave();
        body
    }

    fn with_variables(
        &mut self,
        assigned: &[Name],
        shared: &HashSet<Name>,
        span: Span,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let Frame { scopes, .. } = self.frames.last_mut().expect("the top level is a frame");
        let (locals, cells) = scopes.declare_locals(assigned, &mut self.builder, |name| shared.contains(name));
        let cells = cells.into_iter().map(|local| new_cell(local, Expr::unset(span))).collect();
        Expr::scope(locals, Expr::after(cells, body(self)))
    }

    /// Reads `name`, or evaluates `unset` if no scope holds it.
    pub(super) fn read(&mut self, name: &Name, unset: Expr) -> Expr {
        let innermost = self.frames.len() - 1;
        let mut places = Vec::new();
        for owner in (0..=innermost).rev() {
            let (mut own, is_certain) = self.frames[owner].scopes.places(name);
            if owner != innermost {
                // A closure outlives loops, so here several of the places may be set.
                own.reverse();
            }
            let inner = &mut self.frames[owner + 1..];
            places
                .extend(own.into_iter().map(|place| inner.iter_mut().fold(place, |place, frame| frame.capture(place))));
            if let Some(certain) = places.pop_if(|_| is_certain) {
                return Expr::lookup(&places, Expr::get(certain, unset.span));
            }
        }
        Expr::lookup(&places, unset)
    }

    pub(super) fn assign(&mut self, name: &Name, value: Expr) -> Expr {
        self.frame().scopes.assign(name, value)
    }

    /// The names to suggest here.
    pub(super) fn visible(&self) -> &Names {
        self.frames.last().map_or(&self.globals.names, |frame| &frame.names)
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the top level is a frame")
    }
}

fn new_cell(local: Local, content: Expr) -> Expr {
    let span = content.span;
    Expr::set(Var::Local(local), Expr::apply(Op::Make(Shape::Cell), [content], span))
}
