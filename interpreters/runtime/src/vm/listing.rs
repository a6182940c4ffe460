//! The disassembler.

use std::fmt::Write;

use facit_language::Source;

use super::Vm;
use super::instruction::Instruction;
use super::step::Step;
use crate::ir::Unit;
use crate::machine::Store;

/// Lists the constants of `unit`, and the code of each function with the source lines that it comes from.
pub(crate) fn disassemble(unit: Unit, source: &Source) -> String {
    let mut vm = Vm::default();
    let mut store = Store::default();
    let names: Vec<_> = unit.functions.iter().chain([&unit.main]).map(|function| function.name.clone()).collect();
    store.load(&unit);
    let (main, _) = vm.load(unit, &mut store);
    let starts: Vec<_> = vm.functions.iter().map(|entry| entry.start as usize).chain([main, vm.steps.len()]).collect();
    let line_ends: Vec<_> = source.text().match_indices('\n').map(|(at, _)| at).collect();
    let mut listing = String::new();
    for (name, range) in names.iter().zip(starts.windows(2)) {
        let _ = writeln!(listing, "{}:", if name.is_empty() { "a function without a name" } else { name });
        for pc in range[0]..range[1] {
            let line = line_ends.partition_point(|end| *end < vm.spans[pc].start as usize) + 1;
            let _ = writeln!(listing, "{pc:>6}  line {line:<4} {}", describe(&vm, pc));
        }
    }
    listing.push_str("constants:\n");
    for (index, value) in store.heap.constants.iter().enumerate() {
        let text = store.heap.text(*value).map(|text| format!("{:?}", String::from_utf8_lossy(&text)));
        let _ = writeln!(listing, "{:>6}  {}", format!("k{index}"), text.unwrap_or_else(|| format!("{value:?}")));
    }
    listing
}

fn describe(vm: &Vm, pc: usize) -> String {
    match (vm.code[pc].instruction, &vm.steps[pc]) {
        (Instruction::Slow, Step::Apply { op, dst, operands, count }) => {
            let result = dst.map(|dst| format!(" -> {dst}")).unwrap_or_default();
            format!("{op:?} {:?}{result}", &operands[..usize::from(*count)])
        }
        (_, Step::CallBuiltin { builtin, dst, operands, count }) => {
            format!("Builtin({builtin:?}) {:?} -> {dst}", &operands[..usize::from(*count)])
        }
        (Instruction::Slow, Step::Fail(fault)) => format!("Fail {:?}", fault().message()),
        (Instruction::Slow, _) => "Halt".into(),
        (instruction, _) => format!("{instruction:?}"),
    }
}
