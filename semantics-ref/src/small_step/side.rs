//! A term, kept as its redex and the context around it, so that no step has to search for its place.

use mentre_outcome::{Console, Language, Offset, Pass};

use super::step::{self, Next, Step};
use crate::choice::Chooser;
use crate::halt::Halt;
use crate::phrase::{CallResult, Code, Exit, Id, OperandOrder, Phrase};
use crate::resources::memory::{Charge, bytes_of};
use crate::rule_set::{Rule, Uses};
use crate::state::State;
use crate::state::locals::Locals;
use crate::value::Value;

/// The whole program, or one of two parts of it that may both step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Side {
    /// The outermost comes first. Between steps the last one is the redex, or the phrase whose two parts are sides.
    pub frames: Vec<Frame>,
    /// The operands that have been reduced, of all frames.
    pub values: Vec<Value>,
    pub locals: Locals,
    /// The last step has given a value to the phrase around it.
    has_taken_value: bool,
    charge: Charge,
}

/// A phrase with a hole where the step happens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub phrase: Id,
    /// How many operands before the hole are values.
    pub reduced: u32,
    /// What takes a step in the hole to a step of the phrase. The scope of labels needs no rule.
    pub rule: Option<Rule>,
    wants_location: bool,
}

/// What fills the innermost hole.
#[derive(Clone, Debug)]
pub(crate) enum Focus {
    Phrase(Id),
    Value(Value),
    /// A command that has ended.
    Nothing,
    /// There is no hole, since the last frame has become the redex.
    Redex,
}

impl From<CallResult> for Focus {
    fn from(result: CallResult) -> Self {
        match result {
            CallResult::Nothing => Self::Nothing,
            CallResult::Value(value) => Self::Value(value),
            CallResult::Missing(phrase) => Self::Phrase(phrase),
        }
    }
}

/// Where the search for the next redex has stopped.
pub(super) enum Found {
    Redex,
    /// The last frame has these two parts, and both may step.
    Branches(Id, Id),
    /// No frame is left.
    End(Option<Value>),
}

impl Side {
    pub fn within(locals: Locals) -> Self {
        Self { locals, charge: Charge::new(4 * size_of::<Self>()), ..Self::default() }
    }

    pub fn redex(&self) -> Id {
        self.frames[self.frames.len() - 1].phrase
    }

    /// The phrase that the next move of a schedule begins. In `while` that is the statement around the redex.
    pub fn moving(&self, code: &Code) -> Id {
        let mut phrases = self.frames.iter().rev().map(|frame| frame.phrase);
        let is_move = |&phrase: &Id| code.language != Language::While || !code[phrase].is_expression();
        phrases.find(is_move).expect("an expression of `while` is in a statement")
    }

    /// Where a schedule says that the next move is. A copy-back is at the end of its body.
    pub fn place(&self, state: &State) -> Offset {
        match self.moving(state.code) {
            Id::RUNNING if state.code.language == Language::While => self.locals.end_of_body(state),
            moving => state.code.start(moving),
        }
    }

    /// Where the redex starts in the text. The end of a call is at that call.
    pub fn place_of_redex(&self, state: &State) -> Offset {
        state.code.start(if self.redex() == Id::RUNNING { self.locals.current_call() } else { self.redex() })
    }

    /// Whether the next step goes on with a statement of `while` that has begun. A schedule has no move for that.
    pub fn is_resuming(&self, code: &Code) -> bool {
        code.language == Language::While
            && (self.has_taken_value && self.redex() != Id::RUNNING
                || matches!(code[self.redex()], Phrase::NoResult(_)))
    }

