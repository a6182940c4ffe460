//! The built-ins that work on text, and on the player's terminal.

use std::time::Duration;

use facit_language::{Diagnostic, ErrorKind};
use facit_runtime::front::integer;
use facit_runtime::{Builtin, Class, Value};

/// `value`: its text.
pub(crate) static STR: Builtin = Builtin { name: "str", run: |machine, arguments| machine.text_of(arguments[0]) };

/// With or without a `prompt`: a line of input.
pub(crate) static READ: Builtin = Builtin {
    name: "read",
    run: |machine, arguments| {
        if let [prompt] = arguments {
            machine.print_flat(*prompt)?;
        }
        let line = machine.read_line()?;
        machine.new_text(line)
    },
};

/// `seconds`
pub(crate) static WAIT: Builtin = Builtin {
    name: "wait",
    run: |machine, arguments| {
        machine.require(arguments[0], Class::INTEGER, "`wait` needs an integer")?;
        let negative = |_| Diagnostic::new(ErrorKind::Type, "`wait` cannot pause for a negative number of seconds");
        let seconds = u64::try_from(machine.clamped(arguments[0])).map_err(negative)?;
        machine.host()?.wait(Duration::from_secs(seconds))?;
        Ok(Value::Nil)
    },
};

pub(crate) static CLS: Builtin = Builtin {
    name: "cls",
    run: |machine, _| {
        machine.host()?.clear_screen()?;
        Ok(Value::Nil)
    },
};

/// `file`: shows the picture of a `load`.
pub(crate) static PICTURE: Builtin = Builtin {
    name: "picture",
    run: |machine, arguments| {
        machine.require(arguments[0], Class::TEXT, "the picture of a `load` must be a string")?;
        let file = machine.string(arguments[0]);
        if !matches!(file.rsplit_once('.'), Some((_, "jpg" | "png"))) {
            return Err(Diagnostic::new(ErrorKind::Type, "the picture of a `load` must end in `.jpg` or `.png`"));
        }
        machine.host()?.show_picture(&file)?;
        Ok(Value::Nil)
    },
};

/// `subject`, a string: the integer that it starts with, or nil.
pub(crate) static LEADING_NUMBER: Builtin = Builtin {
    name: "leading_number",
    run: |machine, arguments| {
        let subject = machine.string(arguments[0]);
        machine.charge(subject.len())?;
        let signed = subject.trim_start_matches([' ', '\t']);
        let rest =
            signed.strip_prefix(['+', '-']).unwrap_or(signed).trim_start_matches(|next: char| next.is_ascii_digit());
        integer(&signed[..signed.len() - rest.len()], machine).unwrap_or(Ok(Value::Nil))
    },
};
