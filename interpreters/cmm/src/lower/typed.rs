//! Lowered expressions with their types, and what becomes of one whose type is wrong.

use facit_language::{ErrorKind, Span};
use facit_runtime::ir::{Expr, Op};

use crate::syntax::Type;

/// An expression and its type.
pub(super) struct Typed {
    pub(super) expr: Expr,
    pub(super) of: Type,
}

impl Typed {
    /// Evaluates `operands`, and raises a `type` error.
    pub(super) fn refused(operands: impl IntoIterator<Item = Self>, message: String, span: Span) -> Self {
        Self::failing(operands, Expr::fail(ErrorKind::Type, message, span))
    }

    /// Evaluates `operands`, and then `failure`.
    pub(super) fn failing(operands: impl IntoIterator<Item = Self>, failure: Expr) -> Self {
        Self { expr: Expr::after(Self::plain(operands), failure), of: Type::Void }
    }

    pub(super) fn plain(values: impl IntoIterator<Item = Self>) -> Vec<Expr> {
        values.into_iter().map(|value| value.expr).collect()
    }

    /// The value for a slot of the type `wanted`, which `what` names.
    pub(super) fn into_slot(self, wanted: Type, what: impl FnOnce() -> String) -> Expr {
        let found = self.of;
        let span = self.expr.span;
        if found == wanted { self.expr } else { Self::refused([self], mismatch(&what(), wanted, found), span).expr }
    }

    /// The value for an element of the type `wanted`.
    pub(super) fn into_element(self, wanted: Type) -> Expr {
        self.into_slot(wanted, || "an element of this array".into())
    }
}

pub(super) fn mismatch(what: &str, wanted: Type, found: Type) -> String {
    format!("{what} must be {wanted}, but this is {found}")
}

pub(super) fn boolean(expr: Expr) -> Typed {
    Typed { expr, of: Type::BOOL }
}

/// A float, as it is once it has been made.
pub(super) fn rounded(float: Expr) -> Typed {
    let span = float.span;
    Typed { expr: Expr::apply(Op::Round, [float], span), of: Type::FLOAT }
}