    /// Replaces the redex by the right side of its axiom. A side that is stuck stays as it is.
    #[inline]
    pub(super) fn contract(
        &mut self,
        state: &mut State,
        console: &mut dyn Console,
        choose: Chooser,
    ) -> Result<(Rule, Focus), Halt> {
        let (redex, context) = self.frames.split_last().expect("a side that moves has a redex");
        let wants_location = context.last().is_some_and(|frame| frame.wants_location);
        let first_operand = self.values.len() - redex.reduced as usize;
        let locals = &mut self.locals;
        let step = Step { redex: redex.phrase, state, locals, console, choose, wants_location };
        let (rule, next) = step::axiom(step, &self.values[first_operand..])?;
        self.values.truncate(first_operand);
        self.frames.pop();
        let focus = match next {
            Next::Phrase(phrase) => Focus::Phrase(phrase),
            Next::Value(value) => Focus::Value(value),
            Next::State => Focus::Nothing,
            Next::Body(rule, body) => {
                // A function passes on what its body denotes, unless its parameters are copied back.
                let wants_location = wants_location && state.code.settings.pass != Pass::ValueResult;
                self.frames.push(Frame { phrase: Id::RUNNING, reduced: 0, rule: Some(rule), wants_location });
                self.charge.set(4 * size_of::<Self>() + bytes_of(&self.frames) + bytes_of(&self.values));
                Focus::Phrase(body)
            }
            Next::Jump(landing) => {
                while self.locals.scopes.len() > landing.scopes as usize
                    || !matches!(state.code[self.redex()], Phrase::Labels { .. })
                {
                    self.abandon_frame(state);
                }
                Focus::Phrase(landing.command)
            }
            Next::Return(value) => {
                while self.redex() != Id::RUNNING {
                    self.abandon_frame(state);
                }
                if self.locals.copies_back() {
                    Focus::Value(value)
                } else {
                    self.frames.pop();
                    self.locals.end_call(state, value).into()
                }
            }
            Next::Exit(Exit::Halt) => {
                while !self.frames.is_empty() {
                    self.abandon_frame(state);
                }
                self.values.clear();
                Focus::Nothing
            }
            Next::Exit(exit) => loop {
                if let Phrase::Round { second, .. } = state.code[self.abandon_frame(state)] {
                    break if exit == Exit::Continue { Focus::Phrase(second) } else { Focus::Nothing };
                }
            },
        };
        Ok((rule, focus))
    }

    /// The frames between a command and its round, block or call hold no operands.
    fn abandon_frame(&mut self, state: &mut State) -> Id {
        let frame =
            self.frames.pop().expect("a jump stays inside its label's command, and a result inside its call");
        if has_scope(&state.code[frame.phrase]) {
            self.locals.abandon(state);
        }
        frame.phrase
    }

    /// Applies the rules whose premise is a step that ends a command, as far out as they go.
    #[inline]
    pub(super) fn end_command(&mut self, state: &mut State, uses: &mut Uses) -> Focus {
        let code = state.code;
        while let Some(frame) = self.frames.pop() {
            if let Some(rule) = frame.rule {
                uses.count(step::on_ending(code.language, rule));
            }
            match code[frame.phrase] {
                Phrase::Sequence { second, .. } | Phrase::Round { second, .. } => {
                    return Focus::Phrase(second);
                }
                // In `while` the copy-back is a step of its own.
                Phrase::Running if code.language == Language::While && self.locals.copies_back() => {
                    self.frames.push(Frame { reduced: 1, rule: None, ..frame });
                    self.values.push(Value::Skip);
                    return Focus::Redex;
                }
                Phrase::Running => match self.locals.end_call(state, Value::Skip) {
                    CallResult::Nothing => {}
                    result => return result.into(),
                },
                _ => self.locals.close(state),
            }
        }
        Focus::Nothing
    }

    /// Goes from the result of a step to the next redex. This is no step: the term stays the same.
    #[inline]
    pub(super) fn refocus(&mut self, state: &mut State, mut focus: Focus) -> Found {
        let code = state.code;
        self.has_taken_value = matches!(focus, Focus::Value(_));
        loop {
            match focus {
                Focus::Nothing => return Found::End(None),
                Focus::Redex => return Found::Redex,
                Focus::Value(value) => {
                    let Some(frame) = self.frames.last_mut() else { return Found::End(Some(value)) };
                    frame.reduced += 1;
                    self.values.push(value);
                }
                Focus::Phrase(phrase) => {
                    if let Some(value) = code[phrase].as_value() {
                        focus = Focus::Value(value);
                        continue;
                    }
                    self.frames.push(Frame { phrase, reduced: 0, rule: None, wants_location: false });
                    match code[phrase] {
                        Phrase::Par { left, right, .. } => return Found::Branches(left, right),
                        Phrase::Binary { left, right, .. } if code.order == OperandOrder::Any => {
                            return Found::Branches(left, right);
                        }
                        Phrase::Block(_) => self.locals.open_block(),
                        Phrase::Labels { ref labels, body } => {
                            self.locals.open_labels(state, labels);
                            focus = Focus::Phrase(body);
                            continue;
                        }
                        _ => {}
                    }
                }
            }
            let frame = self.frames.last_mut().expect("the focus has just filled or made a frame");
            let operands = &self.values[self.values.len() - frame.reduced as usize..];
            let Some(premise) = step::premise(frame.phrase, operands, state, &self.locals) else {
                return Found::Redex;
            };
            (frame.rule, frame.wants_location) = (Some(premise.rule), premise.wants_location);
            focus = Focus::Phrase(premise.part);
        }
    }
}

/// Whether a frame of this phrase has a scope of its own.
pub(crate) fn has_scope(phrase: &Phrase) -> bool {
    matches!(phrase, Phrase::Block(_) | Phrase::Labels { .. } | Phrase::Running)
}
