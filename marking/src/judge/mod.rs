//! Goes through an answer, and judges each step from the student's own last configuration.

mod claims;
mod configuration;
mod diagnosis;
mod relation;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use mentre_outcome::{Dialect, Language, Settings};
use mentre_semantics_ref::phrase::{Code, OperandOrder};
use mentre_semantics_ref::term::{Term, Terms as MadeTerms};
use mentre_semantics_ref::{Array, Position};
use mentre_syntax::{Diagnostic, ParseOptions, Source, Style};

use self::configuration::{Configuration, Context, arrays_of, literal};
use self::relation::{Arrival, Relation};
use crate::answer::{Answer, Count, Entry, Piece, PieceKind};
use crate::budget::Budget;
use crate::expansion::Terms;
use crate::shape::Tree;
use crate::states::{State, States};
use crate::{Fault, Marks, Mistake, Task, error_at};

/// Where the student is.
struct Standing {
    configuration: Configuration,
    /// It starts in that configuration. A final state has none.
    code: Option<Code>,
    /// The arrays that the rules last gave, which know whether they are open.
    arrays: BTreeMap<String, Array>,
    /// How many words of input have been read. Choices may leave several possibilities.
    words_read: BTreeSet<usize>,
}

/// `dialect` is the one in which terms are read.
pub(crate) fn judge(
    answer: &Answer,
    source: &Source,
    task: Task,
    dialect: Dialect,
) -> Result<Marks, Diagnostic> {
    let budget = Budget::new();
    // The book of `nat` gives no order for the operands.
    let order = task.order.unwrap_or(if task.language == Language::Nat {
        OperandOrder::Any
    } else {
        OperandOrder::LeftToRight
    });
    let options =
        ParseOptions { language: task.language, layout: false, dialect, starts_with_integers: false };
    let (first, later) = answer.entries.split_first().expect("an answer has an entry");
    let program_text = task.program.map(|program| {
        let text = mentre_syntax::print(program, &Style { one_line: true, ..Style::default() });
        [Piece { kind: PieceKind::Sign, text, at: first.at }]
    });
    let mut judge = Judge {
        context: Context { task, budget: &budget, open_arrays: BTreeSet::new() },
        terms: Terms::of(answer, options, order, &budget),
        states: States::of(answer, task, &budget),
        source,
        marks: Marks { steps: 0, mistakes: Vec::new(), is_complete: false, last_line: 0 },
    };
    judge.terms.know_variables(task.program.map_or(&[], |program| program.symbols));
    budget.turn_to(first.at);
    let mut standing = judge.start(first, program_text.as_ref().map(|text| &text[..]))?;
    let (mut passed, mut has_come_round) = (HashSet::from([standing.key()]), false);
    for entry in later {
        budget.turn_to(entry.at);
        let has_moved;
        (standing, has_moved) = judge.step(&standing, entry)?;
        if has_moved {
            has_come_round = !passed.insert(standing.key());
        }
    }
    let last = later.last().unwrap_or(first);
    let is_at_end = Relation::from(&judge.context, &standing, &State::new()).is_at_end(answer.says_stuck)?;
    if let Some(doubt) = answer.doubt.clone().filter(|_| !has_come_round && !is_at_end) {
        return Err(doubt);
    }
    Ok(Marks {
        is_complete: has_come_round || is_at_end,
        last_line: source.line_of(last.at as u32),
        ..judge.marks
    })
}

struct Judge<'a> {
    context: Context<'a>,
    terms: Terms<'a>,
    states: States<'a>,
    source: &'a Source,
    marks: Marks,
}

