//! Loops that never end: proving it apart from a run, saying why, and suspecting it from the text.

mod idle;
mod reason;

use mentre_difftest::{EndlessRun, Query};
use mentre_outcome::{Console, Endless, InputItem, Limits, Recorder, Refusal, Settings, Statistics};
use mentre_syntax::Diagnostic;
use mentre_syntax::tree::{Span, Term};

use crate::Problem;
use crate::job::Job;

/// The work that a proof may take, in operations of the VM, where one start is all that matters.
const WORK: u64 = 1 << 18;
/// These keep each of those operations short.
const MOST_BITS: u64 = 1 << 14;
const MOST_MEMORY: u64 = 1 << 22;

/// Runs the start of a program on the VM, without regard to its fuel, until it comes into a provably endless loop.
pub fn prove_endless(Query { program, settings, input }: Query<'_>, work: u64) -> Option<EndlessRun> {
    // One endless computation says nothing of the others.
    if program.makes_choices() {
        return None;
    }
    let (bits, memory) = (settings.limits.bits.min(MOST_BITS), settings.limits.memory.min(MOST_MEMORY));
    let limits = Limits { bits, memory, ..settings.limits };
    let settings = Settings { fuel: None, limits, reports_state: false, ..settings.clone() };
    let options = mentre_compiler::Options { accelerate: false, ..Default::default() };
    let bytecode = mentre_compiler::compile(program, &settings, &options, &mut Statistics::default());
    let mut console = Listening { recorder: Recorder::new(input, memory), proof: None };
    mentre_vm::seek_endless(&bytecode, &settings, &mut console, work);
    Some(EndlessRun { proof: console.proof?, output: console.recorder.into_output() })
}

impl Job {
    /// Seeks a proof that the run on this input, or on any that starts with it, never ends.
    pub fn prove_endless(&self, input: &[InputItem]) -> Option<Endless> {
        let query = Query { program: self.tree(), settings: &self.settings, input };
        prove_endless(query, WORK).map(|run| run.proof)
    }

    /// The same with little work, and with the input of the options.
    pub fn glance_for_endless(&self) -> Option<Endless> {
        const LONGEST_TEXT: usize = 1 << 16;
        let length = self.source().text().len() + self.options().chosen_input().map_or(0, str::len);
        let input = (length <= LONGEST_TEXT).then(|| self.given_input())?;
        let query = Query { program: self.tree(), settings: &self.settings, input: &input };
        prove_endless(query, WORK / 16).map(|run| run.proof)
    }

    /// The place of the loop, and why it never ends.
    pub fn why_endless(&self, proof: &Endless) -> (Span, String) {
        let (start, why) = reason::of(proof, self.tree());
        (Span { start, end: start }, why)
    }

    pub fn warn_of_endless(&self, proof: &Endless) -> Problem {
        let (span, why) = self.why_endless(proof);
        Problem::of(&Diagnostic::warning(span, format!("this loop never ends: {why}")), self.source())
    }

    /// The warnings of a run, and those of loops whose rounds change nothing that their conditions read.
    pub fn warnings_of_check(&self) -> Vec<Problem> {
        let idle = idle::warnings(self.tree(), self.settings.pass);
        [self.warnings(), Problem::list(&idle, self.source())].concat()
    }
}

/// Visits a term and all those within it. A term comes before those within it, and these come in the order of the text.
fn for_each_term<'a>(term: &'a Term<'a>, mut visit: impl FnMut(&'a Term<'a>)) {
    let mut waiting = vec![term];
    while let Some(term) = waiting.pop() {
        visit(term);
        let older = waiting.len();
        term.for_each_child(|child| waiting.push(child));
        waiting[older..].reverse();
    }
}

/// "a", "a and b", or "a, b and c". Of a long list only the start is given.
fn listed(items: &[String], last_joint: &str) -> String {
    const MOST: usize = 5;
    match items {
        [] => String::new(),
        [one] => one.clone(),
        _ if items.len() > MOST => format!("{} {last_joint} others", items[..MOST].join(", ")),
        [others @ .., last] => format!("{} {last_joint} {last}", others.join(", ")),
    }
}

struct Listening<'a> {
    recorder: Recorder<'a>,
    proof: Option<Endless>,
}

impl Console for Listening<'_> {
    fn peek(&mut self) -> InputItem {
        self.recorder.peek()
    }

    fn advance(&mut self) {
        self.recorder.advance();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.recorder.print(line)
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.recorder.write(text)
    }

    fn note_endless(&mut self, proof: &Endless) {
        self.proof = Some(proof.clone());
    }
}
