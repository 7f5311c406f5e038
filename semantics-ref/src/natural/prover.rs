//! The terms in which each language states its natural rules.
//!
//! A language has one function, `conclude`, with an arm for each rule. An arm names its rule with
//! [`Prover::by`] and proves its premises in turn. Last premises that give the conclusion's result are handed
//! back instead, as a [`Conclusion`], so that loops, sequences and procedures take no room on the host's stack.

use mentre_outcome::{Console, Language, Offset, Status};

use super::derivation::DerivationBuilder;
use super::rules_for;
use crate::choice::Chooser;
use crate::halt::{Halt, exceeded, wrong_kind};
use crate::phrase::{CallResult, Definition, Exit, Id, Phrase};
use crate::resources::memory::{Charge, bytes_of, descend};
use crate::rule_set::{Rule, Uses};
use crate::rules::{l1, lw, nat, small, r#while};
use crate::search::probe::Budget;
use crate::state::State;
use crate::state::locals::Locals;
use crate::state::store::Landing;
use crate::term::Term;
use crate::value::Value;

/// The right side of a judgement, besides the state.
#[derive(Clone, Debug)]
pub(crate) enum Answer {
    /// A command has ended normally.
    Continue,
    Value(Value),
    Jump(Landing),
    /// A result is on its way to the call.
    Result(Value),
    Exit(Exit),
}

pub enum Conclusion {
    Is(Answer),
    /// The last premise is about this phrase, and its answer is the conclusion's.
    AsFor(Id),
    /// The last premises are about these commands. A jump or a result out of the first cuts off the second.
    InTurn(Id, Id),
    /// Likewise for a round of a loop of `while` and the rest of the loop, where `break` and `continue` end.
    InRound(Id, Id),
    /// The last premise is about the body of the scope that has just been opened, which ends with it.
    InScope {
        body: Id,
        wants_location: bool,
    },
    /// The last premise is about the body of the routine that has just been called, where a result ends.
    InCall(Id),
    /// The last premise is about this expression, whose value is the result of a function.
    ResultOf(Id),
}

/// A rule that waits for the answer of a premise.
struct Suspended {
    /// Counts the judgements that were open, of which the rule's own is the innermost.
    open_judgements: usize,
    remainder: Remainder,
}

enum Remainder {
    GoOnWith(Id),
    GoRound(Id),
    EndScope,
    EndCall,
    MakeResult,
}

pub type Concluded = Result<Conclusion, Halt>;

pub const CONTINUE: Concluded = Ok(Conclusion::Is(Answer::Continue));

pub fn gives(value: Value) -> Concluded {
    Ok(Conclusion::Is(Answer::Value(value)))
}

pub fn as_for(phrase: Id) -> Concluded {
    Ok(Conclusion::AsFor(phrase))
}

pub fn in_turn(first: Id, second: Id) -> Concluded {
    Ok(Conclusion::InTurn(first, second))
}

pub fn in_scope(body: Id, wants_location: bool) -> Concluded {
    Ok(Conclusion::InScope { body, wants_location })
}

type ScopeObserver<'o> = &'o mut dyn FnMut(&State, &Locals) -> Result<(), Halt>;

pub(crate) struct Prover<'p, 'c> {
    pub state: State<'c>,
    pub locals: Locals,
    pub console: &'p mut dyn Console,
    pub choose: Chooser<'p>,
    pub(super) uses: Box<Uses>,
    pub(super) tree: Option<DerivationBuilder>,
    /// A probe of the search has this budget.
    pub(super) probe: Option<Budget>,
    /// The innermost phrase whose rule has failed.
    pub halted_in: Option<Id>,
    /// This is told of each block and call, once its scope is open.
    pub on_scope: Option<ScopeObserver<'p>>,
    /// The innermost comes last.
    suspended: Vec<Suspended>,
    charge: Charge,
}

impl<'p, 'c> Prover<'p, 'c> {
    pub fn new(state: State<'c>, console: &'p mut dyn Console, choose: Chooser<'p>) -> Self {
        let (locals, uses, suspended, charge) = Default::default();
        Self {
            state,
            locals,
            console,
            choose,
            uses,
            tree: None,
            probe: None,
            halted_in: None,
            on_scope: None,
            suspended,
            charge,
        }
    }

    /// With `wants_location`, an expression of `small` gives what it denotes.
    pub fn prove(&mut self, mut phrase: Id, mut wants_location: bool) -> Result<Answer, Halt> {
        descend(self.state.allowance, || {
            let (open_before, suspended_before) = (self.open_judgements(), self.suspended.len());
            loop {
                if let Some(budget) = &self.probe {
                    budget.spend_step(&self.state)?;
                }
                self.open(Term::Phrase(phrase))?;
                let concluded = self.conclude(phrase, wants_location);
                (phrase, wants_location) =
                    match concluded.inspect_err(|_| _ = self.halted_in.get_or_insert(phrase))? {
                        Conclusion::InRound(first, second) => {
                            self.suspend(Remainder::GoRound(second));
                            (first, false)
                        }
                        Conclusion::AsFor(last) => (last, wants_location),
                        Conclusion::InTurn(first, second) => {
                            self.suspend(Remainder::GoOnWith(second));
                            (first, false)
                        }
                        Conclusion::InScope { body, wants_location } => {
                            self.announce_scope()?;
                            self.suspend(Remainder::EndScope);
                            (body, wants_location)
                        }
                        Conclusion::InCall(body) => {
                            self.announce_scope()?;
                            self.suspend(Remainder::EndCall);
                            (body, false)
                        }
                        Conclusion::ResultOf(expression) => {
                            self.suspend(Remainder::MakeResult);
                            (expression, false)
                        }
                        Conclusion::Is(mut answer) => match self.resume(suspended_before, &mut answer) {
                            Some(second) => (second, false),
                            None => {
                                self.close(open_before, &answer);
                                return Ok(answer);
                            }
                        },
                    };
            }
        })
    }

    /// No language's `conclude` is inlined, or each level of a recursion would have a frame as large as the largest needs.
    fn conclude(&mut self, phrase: Id, wants_location: bool) -> Concluded {
        if let Phrase::Oversized(oversized) = &self.state.code[phrase] {
            return exceeded(oversized.limit());
        }
        match self.state.code.language {
            Language::Nat => nat::natural::conclude(self, phrase),
            Language::L1 => l1::natural::conclude(self, phrase),
            Language::While if self.state.code.expression.is_some() => {
                r#while::evaluation::conclude(self, phrase)
            }
            Language::While => {
                let (open, scopes) = (self.open_judgements(), self.locals.scopes.len());
                match r#while::natural::conclude(self, phrase) {
                    Err(halt) if matches!(*halt, Status::Done) => self.pass_on_halt(open, scopes),
                    concluded => concluded,
                }
            }
            Language::Lw => lw::natural::conclude(self, phrase),
            Language::Small => small::natural::conclude(self, phrase, wants_location),
        }
    }

    /// Concludes a judgement one of whose operands has halted. It began with so many judgements and scopes open.
    #[cold]
    fn pass_on_halt(&mut self, open: usize, scopes: usize) -> Concluded {
        let answer = Answer::Exit(Exit::Halt);
        // The operand may be the initialiser of one of a block's declarations.
        if self.open_judgements() > open {
            self.by(r#while::natural::ON_JUMP);
            self.close(open, &answer);
        }
        while self.locals.scopes.len() > scopes {
            self.locals.abandon(&mut self.state);
        }
        self.by(r#while::natural::ON_JUMP);
        Ok(Conclusion::Is(answer))
    }

    #[inline]
    fn announce_scope(&mut self) -> Result<(), Halt> {
        self.on_scope.as_mut().map_or(Ok(()), |observer| observer(&self.state, &self.locals))
    }

    #[inline]
    fn suspend(&mut self, remainder: Remainder) {
        self.suspended.push(Suspended { open_judgements: self.open_judgements(), remainder });
        self.charge.set(bytes_of(&self.suspended));
    }

    /// Hands an answer to the suspended rules but the `outer` ones, until one has a further premise, and gives that.
    #[inline]
    fn resume(&mut self, outer: usize, answer: &mut Answer) -> Option<Id> {
        while self.suspended.len() > outer {
            let Suspended { open_judgements, remainder } = self.suspended.pop()?;
            self.close(open_judgements, answer);
            match (remainder, &*answer) {
                (Remainder::GoOnWith(second), Answer::Continue) => return Some(second),
                (Remainder::GoRound(second), Answer::Continue | Answer::Exit(Exit::Continue)) => {
                    return Some(second);
                }
                (Remainder::GoRound(_), Answer::Exit(Exit::Break)) => {
                    self.by(r#while::natural::ON_BREAK);
                    *answer = Answer::Continue;
                }
                (Remainder::GoOnWith(_), _) if self.state.code.language != Language::While => {}
                (Remainder::GoOnWith(_) | Remainder::GoRound(_), _)
                | (Remainder::MakeResult, Answer::Exit(_)) => {
                    self.by(r#while::natural::ON_JUMP);
                }
                (Remainder::EndScope | Remainder::EndCall, Answer::Jump(_) | Answer::Exit(_)) => {
                    self.locals.abandon(&mut self.state);
                }
                (Remainder::EndScope, _) => self.locals.close(&mut self.state),
                (Remainder::EndCall, ended) => {
                    let result = if let Answer::Result(value) = ended { value.clone() } else { Value::Skip };
                    *answer = match self.locals.end_call(&mut self.state, result) {
                        CallResult::Nothing => Answer::Continue,
                        CallResult::Value(value) => Answer::Value(value),
                        CallResult::Missing(phrase) => return Some(phrase),
                    };
                }
                (Remainder::MakeResult, Answer::Value(value)) => *answer = Answer::Result(value.clone()),
                (Remainder::MakeResult, other) => unreachable!("an expression has a value, not {other:?}"),
            }
        }
        None
    }

    pub fn value(&mut self, expression: Id) -> Result<Value, Halt> {
        self.denoted(expression, false)
    }

    pub fn denoted(&mut self, expression: Id, wants_location: bool) -> Result<Value, Halt> {
        match self.prove(expression, wants_location)? {
            Answer::Value(value) => Ok(value),
            Answer::Exit(Exit::Halt) => Err(Box::new(Status::Done)),
            other => unreachable!("an expression has a value, not {other:?}"),
        }
    }

    /// A premise about the condition of the `if` or the `while` that starts at `at`.
    pub fn test(&mut self, condition: Id, at: Offset) -> Result<bool, Halt> {
        match self.value(condition)? {
            Value::Truth(truth) => Ok(truth),
            other => wrong_kind("a truth value", &other, at),
        }
    }

    /// The rules for `if` of the languages whose conditions have derivations.
    pub fn conditional(&mut self, phrase: &Phrase, [if_true, if_false]: [Rule; 2]) -> Concluded {
        let Phrase::If { at, condition, then, otherwise, .. } = *phrase else {
            unreachable!("it is an `if`")
        };
        let (rule, branch) = if self.test(condition, at)? { (if_true, then) } else { (if_false, otherwise) };
        self.by(rule);
        as_for(branch)
    }

    /// ⟨D, s⟩ →ᴅ s′ for the declarations that `rest` starts with. Gives the command that follows them.
    pub fn declarations(
        &mut self,
        mut rest: Id,
        no_more: Rule,
        premise: fn(&mut Self, &Definition) -> Result<Option<Value>, Halt>,
    ) -> Result<Id, Halt> {
        let (code, open_before) = (self.state.code, self.open_judgements());
        self.open(Term::Declarations(rest))?;
        while let declaration @ Phrase::Declare { definition, rest: next, .. } = &code[rest] {
            let value = premise(self, definition)?;
            self.locals.declare(&mut self.state, declaration, value);
            rest = *next;
            self.open(Term::Declarations(rest))?;
        }
        self.by(no_more);
        self.close(open_before, &Answer::Continue);
        Ok(rest)
    }

    /// Names the rule of the judgement that is being proved.
    #[inline]
    pub fn by(&mut self, rule: Rule) {
        self.uses.count(rule);
        if let Some(tree) = &mut self.tree {
            tree.innermost().rule = Some(rules_for(self.state.code).name(rule));
        }
    }

    /// Records the side condition ℬ⟦B⟧s = T or F of the judgement that is being proved. A condition with a call has a premise.
    pub fn note_condition(&mut self, condition: Id, truth: bool) {
        if let Some(tree) = &mut self.tree
            && !self.state.code.has_call(condition)
        {
            tree.innermost().condition = Some((condition, truth));
        }
    }

    #[inline]
    fn open_judgements(&self) -> usize {
        self.tree.as_ref().map_or(0, DerivationBuilder::open_count)
    }

    #[inline]
    fn open(&mut self, subject: Term) -> Result<(), Halt> {
        self.tree.as_mut().map_or(Ok(()), |tree| tree.open(subject, &self.state, &self.locals.environment))
    }

    #[inline]
    fn close(&mut self, remaining: usize, answer: &Answer) {
        if let Some(tree) = &mut self.tree {
            tree.close(remaining, answer, &self.state, &self.locals);
        }
    }
}
