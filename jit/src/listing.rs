//! Native code as text: what `--engine jit` compiles first, before any profile or side exit.

use std::collections::{HashSet, VecDeque};
use std::fmt::Write;

use cranelift_codegen::CompiledCode;
use mentre_outcome::Offset;
use mentre_vm::{MAIN, Observed, Pc, Verified};

use crate::address_space::AddressSpace;
use crate::analysis::analyse;
use crate::callees::{VARIANTS, function_of};
use crate::effort::{self, Allowance, Effort};
use crate::ir::{ExitReason, Instrumentation, Step, Unit, validate};
use crate::native::Backend;
use crate::options::Options;
use crate::region::{Catalogue, Request, Start, smaller_region};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The JIT's own intermediate representation.
    Ir,
    /// Cranelift's.
    Clif,
    Assembly,
}

const NO_MEMORY: &str = "there is not enough memory to compile this program to native code";

/// A listing may cost as much as compiling the program so many times. Regions overlap, so there has to be a bound.
const COPIES_OF_PROGRAM: Effort = 3;

/// A line of code, with the operation that it comes from.
type Row = (Option<Pc>, String);

/// `source_line` gives the number and the text of the line that holds a place.
pub fn listing(
    program: &Verified,
    options: Options,
    stage: Stage,
    source_line: &dyn Fn(Offset) -> (usize, String),
) -> Result<String, String> {
    let address_space = AddressSpace::for_run(0);
    let backend = Backend::new(program, options, None);
    let (mut catalogue, mut text) = (Catalogue::new(options.bounds), String::new());
    let mut request = Request {
        program,
        options,
        instrumentation: Instrumentation::of(program, false),
        start: Start::Osr(0),
        profile: &vec![Observed::default(); program.code().length() as usize],
        is_profiled: false,
        entry_values: None,
        operation_history: &Default::default(),
        unit_history: &Default::default(),
        allowance: Allowance { effort: options.bounds.unit_effort, deadline: None },
    };
    let mut waiting = VecDeque::from([request.start]);
    let mut listed = HashSet::from([request.start]);
    let whole_program = effort::EXPECTED_OPERATION * Effort::from(program.code().length());
    let (budget, mut spent) = (options.bounds.free_effort + COPIES_OF_PROGRAM * whole_program, 0);
    while let Some(start) = waiting.pop_front() {
        if spent > budget {
            text.push_str("\n; The rest is left out: it would be compiled only once it has run for long.\n");
            break;
        }
        // The text may double its capacity.
        let effort = address_space.admit(options.bounds.unit_effort, program, text.len() as u64);
        (request.start, request.allowance.effort) = (start, effort.ok_or(NO_MEMORY)?);
        let unit = affordable_unit(&mut request, &mut catalogue, &mut spent).ok_or(NO_MEMORY)?;
        validate(&unit, program).map_err(|fault| format!("the IR is not valid: {fault}"))?;
        let (function, how) = match start {
            Start::Osr(pc) => (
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
        let rows = match stage {
            Stage::Ir => unit.rows(),
            Stage::Clif => clif(&backend.generator().describe(&unit, |_| ())?.0),
            Stage::Assembly => backend.generator().describe(&unit, assembly)?.1,
        };
        let mut shown_line = 0;
        for (pc, row) in rows {
            if let Some((line, source)) = pc.map(|pc| source_line(program.place(pc)))
                && std::mem::replace(&mut shown_line, line) != line
            {
                _ = writeln!(text, "    ; {line}: {}", source.trim());
            }
            _ = writeln!(text, "{row}");
        }
        waiting.extend(
            unit.steps().flat_map(|step| needed_by(program, step)).filter(|&start| listed.insert(start)),
        );
    }
    Ok(text)
}

/// Makes the request's regions smaller, for later units too, until the unit is within its allowance.
fn affordable_unit(request: &mut Request, catalogue: &mut Catalogue, spent: &mut Effort) -> Option<Unit> {
    loop {
        match analyse(*request, catalogue) {
            Ok(analysed) => {
                *spent += analysed.effort;
                return Some(analysed.unit);
            }
            Err(given_up) => *spent += given_up.spent,
        }
        let size = &mut request.options.bounds.region_size;
        *size = smaller_region(catalogue.expected_size(request.program, request.start, *size))?;
    }
}

/// The units that would be compiled after this step.
fn needed_by(program: &Verified, step: &Step) -> Vec<Start> {
    let Step::Exit(exit) = step else { return Vec::new() };
    match exit.reason {
        ExitReason::Cut => exit.frames.last().map(|&(pc, _)| Start::Osr(pc)).into_iter().collect(),
        ExitReason::NotCompiled(Some(callee)) => vec![Start::Callee(callee)],
        ExitReason::NotCompiled(None) => {
            let functions = MAIN + 1..program.bytecode().functions.len() as u32;
            let closures = functions.filter(|&function| program.function(function).link.is_some());
            closures.map(|function| Start::Callee(function * VARIANTS)).collect()
        }
        ExitReason::Left
        | ExitReason::ForTheVm
        | ExitReason::Unwinding
        | ExitReason::Cancelled
        | ExitReason::LookDue
        | ExitReason::OutOfFuel
        | ExitReason::NoRoom
        | ExitReason::Failed(_) => Vec::new(),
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
