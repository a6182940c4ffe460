//! The built-ins that several languages share. Each takes one value and gives nil.

use crate::ir::Builtin;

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
