//! Finds the loops whose rounds change nothing that their conditions read, and have no other way out.
//!
//! It goes by names alone, and stays silent where another name might stand for the same variable. Terms are numbered
//! in the order of their visit, so that those within a loop are a range, and nested loops cost no more than others.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use mentre_outcome::Pass;
use mentre_syntax::Diagnostic;
use mentre_syntax::tree::{Declaration, Definition, Kind, Mark, Program, Routine, Span, Symbol, Term};

use super::{for_each_term, listed};

const MOST_WARNINGS: usize = 20;

pub(super) fn warnings(program: &Program, pass: Pass) -> Vec<Diagnostic> {
    if program.body.contains(|term| matches!(term.kind, Kind::Par(_))) {
        return Vec::new();
    }
    let mut survey = Survey { aliases: aliases(program, pass), ..Survey::default() };
    survey.walk(program.body);
    survey.loops.iter().filter_map(|found| survey.warning(found)).take(MOST_WARNINGS).collect()
}

pub(super) fn declarations_of<'a>(term: &Term<'a>) -> &'a [Declaration<'a>] {
    match term.kind {
        Kind::Block { declarations, .. } => declarations,
        Kind::Declare(declaration) => std::slice::from_ref(declaration),
        _ => &[],
    }
}

pub(super) fn routine_of<'a>(declaration: &Declaration<'a>) -> Option<&'a Routine<'a>> {
    match declaration.definition {
        Definition::Procedure(routine) | Definition::Function(routine) => Some(routine),
        Definition::Variable { .. } | Definition::Constant(_) => None,
    }
}

/// The parameters that are not passed by value.
fn aliases(program: &Program, pass: Pass) -> HashSet<Symbol> {
    let mut aliases = HashSet::new();
    for_each_term(program.body, |term| {
        let parameters = declarations_of(term).iter().filter_map(routine_of).flat_map(|it| it.parameters);
        let shared = parameters.filter(|it| it.mark.map_or(pass != Pass::Value, |mark| mark != Mark::Value));
        aliases.extend(shared.map(|parameter| parameter.name.symbol));
    });
    aliases
}

#[derive(Default)]
struct Survey<'a> {
    aliases: HashSet<Symbol>,
    loops: Vec<Loop<'a>>,
    /// These three hold the numbers of terms, in order.
    writes: HashMap<Symbol, Vec<usize>>,
    calls: Vec<usize>,
    /// The terms that may leave any loop around them, or that mention an alias.
    doubts: Vec<usize>,
    written_in_routines: HashSet<Symbol>,
    may_routines_leave: bool,
}

struct Loop<'a> {
    term: &'a Term<'a>,
    condition: &'a Term<'a>,
    within: Range<usize>,
    has_break: bool,
}

enum Task<'a> {
    /// The term comes with the innermost loop around it, and with whether it is in a routine.
    Visit(&'a Term<'a>, Option<usize>, bool),
    CloseLoop(usize),
}

