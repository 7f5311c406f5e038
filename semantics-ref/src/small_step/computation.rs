//! One computation, a step at a time, for someone who watches.

use mentre_outcome::{Console, InputItem, Outcome, Refusal};
use mentre_syntax::tree::Symbol;

use super::configuration::{SideId, WHOLE};
use super::schedule::Schedule;
use super::scheduler::Scheduler;
use super::transition::{Detail, Observation, Transition, View};
use crate::choice::Chooser;
use crate::halt::Halt;
use crate::phrase::{Code, OperandOrder, Phrase};
use crate::search::history::History;
use crate::search::replayed_input::IoPosition;
use crate::state::State;
use crate::state::ledger::{Denotable, JudgementForm};
use crate::term::BYTES_TO_SHOW_A_JUDGEMENT;

/// It makes the choices that a run with the same seed makes.
pub struct Computation<'c, 'i> {
    scheduler: Scheduler<'c>,
    console: Watched<'i>,
    steps: u64,
    /// The last step that an `or` or a `par` left open.
    last_choice: u64,
    history: History,
    detail: Detail,
    form: JudgementForm,
    /// The side that was tried last.
    moved: SideId,
}

/// A computation that cannot go on, though it is not final.
#[derive(Debug)]
pub struct Stop {
    pub outcome: Outcome,
    /// Its redex is the one at fault.
    pub view: View,
}

/// The rules do not allow the next move of a schedule in this configuration.
#[derive(Debug)]
pub struct OffSchedule {
    pub why: String,
    pub view: View,
}

/// The present configuration is that after an earlier step.
#[derive(Clone, Copy, Debug)]
pub struct Repetition {
    pub step: u64,
    /// No `or` or `par` could have led elsewhere since then.
    pub is_forced: bool,
}

impl<'c, 'i> Computation<'c, 'i> {
    /// Reads from `input`, and prints nothing on it.
    pub fn start(code: &'c Code, input: &'i mut dyn Console) -> Self {
        Self::in_detail(code, input, Detail::None)
    }

