//! Printing. Containers are walked without recursion, since they may be nested a million deep.

use std::collections::HashSet;
use std::io::Write;

use facit_language::{Diagnostic, ErrorKind};
use foldhash::fast::FixedState;

use super::{Machine, Outcome, WORK_BETWEEN_CHECKS};
use crate::Value;

/// How much output is gathered before the host gets it.
const BUFFER: usize = 32 * 1024;
/// What writing one item of a container counts as.
const WORK_PER_ITEM: usize = 32;

/// How a language writes values.
#[derive(Debug)]
pub struct Notation {
    /// Nil on its own. Inside a container it is always `nil`.
    pub nil: &'static str,
    /// True.
    pub yes: &'static str,
    /// False.
    pub no: &'static str,
    /// If strings inside a container are quoted: the characters that are escaped there.
    pub escaped: Option<&'static [u8]>,
    /// What stands for a container inside itself. Without it, that is a `limit` error.
    pub cycle: Option<&'static str>,
}

impl Notation {
    /// `nil`, `true` and `false`, no quotes, and no cycles.
    pub const PLAIN: Self = Self { nil: "nil", yes: "true", no: "false", escaped: None, cycle: None };
}

/// The containers that a walk is inside, each with the position of its next item.
#[derive(Default)]
struct Path {
    stack: Vec<(Value, usize)>,
    members: HashSet<Value, FixedState>,
}

impl Path {
    /// Goes into `container`, unless the walk is inside it already.
    fn enter(&mut self, container: Value) -> bool {
        let is_new = self.members.insert(container);
        if is_new {
            self.stack.push((container, 0));
        }
        is_new
    }

    /// The innermost container and the position of its next item, or no position if the walk now leaves it.
    fn advance(&mut self, machine: &Machine<'_>) -> Option<(Value, Option<usize>)> {
        let (container, position) = self.stack.pop()?;
        if position < machine.items(container).len() {
            self.stack.push((container, position + 1));
            return Some((container, Some(position)));
        }
        self.members.remove(&container);
        Some((container, None))
    }
}

impl Machine<'_> {
    /// Prints `text` as it is.
    pub fn print(&mut self, text: &str) {
        self.output.extend_from_slice(text.as_bytes());
    }

    /// Prints the text of `value`.
    pub fn print_value(&mut self, value: Value) -> Outcome {
        self.whole(|machine, start| machine.write(value, start))
    }

    /// Prints the text of `value`, and a line feed.
    pub fn print_line(&mut self, value: Value) -> Outcome {
        self.whole(|machine, start| {
            machine.write(value, start)?;
            machine.output.push(b'\n');
            Ok(())
        })
    }

    /// Prints each value in a list, and in the lists inside it, or else `value` itself, on a line of its own. A text that
    /// ends in a line feed gets no other.
    pub fn print_flat(&mut self, value: Value) -> Outcome {
        self.whole(|machine, start| {
            if !matches!(value, Value::List(_)) {
                machine.write(value, start)?;
                machine.end_line(start);
                return Ok(());
            }
            let mut path = Path::default();
            machine.write_flat(value, &mut path, start)?;
            while let Some((list, position)) = path.advance(machine) {
                if let Some(position) = position {
                    machine.admit_output(start)?;
                    machine.write_flat(machine.items(list)[position], &mut path, start)?;
                }
            }
            Ok(())
        })
    }

    /// The text of `value`, as a string.
    pub fn text_of(&mut self, value: Value) -> Outcome {
        if let Value::Int(number) = value {
            return self.new_text(itoa::Buffer::new().format(number));
        }
        let printed = std::mem::take(&mut self.output);
        let limit = self.limits.output.take();
        let written = self.write(value, 0);
        self.limits.output = limit;
        let text = std::mem::replace(&mut self.output, printed);
        written?;
        self.new_text(text)
    }

    pub(crate) fn flush(&mut self) -> Outcome<()> {
        if self.output.is_empty() {
            return Ok(());
        }
        let written = self.host.write(std::str::from_utf8(&self.output).expect("strings are UTF-8"));
        self.output.clear();
        written
    }

    /// Prints all that `write` does, or nothing if that fails. `write` is told where in the buffer it starts.
    #[inline]
    fn whole(&mut self, write: impl FnOnce(&mut Self, usize) -> Outcome<()>) -> Outcome {
        let start = self.output.len();
        write(self, start).inspect_err(|_| self.output.truncate(start))?;
        if self.output.len() >= BUFFER {
            self.checkpoint()?;
        }
        Ok(Value::Nil)
    }

    /// Stops a text that grows without bound, as that of a list with shared parts can. It leaves the buffer alone.
    fn admit_output(&mut self, start: usize) -> Outcome<()> {
        let length = self.output.len() - start;
        if length > self.limits.memory / 2 {
            return Err(self.out_of_memory());
        }
        self.limits.check_output(length)?;
        self.work = self.work.saturating_add(WORK_PER_ITEM);
        if self.work < WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.work = 0;
        self.host.checkpoint()
    }

    fn write_flat(&mut self, value: Value, path: &mut Path, start: usize) -> Outcome<()> {
        let line = self.output.len();
        match value {
            Value::List(_) if path.enter(value) => return Ok(()),
            Value::List(_) => self.write_cycle()?,
            _ => self.write(value, start)?,
        }
        self.end_line(line);
        Ok(())
    }

    /// Ends the line that starts at this place in the buffer, unless it has an end.
    fn end_line(&mut self, line: usize) {
        if self.output[line..].last() != Some(&b'\n') {
            self.output.push(b'\n');
        }
    }

    #[inline]
    fn write(&mut self, value: Value, start: usize) -> Outcome<()> {
        match value {
            Value::List(_) | Value::Map(_) => return self.write_container(value, start),
            Value::Nil => self.print(self.rules.notation().nil),
            _ => self.write_plain(value),
        }
        Ok(())
    }

    fn write_container(&mut self, container: Value, start: usize) -> Outcome<()> {
        let mut path = Path::default();
        self.write_item(container, &mut path)?;
        while let Some((container, position)) = path.advance(self) {
            self.admit_output(start)?;
            let is_map = matches!(container, Value::Map(_));
            let Some(position) = position else {
                self.print(if is_map { "}" } else { "]" });
                continue;
            };
            if position > 0 {
                self.print(if is_map && position % 2 == 1 { "=>" } else { ", " });
            }
            self.write_item(self.items(container)[position], &mut path)?;
        }
        Ok(())
    }

    fn write_item(&mut self, item: Value, path: &mut Path) -> Outcome<()> {
        match (item, self.rules.notation().escaped.zip(self.store.heap.text(item))) {
            (Value::List(_) | Value::Map(_), _) if !path.enter(item) => self.write_cycle()?,
            (Value::List(_), _) => self.print("["),
            (Value::Map(_), _) => self.print("{"),
            (_, Some((escaped, text))) => write_quoted(&mut self.output, &text, escaped),
            _ => self.write_plain(item),
        }
        Ok(())
    }

    fn write_cycle(&mut self) -> Outcome<()> {
        let refusal =
            || Diagnostic::new(ErrorKind::Limit, "this value contains itself, so printing it would never end");
        self.rules.notation().cycle.map(|mark| self.print(mark)).ok_or_else(refusal)
    }

    fn write_plain(&mut self, value: Value) {
        let heap = &self.store.heap;
        match value {
            Value::Int(number) => self.print(itoa::Buffer::new().format(number)),
            Value::Short(_) | Value::Long(_) => {
                self.output.extend_from_slice(heap.text(value).as_deref().unwrap_or(&[]))
            }
            Value::Float(number) => write_float(&mut self.output, number.get()),
            Value::Big(handle) => {
                self.work = self.work.saturating_add(self.weight(value).saturating_pow(2));
                self.print(&heap.bigs[handle].to_string());
            }
            Value::True => self.print(self.rules.notation().yes),
            Value::False => self.print(self.rules.notation().no),
            Value::Record(record) => self.print(&format!("#<{}>", heap.layouts[record.detail()].name)),
            Value::Closure(_) => self.print("<function>"),
            _ => self.print("nil"),
        }
    }
}