impl<'a> Survey<'a> {
    fn walk(&mut self, body: &'a Term<'a>) {
        let (mut tasks, mut count) = (vec![Task::Visit(body, None, false)], 0);
        let mut routine_bodies = HashSet::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::CloseLoop(index) => self.loops[index].within.end = count,
                Task::Visit(term, mut innermost, is_in_routine) => {
                    let is_in_routine = is_in_routine || routine_bodies.contains(&std::ptr::from_ref(term));
                    let routines = declarations_of(term).iter().filter_map(routine_of);
                    routine_bodies.extend(routines.map(|routine| std::ptr::from_ref(&routine.body)));
                    if let Some(condition) = self.note(term, count, innermost, is_in_routine) {
                        innermost = Some(self.loops.len());
                        tasks.push(Task::CloseLoop(self.loops.len()));
                        self.loops.push(Loop { term, condition, within: count..count, has_break: false });
                    }
                    count += 1;
                    let older = tasks.len();
                    term.for_each_child(|child| tasks.push(Task::Visit(child, innermost, is_in_routine)));
                    tasks[older..].reverse();
                }
            }
        }
    }

    /// Gives the condition if the term is a loop.
    fn note(
        &mut self,
        term: &'a Term<'a>,
        number: usize,
        innermost: Option<usize>,
        is_in_routine: bool,
    ) -> Option<&'a Term<'a>> {
        let mut write = |symbol: Symbol| {
            self.writes.entry(symbol).or_default().push(number);
            if is_in_routine {
                self.written_in_routines.insert(symbol);
            }
            self.aliases.contains(&symbol)
        };
        let is_doubtful = match term.kind {
            Kind::While { condition, .. } | Kind::For { condition, .. } => return Some(condition),
            Kind::Repeat { until, .. } => return Some(until),
            Kind::Assign { target: name, .. } | Kind::Read(name) => write(name.symbol),
            Kind::AssignElement { target: element, .. } | Kind::ReadElement(element) => {
                write(element.array.symbol)
            }
            Kind::Variable(name) => self.aliases.contains(&name.symbol),
            Kind::Element(element) => self.aliases.contains(&element.array.symbol),
            Kind::Call(_) | Kind::Apply(_) => {
                self.calls.push(number);
                !self.aliases.is_empty()
            }
            Kind::Break => {
                if let Some(index) = innermost {
                    self.loops[index].has_break = true;
                }
                false
            }
            Kind::Return(_) => true,
            Kind::Halt | Kind::Abort | Kind::Goto(_) => {
                self.may_routines_leave |= is_in_routine;
                true
            }
            Kind::Numeral(_) | Kind::Truth(_) | Kind::Input | Kind::Negate(_) | Kind::Not(_) => false,
            Kind::Chain { .. } | Kind::BuiltIn { .. } | Kind::Array(_) | Kind::Skip | Kind::Continue => false,
            Kind::Sequence { .. } | Kind::If { .. } | Kind::Assert(_) | Kind::Block { .. } => false,
            Kind::Or(_) | Kind::Par(_) | Kind::Print(_) | Kind::Labelled { .. } => false,
            Kind::Items(_) | Kind::Declare(_) => false,
        };
        if is_doubtful {
            self.doubts.push(number);
        }
        None
    }

    fn warning(&self, found: &Loop) -> Option<Diagnostic> {
        let has = |numbers: &[usize]| {
            let first = numbers.partition_point(|&number| number < found.within.start);
            numbers.get(first).is_some_and(|number| found.within.contains(number))
        };
        let calls = has(&self.calls);
        if found.has_break || has(&self.doubts) || calls && self.may_routines_leave {
            return None;
        }
        let read = variables_of(found.condition)?;
        let is_changed = |symbol| {
            self.writes.get(symbol).is_some_and(|writes| has(writes))
                || calls && self.written_in_routines.contains(symbol)
        };
        if read.is_empty() || read.keys().any(is_changed) {
            return None;
        }
        let names: Vec<_> = read.values().map(|name| format!("`{name}`")).collect();
        let message =
            format!("this loop does not change {}, which its condition reads", listed(&names, "or"));
        let start = found.term.span.start;
        let help =
            "the condition comes out the same in every round; check that the body holds all that it should";
        Some(Diagnostic::warning(Span { start, end: start }, message).with_help(help))
    }
}

/// The variables that a condition reads, unless it does more than read them.
fn variables_of<'a>(condition: &Term<'a>) -> Option<BTreeMap<Symbol, &'a str>> {
    let mut read = BTreeMap::new();
    let does_more = condition.contains(|term| {
        let name = match term.kind {
            Kind::Variable(name) => name,
            Kind::Element(element) => element.array,
            Kind::Numeral(_) | Kind::Truth(_) | Kind::Negate(_) | Kind::Not(_) => return false,
            Kind::Chain { .. } | Kind::BuiltIn { .. } | Kind::Array(_) => return false,
            _ => return true,
        };
        read.insert(name.symbol, name.text);
        false
    });
    (!does_more).then_some(read)
}
