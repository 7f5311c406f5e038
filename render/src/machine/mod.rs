//! The stack machine at work: each instruction that it executes, with the configuration that this leaves.

mod json_lines;
mod page;
mod table;

use std::cell::Cell;
use std::collections::HashSet;
use std::io::{self, Write};

use mentre_outcome::{Console, InputItem, Offset, Outcome, Refusal, Status};
use mentre_semantics_ref::Array;
use mentre_syntax::Source;
use mentre_vm::{Naming, Observer, Sight, StackMachine, Verified};

use crate::ending::explanation;
use crate::line::{Line, Token, TokenKind, counted};
use crate::notation::mapping;
use crate::{PageFormat, Subject};

/// An instruction that the machine has come to.
struct Step {
    number: u64,
    function: u32,
    pc: u32,
    place: Offset,
    /// One that is stuck, or that exceeds a limit, has no effect.
    is_executed: bool,
    after: Sight,
    printed: Option<String>,
}

/// One way to write a run.
trait RunWriter {
    fn start(&mut self, sight: &Sight) -> io::Result<()>;
    fn step(&mut self, step: &Step) -> io::Result<()>;
    /// A run that is cut has no outcome.
    fn end(&mut self, steps: u64, outcome: Option<&Outcome>) -> io::Result<()>;
}

/// What each writer knows of the program.
#[derive(Clone, Copy)]
struct Listing<'l> {
    subject: Subject<'l>,
    naming: &'l Naming<'l>,
    has_locals: bool,
}

/// Writes at most `steps` instructions: as JSON lines if there is no `format`. A run that is cut has no status.
pub fn write(
    out: &mut dyn Write,
    format: Option<PageFormat>,
    subject: Subject,
    program: &Verified,
    input: &mut dyn Console,
    steps: u64,
) -> io::Result<Option<Status>> {
    const LONGEST_IN_JSON: usize = 1 << 18;
    let naming = Naming::of(program.bytecode());
    let observer = Observer::new(&naming, format.map_or(LONGEST_IN_JSON, |_| Array::SHOWN_WHOLE as usize));
    let listing = Listing { subject, naming: &naming, has_locals: observer.has_locals() };
    let mut writer: Box<dyn RunWriter> = match format {
        None => Box::new(json_lines::JsonLines::new(out, listing)),
        Some(PageFormat::Html) => Box::new(page::Stepper::open(out, listing)?),
        Some(format) => Box::new(table::Tables::open(out, format, listing)?),
    };
    let printed = Cell::new(None);
    let mut console = Watched { input, printed: &printed };
    let (steps, outcome) = match StackMachine::start(program, &subject.code.settings, &mut console) {
        Ok(machine) => follow(machine, &observer, &printed, steps, &mut *writer)?,
        Err(status) => {
            writer.start(&Sight::default())?;
            (0, Some(Outcome { status, output: Vec::new(), state: [].into(), value: None }))
        }
    };
    writer.end(steps, outcome.as_ref())?;
    Ok(outcome.map(|outcome| outcome.status))
}

fn follow(
    mut machine: StackMachine,
    observer: &Observer,
    printed: &Cell<Option<String>>,
    most: u64,
    writer: &mut dyn RunWriter,
) -> io::Result<(u64, Option<Outcome>)> {
    writer.start(&observer.look(&machine))?;
    for number in 1..=most {
        let (function, pc, place) = (machine.function(), machine.pc(), machine.place());
        let before = observer.look(&machine);
        let (after, result) = observer.step(&mut machine);
        let (is_executed, after) = (after.is_some(), after.unwrap_or(before));
        writer.step(&Step { number, function, pc, place, is_executed, after, printed: printed.take() })?;
        if let Err(status) = result {
            return Ok((number, Some(machine.into_outcome(status))));
        }
    }
    Ok((most, None))
}

impl Listing<'_> {
    fn has_functions(self) -> bool {
        self.naming.bytecode.functions.len() > 1
    }

    fn line_of(self, place: Offset) -> usize {
        source_line(self.subject.source, place)
    }

    fn instruction(self, step: &Step) -> Line {
        let instruction = code(&self.naming.instruction(step.function, step.pc));
        if step.is_executed { instruction } else { instruction.then(Line::prose(" (fails)")) }
    }

    /// Writes variables with their values, and highlights those that `earlier` lacks.
    fn variables(self, variables: &[(String, String)], earlier: &[(String, String)]) -> Line {
        let marked = variables.iter().zip(changes(variables, earlier));
        let entries = marked.map(|((name, text), is_changed)| (name.as_str(), value(text), is_changed));
        mapping(self.subject.code.language, entries)
    }

    fn verdict(self, steps: u64, outcome: Option<&Outcome>) -> Line {
        let steps = counted(steps, "step");
        match outcome {
            None => Line::prose(&format!("The trace is cut after {steps}; --steps shows more.")),
            Some(Outcome { status: Status::Done, value: Some(result), .. }) => Line::sentence(
                &format!("The machine halts after {steps}, with the value {{}}."),
                [value(result)],
            ),
            Some(Outcome { status: Status::Done, .. }) => {
                Line::prose(&format!("The machine halts after {steps}."))
            }
            Some(outcome) => explanation(self.subject, &outcome.status, None),
        }
    }
}

/// The instructions that end a program or a block have their place just after its text.
pub(crate) fn source_line(source: &Source, place: Offset) -> usize {
    let line = source.line_of(place);
    if source.line(line).is_empty() { source.line_of(place.saturating_sub(1)) } else { line }
}

/// Tells of each variable whether `earlier` lacks it with that value.
fn changes(variables: &[(String, String)], earlier: &[(String, String)]) -> Vec<bool> {
    let earlier: HashSet<_> = earlier.iter().collect();
    variables.iter().map(|entry| !earlier.contains(entry)).collect()
}

/// Text in a typewriter's letters, which may be broken at its spaces.
fn code(text: &str) -> Line {
    Line::joined(text.split(' ').map(Line::printed), " ")
}

fn value(text: &str) -> Line {
    let piece = |piece: &str| match piece.parse::<char>() {
        _ if piece.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') => {
            Token::new(TokenKind::Number, piece.to_owned())
        }
        Ok(' ') => Token::SPACE,
        Ok('[' | ']' | ',' | '…') => Token::new(TokenKind::Sign, piece.to_owned()),
        _ => Token::new(TokenKind::Verbatim, piece.to_owned()),
    };
    const SIGNS: [char; 5] = ['[', ']', ',', '…', ' '];
    let pieces = text.split_inclusive(SIGNS).flat_map(|piece| {
        let word = piece.strip_suffix(SIGNS).unwrap_or(piece);
        [word, &piece[word.len()..]]
    });
    Line(pieces.filter(|piece| !piece.is_empty()).map(piece).collect())
}

/// The top comes last.
fn stack(values: &[String]) -> Line {
    if values.is_empty() {
        Line::of("ε", [])
    } else {
        Line::joined(values.iter().map(|it| value(it)), " : ")
    }
}

/// Reads from the input, and keeps what an instruction prints.
struct Watched<'w> {
    input: &'w mut dyn Console,
    printed: &'w Cell<Option<String>>,
}

impl Console for Watched<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.peek()
    }

    fn advance(&mut self) {
        self.input.advance();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.printed.set(Some(line.to_owned()));
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        if text.is_empty() { Ok(()) } else { self.print(text) }
    }
}
