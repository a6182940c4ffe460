//! What is known of a lowered expression's type, and the check that makes up for the rest.

use facit_runtime::builtins::require;
use facit_runtime::ir::{Arithmetic, Builder, Expr, Literal, Op};

use crate::rules::FIT;
use crate::syntax::Type;

/// An expression, and what is certain of its value if it gives one.
pub(super) struct Typed {
    pub(super) expr: Expr,
    pub(super) known: Option<Type>,
    /// Whether it may be `inget` instead of the known type.
    pub(super) may_be_blank: bool,
}

impl Typed {
    pub(super) fn exactly(expr: Expr, known: Type) -> Self {
        Self { expr, known: Some(known), may_be_blank: false }
    }

    pub(super) fn unknown(expr: Expr) -> Self {
        Self { expr, known: None, may_be_blank: false }
    }

    /// Whether fitting it to `wanted` cannot fail.
    pub(super) fn surely_fits(&self, wanted: Type) -> bool {
        !self.may_be_blank && (self.known == Some(wanted) || (self.known, wanted) == (Some(Type::Tal), Type::Flyt))
    }

    /// The value as `wanted`. `what` names the place that wants it.
    pub(super) fn fit(self, wanted: Type, builder: &mut Builder, what: impl FnOnce() -> String) -> Expr {
        let span = self.expr.span;
        match self.surely_fits(wanted) {
            true if self.known == Some(wanted) => self.expr,
            // Multiplying by 1.0 widens a `Tal`, and is faster than a built-in.
            true => {
                let one = Expr::constant(Literal::Float(1.0), span);
                Expr::apply(Op::Arithmetic(Arithmetic::Multiply), [self.expr, one], span)
            }
            false if wanted == Type::Flyt => {
                let details = vec![Expr::int(wanted as i64, span), Expr::text(&what(), span)];
                builder.guard(self.expr, wanted.class(), &FIT, details)
            }
            false => require(builder, self.expr, wanted.class(), &format!("{} must be {}", what(), wanted.described())),
        }
    }
}
