//! The control-flow graph of the bytecode: for each function, the basic blocks that can be reached.

use std::collections::BTreeSet;
use std::fmt::Write;

use mentre_syntax::Source;
use mentre_vm::{Instruction, Naming, Verified};

use super::{Edge, Figure, Kind, Node, Picture, Role, label};
use crate::machine::source_line;

impl Picture {
    pub fn of_flow(program: &Verified, source: &Source) -> Self {
        let naming = Naming::of(program.bytecode());
        let functions = 0..program.bytecode().functions.len() as u32;
        Self {
            kind: Kind::Flow,
            figures: functions.map(|function| figure(&naming, function, source)).collect(),
        }
    }
}

/// The same graph as text.
pub fn flow_listing(program: &Verified, source: &Source) -> String {
    let mut text = String::new();
    for figure in Picture::of_flow(program, source).figures {
        _ = writeln!(
            text,
            "{}function {}",
            if text.is_empty() { "" } else { "\n" },
            figure.title.unwrap_or_default()
        );
        let mut edges = figure.edges.iter().peekable();
        for (index, node) in figure.nodes.iter().enumerate() {
            let own_edges = std::iter::from_fn(|| edges.next_if(|edge| edge.from == index));
            let targets: Vec<String> = own_edges
                .map(|Edge { to, label, .. }| {
                    if label.is_empty() {
                        format!(" -> block {to}")
                    } else {
                        format!(" {label} -> block {to}")
                    }
                })
                .collect();
            _ = writeln!(
                text,
                "  block {index}{}{}",
                if targets.is_empty() { "" } else { ":" },
                targets.join(",")
            );
            node.lines.iter().for_each(|line| _ = writeln!(text, "    {line}"));
        }
    }
    text
}

fn figure(naming: &Naming, function: u32, source: &Source) -> Figure {
    let code = &naming.bytecode.functions[function as usize];
    let ways_on = |pc: u32| ways_on(code.instructions[pc as usize], pc);
    let ends_block = |pc: u32| {
        let instruction = code.instructions[pc as usize];
        instruction.target().is_some() || !instruction.falls_through()
    };
    let (mut starts, mut is_reached, mut waiting) =
        (BTreeSet::from([0]), vec![false; code.instructions.len()], vec![0]);
    while let Some(pc) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[pc as usize], true) {
            let targets = ways_on(pc).into_iter().map(|(target, _)| target);
            starts.extend(targets.clone().filter(|_| ends_block(pc)));
            waiting.extend(targets);
        }
    }
    let starts = Vec::from_iter(starts);
    let block_at = |pc: u32| starts.binary_search(&pc).ok();
    let digits = (code.instructions.len() - 1).to_string().len();

    let mut figure = Figure { title: Some(label(naming.function(function))), ..Figure::default() };
    for (from, &start) in starts.iter().enumerate() {
        let last =
            (start..).find(|&pc| ends_block(pc) || block_at(pc + 1).is_some()).expect("the code is verified");
        let (mut lines, mut quoted) = (Vec::new(), 0);
        for pc in start..=last {
            let line = source_line(source, code.places[pc as usize]);
            if std::mem::replace(&mut quoted, line) != line {
                let text = source.line(line).trim_start();
                lines.push(label(&format!("; {line}: {}", text[..text.floor_char_boundary(400)].trim_end())));
            }
            lines.push(label(&format!("{pc:digits$}  {}", naming.instruction(function, pc))));
        }
        let role = match (code.instructions[last as usize], ways_on(last).is_empty()) {
            (Instruction::Fail(_), _) => Role::Stuck,
            (_, true) => Role::End,
            (_, false) => Role::Inner,
        };
        figure.nodes.push(Node { lines, role });
        let edge =
            |(target, label)| Edge { from, to: block_at(target).expect("a target starts a block"), label };
        figure.edges.extend(ways_on(last).into_iter().map(edge));
    }
    figure
}

/// Where control can go from an instruction, each with when it does. The next instruction comes first.
fn ways_on(instruction: Instruction, pc: u32) -> Vec<(u32, &'static str)> {
    let word = |truth| if truth { "true" } else { "false" };
    let [on, away] = if let Instruction::JumpIf(sense, _) = instruction {
        [word(!sense), word(sense)]
    } else if let Instruction::JumpUnless(..) = instruction {
        ["fits", "else"]
    } else {
        ["", ""]
    };
    let next = instruction.falls_through().then_some((pc + 1, on));
    next.into_iter().chain(instruction.target().map(|target| (target, away))).collect()
}
