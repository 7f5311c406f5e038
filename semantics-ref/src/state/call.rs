//! Calls, under each scope rule and passing mode.

use std::rc::Rc;

use mentre_outcome::{Cause, Offset, Pass};
use mentre_syntax::tree::Mark;

use crate::halt::{Halt, stuck};
use crate::phrase::{CallResult, Id, Name, Parameter, Phrase, Routine};
use crate::rules::r#while::clauses;
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::locals::{Locals, Ownership};
use crate::state::store::Cell;
use crate::value::{Location, Value};

/// What a call's name denotes.
pub(crate) struct Callee<'s> {
    pub location: Location,
    pub routine: &'s Rc<Routine>,
    pub declared_in: &'s Environment,
}

impl State<'_> {
    /// Finds the name, and checks its kind and the number of arguments.
    pub fn callee(&self, environment: &Environment, call: Id) -> Result<Callee<'_>, Halt> {
        let Phrase::Call { callee, arguments, is_expression, .. } = &self.code[call] else {
            unreachable!("only a call has a callee")
        };
        let wanted = if *is_expression { "a function" } else { "a procedure" };
        let location = if self.code.conventions.has_procedure_environment {
            environment.procedures.get(callee.symbol)
        } else {
            Some(environment.location(callee.symbol))
        };
        let Some(location) = location else { return self.misused(*callee, &Cell::Unbound, wanted) };
        match &self.store[location] {
            Cell::Routine(routine, declared_in)
                if routine.is_function == *is_expression || self.code.conventions.calls_any_routine =>
            {
                let (parameters, arguments) = (routine.parameters.len(), arguments.len());
                if parameters != arguments {
                    let name = self.code.name(callee.symbol).to_owned();
                    return stuck(Cause::Arity { name, parameters, arguments }, callee.at);
                }
                Ok(Callee { location, routine, declared_in })
            }
            other => self.misused(*callee, other, wanted),
        }
    }

    /// Whether a parameter of `while` takes the location of its argument, and not the value.
    pub fn takes_location(&self, parameter: Parameter) -> bool {
        !self.code.passes_value(parameter)
    }

    /// Whether the body of a routine sees the routine itself, where it sees the procedures of its declaration.
    pub fn sees_itself(&self, routine: &Routine) -> bool {
        // e[p ↦ (S, e)], and a call runs S in e
        let is_hidden = self.code.settings.dialect.no_recursion && !routine.is_function;
        if is_hidden {
            self.code.by_clause(clauses::NO_RECURSION);
        }
        !is_hidden
    }

    pub fn argument_is_no_variable<T>(&self, argument: Id) -> Result<T, Halt> {
        stuck(Cause::NotAVariable { name: None }, self.code.start(argument))
    }
}

impl Locals {
    /// Opens the scope of a call and gives the body. `evaluated` holds what each argument has given,
    /// and nothing for those passed by name or text.
    pub fn call(&mut self, state: &mut State, call: Id, evaluated: &[Value]) -> Result<Id, Halt> {
        let code = state.code;
        let Phrase::Call { arguments, .. } = &code[call] else { unreachable!("only a call calls") };
        let Callee { routine, declared_in, .. } = state.callee(&self.environment, call)?;
        let routine = Rc::clone(routine);
        let caller = self.environment.clone();
        let inner = declared_in.for_call_from(&caller, code.settings.scope);
        state.begin_call(code.start(call))?;
        self.open(inner, Some(call));
        for (index, &Parameter { symbol: parameter, mark, .. }) in routine.parameters.iter().enumerate() {
            let pass = match mark {
                Some(Mark::Value) => Pass::Value,
                Some(Mark::Reference) => Pass::Reference,
                Some(Mark::Result) | None => code.settings.pass,
            };
            let (cell, ownership) = match (pass, evaluated.get(index)) {
                (_, None) => (Cell::Argument(arguments[index], caller.clone()), Ownership::Owned),
                (_, Some(&Value::Location(location))) if mark == Some(Mark::Result) => {
                    (Cell::Variable(Value::Word(0)), Ownership::CopiedTo(location))
                }
                (Pass::Reference, Some(&Value::Location(location))) => {
                    self.bind(parameter, location, Ownership::Borrowed);
                    continue;
                }
                (Pass::Reference, Some(value)) => (Cell::Constant(value.clone()), Ownership::Owned),
                (Pass::ValueResult, Some(&Value::Location(location))) => {
                    (state.store[location].clone(), Ownership::CopiedTo(location))
                }
                (_, Some(value)) => (Cell::Variable(value.clone()), Ownership::Owned),
            };
            self.bind(parameter, state.store.allocate(cell), ownership);
        }
        Ok(routine.body)
    }

    /// The call whose scope is the innermost.
    pub fn current_call(&self) -> Id {
        self.scopes.last().and_then(|scope| scope.call).expect("a call is under way")
    }

    /// The routine that has opened the innermost scope, if one has.
    pub fn callee(&self, state: &State) -> Option<Location> {
        let scope = self.scopes.last()?;
        let call = scope.call.filter(|&call| matches!(state.code[call], Phrase::Call { .. }))?;
        state.callee(&scope.outer, call).ok().map(|callee| callee.location)
    }

    /// Where the body of the current call ends in the text.
    pub fn end_of_body(&self, state: &State) -> Offset {
        let caller = &self.scopes[self.scopes.len() - 1].outer;
        state.callee(caller, self.current_call()).expect("the call has been made").routine.end
    }

    /// Whether that call has a parameter to copy back.
    pub fn copies_back(&self) -> bool {
        let bindings = self.bindings_of(self.scopes.len() - 1);
        bindings.iter().any(|binding| matches!(binding.ownership, Ownership::CopiedTo(_)))
    }

    /// Ends that call. `result` is [`Value::Skip`] if the body has given none.
    pub fn end_call(&mut self, state: &mut State, result: Value) -> CallResult {
        let call = self.current_call();
        self.close(state);
        state.code.call_result(call, result)
    }

    /// If `name` is a by-name or by-text parameter, opens the scope of its argument and gives the argument.
    #[inline]
    pub fn force(&mut self, state: &mut State, mention: Id, name: Name) -> Result<Option<Id>, Halt> {
        let Cell::Argument(argument, caller) = state.cell(&self.environment, name) else { return Ok(None) };
        let argument = *argument;
        let inner = if state.code.settings.pass == Pass::Name { caller } else { &self.environment }.clone();
        state.begin_call(name.at)?;
        self.open(inner, Some(mention));
        Ok(Some(argument))
    }
}