    pub fn in_detail(code: &'c Code, input: &'i mut dyn Console, detail: Detail) -> Self {
        let mut state = State::start(code);
        if detail != Detail::None {
            state.keep_ledger();
        }
        let console = Watched { input, position: IoPosition::default(), printed: None };
        let mut start = Self {
            scheduler: Scheduler::start_in(state),
            detail,
            form: code.judgement_form(),
            moved: WHOLE,
            console,
            steps: 0,
            last_choice: 0,
            history: History::within(code.settings.limits.memory),
        };
        start.repetition();
        start
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn view(&self) -> View {
        Observation::in_detail(self.detail, self.form).view_of(&self.scheduler.configuration)
    }

    /// Gives the outcome of a final configuration, without the output.
    pub fn outcome(&self) -> Option<Outcome> {
        let configuration = &self.scheduler.configuration;
        configuration.end.clone().map(|value| configuration.state.outcome(Ok(value)))
    }

    /// Makes a step. The configuration must not be final.
    pub fn step(&mut self) -> Result<Transition, Box<Stop>> {
        self.step_choosing(None)
    }

    /// Makes the step that a schedule asks for.
    pub fn step_along(
        &mut self,
        schedule: &mut Schedule,
    ) -> Result<Result<Transition, Box<Stop>>, Box<OffSchedule>> {
        if schedule.is_finished() {
            return Ok(self.step());
        }
        let view = self.view();
        let (side, takes_right) = match schedule.next(&self.scheduler.configuration) {
            Ok(order) => order,
            Err(why) => return Err(Box::new(OffSchedule { why, view })),
        };
        self.scheduler.prefer(side);
        match self.step_choosing(takes_right) {
            Ok(_) if self.moved != side => Err(Box::new(OffSchedule { why: schedule.stuck_side(), view })),
            stepped => Ok(stepped),
        }
    }

    /// `takes_right` decides an `or` in place of the seed.
    fn step_choosing(&mut self, takes_right: Option<bool>) -> Result<Transition, Box<Stop>> {
        if let Some(ledger) = &self.scheduler.configuration.state.store.ledger {
            ledger.forget_past();
        }
        if let Err(halt) = self.check_room_to_show() {
            let outcome = self.scheduler.configuration.state.outcome(Err(halt));
            return Err(Box::new(Stop { outcome, view: Observation::default().into_view() }));
        }
        let (mut observation, mut is_open) = (Observation::default(), false);
        let mut choose = takes_right.map(|takes_right| move |_| takes_right);
        let chooser = choose.as_mut().map(|choose| choose as Chooser);
        let contracted = self.scheduler.contract(&mut self.console, chooser, |configuration, side| {
            let code = configuration.state.code;
            is_open = matches!(code[configuration.nodes[side].side.redex()], Phrase::Or { .. })
                || code.order == OperandOrder::LeftToRight && configuration.leaves().count() > 1;
            observation = Observation::in_detail(self.detail, self.form).observe(configuration, side);
            self.moved = side;
        });
        let contraction = match contracted {
            Ok(contraction) => contraction,
            Err(halt) => {
                let outcome = self.scheduler.configuration.state.outcome(Err(halt));
                return Err(Box::new(Stop { outcome, view: observation.into_view() }));
            }
        };
        self.steps += 1;
        if is_open {
            self.last_choice = self.steps;
        }
        observation.contracted(&self.scheduler.configuration, contraction.side);
        let contraction = self.scheduler.end_commands(contraction);
        let mut transition =
            observation.finish(&self.scheduler.configuration, &contraction, self.console.printed.take());
        let side = contraction.side;
        self.scheduler.refocus(contraction);
        if let Some(contexts) = &mut transition.contexts {
            let configuration = &self.scheduler.configuration;
            let next = configuration.leaves().min_by_key(|&leaf| leaf != side).unwrap_or(WHOLE);
            contexts.next = configuration.context_of(next).expect("the ledger is still kept");
        }
        Ok(transition)
    }

    /// The derivation of a step has a judgement for each frame around the redex, and an environment for each scope.
    fn check_room_to_show(&self) -> Result<(), Halt> {
        let configuration = &self.scheduler.configuration;
        let frames: usize = configuration.nodes.iter().map(|node| node.side.frames.len()).sum();
        let has_environments = self.detail == Detail::Derivation && self.form != JudgementForm::States;
        let scopes: usize = configuration.nodes.iter().map(|node| node.side.locals.scopes.len()).sum();
        let bindings =
            if has_environments { scopes as u64 * configuration.state.code.names.len() as u64 } else { 0 };
        let bytes =
            frames as u64 * BYTES_TO_SHOW_A_JUDGEMENT + bindings * size_of::<(Symbol, Denotable)>() as u64;
        configuration.state.check_memory(bytes)
    }

    /// Goes on without building derivations, until `steps` have been made in all or the next cannot be.
    pub fn skip_to(&mut self, steps: u64) -> Result<(), Box<Outcome>> {
        while self.steps < steps && self.scheduler.configuration.end.is_none() {
            self.scheduler
                .step(&mut self.console, None)
                .map_err(|halt| Box::new(self.scheduler.configuration.state.outcome(Err(halt))))?;
            self.steps += 1;
        }
        self.console.printed = None;
        Ok(())
    }

    /// Remembers the present configuration. Ask once after each step.
    pub fn repetition(&mut self) -> Option<Repetition> {
        self.scheduler.configuration.encode(self.console.position, &mut self.history.present);
        self.history.meet(self.steps).map(|step| Repetition { step, is_forced: self.last_choice <= step })
    }
}

/// Along one computation, the number of texts says what the output is.
struct Watched<'i> {
    input: &'i mut dyn Console,
    position: IoPosition,
    printed: Option<String>,
}

impl Console for Watched<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.peek()
    }

    fn advance(&mut self) {
        self.position.items_read += 1;
        self.input.advance();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.position.output += 1;
        self.printed = Some(line.to_owned());
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        if text.is_empty() { Ok(()) } else { self.print(text) }
    }
}