fn write_quoted(output: &mut Vec<u8>, text: &[u8], escaped: &[u8]) {
    output.push(b'"');
    for byte in text {
        if escaped.contains(byte) { output.extend(byte.escape_ascii()) } else { output.push(*byte) }
    }
    output.push(b'"');
}

fn write_float(output: &mut Vec<u8>, number: f64) {
    let size = number.abs();
    let is_whole = number.fract() == 0.0;
    let written = if number.is_nan() {
        write!(output, "NaN")
    } else if number.is_infinite() {
        write!(output, "{}Infinity", if number < 0.0 { "-" } else { "" })
    } else if (is_whole && size >= 1e15) || (size != 0.0 && size < 1e-4) {
        let shortest = format!("{number:e}");
        let (digits, exponent) = shortest.split_once('e').expect("it has an exponent");
        let even = even_form(number, digits, |places| format!("{number:.places$e}"));
        let digits = even.as_deref().and_then(|even| even.split('e').next()).unwrap_or(digits);
        let fraction = if digits.contains('.') { "" } else { ".0" };
        write!(output, "{digits}{fraction}e{:+03}", exponent.parse::<i32>().expect("it is a number"))
    } else if is_whole {
        write!(output, "{number}.0")
    } else if may_tie(number) {
        let shortest = number.to_string();
        let even = even_form(number, &shortest, |places| format!("{number:.places$}"));
        write!(output, "{}", even.unwrap_or(shortest))
    } else {
        write!(output, "{number}")
    };
    written.expect("memory takes any text");
}

/// Whether two shortest forms can be equally near. Then `number` is exact in 18 digits, which 2 to the -26th is not.
fn may_tie(number: f64) -> bool {
    number.fract() != 0.0 && (number * f64::from(1 << 26)).fract() == 0.0
}

/// `number` with as many places as `shortest` has. Rust's shortest form rounds a tie up, and a given precision to even.
fn even_form(number: f64, shortest: &str, rounded_to: impl Fn(usize) -> String) -> Option<String> {
    let (_, places) = shortest.split_once('.').filter(|_| may_tie(number))?;
    Some(rounded_to(places.len())).filter(|even| even.parse() == Ok(number))
}
