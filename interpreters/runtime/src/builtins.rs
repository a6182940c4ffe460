//! The built-ins that several languages share. Those that print take one value and give nil.

use crate::ir::{Builder, Expr};
use crate::{Builtin, Class};

/// Prints the value's text.
pub static PRINT: Builtin = Builtin { name: "print", run: |machine, arguments| machine.print_value(arguments[0]) };

/// Prints the value's text and a line feed.
pub static PRINT_LINE: Builtin =
    Builtin { name: "print_line", run: |machine, arguments| machine.print_line(arguments[0]) };

/// Prints as [`Machine::print_flat`](crate::Machine::print_flat) does.
pub static PRINT_FLAT: Builtin =
    Builtin { name: "print_flat", run: |machine, arguments| machine.print_flat(arguments[0]) };

/// Shows the value of a session's entry.
pub static ECHO: Builtin = Builtin {
    name: "echo",
    run: |machine, arguments| {
        machine.print("=> ");
        machine.print_line(arguments[0])
    },
};

/// Gives `value` if it is of `class`. Otherwise it is a `type` error, which says `wanted` and what came instead.
pub fn require(builder: &mut Builder, value: Expr, class: Class, wanted: &str) -> Expr {
    static REFUSE: Builtin = Builtin {
        name: "refuse",
        run: |machine, arguments| Err(machine.wrong_type(&machine.string(arguments[1]), arguments[0])),
    };
    let span = value.span;
    builder.bind(value, |_, value| {
        let refusal = Expr::builtin(&REFUSE, vec![value(), Expr::text(wanted, span)], span);
        Expr::block(vec![Expr::choose(value().is(class), Expr::nil(span), refusal), value()], span)
    })
}
