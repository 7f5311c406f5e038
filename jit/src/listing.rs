//! Native code as text: what `--engine jit` compiles first, before any profile or side exit.

use std::collections::{HashSet, VecDeque};
use std::fmt::Write;

use cranelift_codegen::CompiledCode;
use mentre_outcome::Offset;
use mentre_vm::{MAIN, Observed, Pc, Verified};

use crate::Options;
use crate::analysis::analyse;
use crate::callees::{VARIANTS, function_of};
use crate::exit::Reason;
use crate::ir::Step;
use crate::native::Backend;
use crate::region::{Catalogue, Request, Start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Clif,
    Assembly,
}

/// A line of code, with the operation that it comes from.
type Row = (Option<Pc>, String);

/// `source_line` gives the number and the text of the line that holds a place.
pub fn listing(
    program: &Verified,
    options: Options,
    stage: Stage,
    source_line: &dyn Fn(Offset) -> (usize, String),
) -> Result<String, String> {
    let backend = Backend::new(program, options);
    let (mut catalogue, mut text) = (Catalogue::default(), String::new());
    let profile = vec![Observed::default(); program.code().length() as usize];
    let (doubts, lessons) = (&Default::default(), &Default::default());
    let mut waiting = VecDeque::from([Start::Entry(0)]);
    let mut listed = HashSet::from([Start::Entry(0)]);
    while let Some(start) = waiting.pop_front() {
        let request = Request {
            program,
            options,
            start,
            profile: &profile,
            is_traced: false,
            sample: None,
            doubts,
            lessons,
            deadline: None,
        };
        let (unit, _) = analyse(request, &mut catalogue).expect("there is no deadline");
        let (function, how) = match start {
            Start::Entry(pc) => (
                program.code().function_at(pc),
                format!("entered at line {}", source_line(program.place(pc)).0),
            ),
            Start::Callee(callee) => {
                let tags: Vec<_> = catalogue.callees.signature(callee).iter().flatten().collect();
                (function_of(callee), format!("called with {tags:?} in registers"))
            }
        };
        let gap = if text.is_empty() { "" } else { "\n" };
        _ = writeln!(text, "{gap}; function {function} {}, {how}", program.function(function).name);
        let (instructions, machine_code) = backend.generator().describe(&unit, assembly)?;
        let rows = if stage == Stage::Assembly { machine_code } else { clif(&instructions) };
        let mut shown_line = 0;
        for (pc, row) in rows {
            if let Some((line, source)) = pc.map(|pc| source_line(program.place(pc)))
                && std::mem::replace(&mut shown_line, line) != line
            {
                _ = writeln!(text, "    ; {line}: {}", source.trim());
            }
            _ = writeln!(text, "{row}");
        }
        let steps = unit.trees.iter().flat_map(|(_, steps)| steps);
        waiting.extend(steps.flat_map(|step| needed_by(program, step)).filter(|&start| listed.insert(start)));
    }
    Ok(text)
}

/// The units that would be compiled after this step.
fn needed_by(program: &Verified, step: &Step) -> Vec<Start> {
    let Step::Exit(exit) = step else { return Vec::new() };
    match exit.reason {
        Reason::Cut => exit.frames.last().map(|&(pc, _)| Start::Entry(pc)).into_iter().collect(),
        Reason::NotCompiled(Some(callee)) => vec![Start::Callee(callee)],
        Reason::NotCompiled(None) => {
            let functions = MAIN + 1..program.bytecode().functions.len() as u32;
            let closures = functions.filter(|&function| program.function(function).link.is_some());
            closures.map(|function| Start::Callee(function * VARIANTS)).collect()
        }
        _ => Vec::new(),
    }
}

/// Cranelift starts the line of an instruction with `@` and its source location in hexadecimal.
fn clif(text: &str) -> Vec<Row> {
    let row = |line: &str| match line.strip_prefix('@').and_then(|rest| rest.split_once(' ')) {
        Some((location, rest)) => (Pc::from_str_radix(location, 16).ok(), format!("    {}", rest.trim())),
        None if line.starts_with("        ") => (None, format!("    {}", line.trim())),
        None => (None, line.trim().to_owned()),
    };
    text.lines().map(row).collect()
}

#[cfg(target_arch = "x86_64")]
fn assembly(compiled: &CompiledCode) -> Vec<Row> {
    use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter};

    let locations = compiled.buffer.get_srclocs_sorted();
    // Constants follow the last instruction.
    let code = compiled.code_buffer();
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_show_branch_size(false);
    options.set_space_after_operand_separator(true);
    let (mut rows, mut end, mut furthest_target) = (Vec::new(), code.len() as u64, 0);
    for instruction in Decoder::new(64, code, DecoderOptions::NONE) {
        let offset = instruction.ip();
        if offset >= end {
            break;
        }
        furthest_target = furthest_target.max(instruction.near_branch_target());
        let leaves = matches!(instruction.mnemonic(), iced_x86::Mnemonic::Jmp | iced_x86::Mnemonic::Ret);
        if leaves && furthest_target <= offset {
            end = offset;
        }
        let location = locations.get(locations.partition_point(|location| u64::from(location.end) <= offset));
        let location =
            location.filter(|location| u64::from(location.start) <= offset && !location.loc.is_default());
        let mut row = format!("{offset:#8x}  ");
        formatter.format(&instruction, &mut row);
        rows.push((location.map(|location| location.loc.bits()), row));
    }
    rows
}

/// Cranelift's own account, which has no source locations.
#[cfg(not(target_arch = "x86_64"))]
fn assembly(compiled: &CompiledCode) -> Vec<Row> {
    compiled.vcode.iter().flat_map(|text| text.lines()).map(|line| (None, line.to_owned())).collect()
}