impl<'a> Judge<'a> {
    /// Under `--program`, names in the first configuration that the answer does not define are the question's.
    fn start(&mut self, entry: &'a Entry, program_text: Option<&'a [Piece]>) -> Result<Standing, Diagnostic> {
        let task = self.context.task;
        let term = entry.term.as_deref().expect("only a configuration in brackets can come first");
        let asked = task.program.map(|program| Code::new(program, task.settings, OperandOrder::LeftToRight));
        let mut asked_arrays = BTreeMap::new();
        if let (Some(code), Some(text)) = (&asked, program_text) {
            let values = Position::start(code).state();
            asked_arrays = arrays_of(code, &values);
            if let Some(name) = &entry.state.base {
                self.states.assume(name, self.context.texts(code, &values)?);
            }
            if let [name] = term.iter().filter(|piece| !piece.is_blank()).collect::<Vec<_>>()[..]
                && self.terms.is_unknown(name)
            {
                self.terms.define(name.at, &name.text, text);
            }
        }
        let state =
            self.states.evaluate(&entry.state, &|name| Vec::from_iter(asked_arrays.get(name).cloned()))?;
        let start = state.iter().map(|(name, value)| (name.clone(), literal(value))).collect();
        let code = self.terms.code(term, &Settings { start, ..self.context.settings() })?;
        let values = Position::start(&code).state();
        let arrays = arrays_of(&code, &values);
        self.context.open_arrays =
            arrays.iter().filter(|(_, it)| it.is_open()).map(|(name, _)| name.clone()).collect();
        // A value that exceeds a limit is refused here, and not at the first step.
        state.values().try_for_each(|value| self.context.value(&code, value, false).map(drop))?;
        let configuration = self.context.start_of(&code)?;

        if let Some(asked) = &asked {
            let wanted = self.context.start_of(asked)?;
            if wanted != configuration {
                let message = format!(
                    "a wrong start: {}",
                    diagnosis::difference(&configuration, &wanted, "the question has")
                );
                let term = Some((&MadeTerms::default(), Term::Phrase(asked.root)));
                let expected = vec![self.context.quote(asked, term, &Position::start(asked).state())?];
                self.note_mistake(entry, Fault::Start, message, expected);
            }
        }
        Ok(Standing { configuration, code: Some(code), arrays, words_read: [0].into() })
    }

    /// Also tells whether any step was made.
    fn step(&mut self, from: &Standing, entry: &Entry) -> Result<(Standing, bool), Diagnostic> {
        let context = &self.context;
        let arrays = |name: &str| Relation::from(context, from, &State::new()).arrays_in(name);
        let state = self.states.evaluate(&entry.state, &arrays)?;
        // The values are put in below, once it is known which arrays are open.
        let start = state.keys().chain(&context.open_arrays).collect::<BTreeSet<_>>();
        let start = start.into_iter().map(|name| (name.clone(), literal("0"))).collect();
        let settings = Settings { start, ..context.settings() };
        let mut code = entry.term.as_ref().map(|term| self.terms.code(term, &settings)).transpose()?;
        let shape = code
            .as_ref()
            .map(|code| Tree { code, terms: &MadeTerms::default() }.shape(Term::Phrase(code.root)));
        let configuration = Configuration { shape, state: context.compared(state.clone()) };

        if entry.arrow.is_none() && configuration != from.configuration {
            return Err(error_at(
                entry.at,
                "this configuration differs from the last, but no arrow comes between them",
            ));
        }
        let count = entry.arrow.unwrap_or(Count::Exactly(0));
        let relation = Relation::from(context, from, &state);
        let (Arrival { arrays, words_read, has_moved }, mistake) =
            match relation.arrival(count, &configuration, &entry.note)? {
                Ok(arrival) => (arrival, None),
                Err(miss) => (
                    relation.arrival_after_slip(count, &configuration)?,
                    Some(relation.diagnose(count, &configuration, &entry.note, miss)?),
                ),
            };
        if let Some(code) = &mut code {
            context.restate(code, &state, &arrays)?;
        }
        self.marks.steps += usize::from(entry.arrow.is_some());
        if let Some((fault, message, expected)) = mistake {
            self.note_mistake(entry, fault, message, expected);
        }
        Ok((Standing { configuration, code, arrays, words_read }, has_moved))
    }

    fn note_mistake(&mut self, entry: &Entry, fault: Fault, message: String, expected: Vec<String>) {
        let (step, line) = (self.marks.steps, self.source.line_of(entry.at as u32));
        self.marks.mistakes.push(Mistake { step, line, fault, message, expected });
    }
}

impl Standing {
    /// A computation has come round only if it has read nothing on the way.
    fn key(&self) -> (Configuration, BTreeSet<usize>) {
        (self.configuration.clone(), self.words_read.clone())
    }
}
