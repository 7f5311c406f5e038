//! From the parser's flat tree to the books' abstract syntax.

use std::rc::Rc;

use hashbrown::HashMap;
use mentre_outcome::{Conditions, Integers, Language, Offset, Pass, Settings};
use mentre_syntax::tree::{self, Kind, Part, Program, Symbol, Term};

use super::globals;
use crate::phrase::{
    Code, Definition, Exit, Id, Name, OperandOrder, Oversized, Parameter, Phrase, Prefix, Routine,
};
use crate::resources::memory::with_room;
use crate::rules::Conventions;
use crate::rules::small::labels::landings;
use crate::value::Value;

impl Code {
    pub fn new(program: &Program, settings: &Settings, order: OperandOrder) -> Self {
        let mut code = Self {
            language: program.language,
            settings: settings.clone(),
            order,
            root: Id::RUNNING,
            outermost: Vec::new(),
            makes_choices: order == OperandOrder::Any,
            expression: None,
            conventions: Conventions::of(program.language),
            phrases: vec![Phrase::Running],
            starts: vec![0],
            calling_operands: vec![0],
            names: program.symbols.iter().map(|&name| name.to_owned()).collect(),
            by_name: Vec::new(),
            start_state: Vec::new(),
            clauses: Default::default(),
        };
        let exceeded = code.take_start_state(program);
        code.root = match program.body.kind {
            Kind::Items(items) => code.outermost_items(items, program.body.span.start),
            _ => code.label_scope(program.body),
        };
        let uses = globals::free_uses(program, &code);
        code.by_name = globals::by_name(&code, &uses);
        code.open_arrays(uses);
        if let Some(limit) = exceeded {
            code.root =
                code.add(code.start(code.root), Phrase::Oversized(Oversized::Start(code.root, limit)));
            code.by_name.iter_mut().for_each(|(_, is_listed)| *is_listed = false);
        }
        code
    }

    /// Takes the program for an expression whose value is wanted. In `lw` that is its last item.
    pub fn into_expression(mut self) -> Self {
        let mut last = self.root;
        while let Phrase::Sequence { second: next, .. }
        | Phrase::Declare { rest: next, .. }
        | Phrase::Oversized(Oversized::Start(next, _)) = self[last]
        {
            last = next;
        }
        if let Phrase::Discard(expression) = self[last] {
            self.phrases[last.0 as usize] = self[expression].clone();
        }
        Self { expression: Some(last), ..self }
    }

    pub(crate) fn add(&mut self, start: Offset, phrase: Phrase) -> Id {
        self.calling_operands.push(self.count_calling_operands(&phrase));
        self.phrases.push(phrase);
        self.starts.push(start);
        Id(self.phrases.len() as u32 - 1)
    }

    fn count_calling_operands(&self, phrase: &Phrase) -> u32 {
        if self.language != Language::While {
            return 0;
        }
        let operands = (0..).map_while(|index| phrase.operand(index));
        operands.zip(1..).filter(|&(operand, _)| self.has_call(operand)).last().map_or(0, |(_, count)| count)
    }

    fn term(&mut self, term: &Term) -> Id {
        with_room(|| {
            let at = term.span.start;
            let phrase = match term.kind {
                Kind::Chain { first, links } => return self.chain(at, first, links),
                Kind::Sequence { items, separators } => return self.sequence(at, items, separators),
                Kind::If { arms, otherwise } => return self.conditional(arms, otherwise),
                Kind::Or(operands) => {
                    return self.choices(at, operands, |left, right, position| Phrase::Or {
                        left,
                        right,
                        position,
                    });
                }
                Kind::Par(operands) => {
                    return self.choices(at, operands, |left, right, position| Phrase::Par {
                        left,
                        right,
                        position,
                    });
                }
                Kind::Skip => return self.skip(at),
                Kind::While { condition, body } => {
                    let can_leave = can_leave_round(body);
                    let (condition, body) = (self.term(condition), self.term(body));
                    return self.while_loop(at, condition, None, body, can_leave);
                }
                Kind::For { condition, step, body } => {
                    let (condition, step, body) = (self.term(condition), self.term(step), self.term(body));
                    return self.while_loop(at, condition, Some(step), body, true);
                }
                Kind::Items(items) => return self.inner_items(items, at),
                Kind::Declare(_) => return self.inner_items(std::slice::from_ref(term), at),
                Kind::Numeral(numeral) => self.numeral(numeral),
                Kind::Truth(truth) => Phrase::Value(match self.settings.dialect.conditions {
                    Conditions::Truth => Value::Truth(truth),
                    Conditions::Integers => Value::Word(truth.into()),
                }),
                Kind::Variable(variable) => Phrase::Variable(name(variable)),
                Kind::Input => Phrase::Input(at),
                Kind::Negate(Term { kind: Kind::Numeral(digits), .. })
                    if self.settings.dialect.integers != Integers::Naturals =>
                {
                    self.numeral(&format!("-{digits}"))
                }
                Kind::Negate(operand) => {
                    Phrase::Unary { operator: Prefix::Minus, at, operand: self.term(operand) }
                }
                Kind::Not(operand) => {
                    Phrase::Unary { operator: Prefix::Not, at, operand: self.term(operand) }
                }
                Kind::Apply(call) | Kind::Call(call) => {
                    let (callee, is_expression) = (name(call.callee), matches!(term.kind, Kind::Apply(_)));
                    let may_lack_result = is_expression && self.language == Language::While;
                    let no_result = may_lack_result.then(|| self.add(at, Phrase::NoResult(callee)));
                    Phrase::Call { callee, arguments: self.terms(call.arguments), is_expression, no_result }
                }
                Kind::BuiltIn { function, arguments } => {
                    Phrase::BuiltIn { function, at, arguments: self.terms(arguments) }
                }
                Kind::Array(elements) => Phrase::Array(self.terms(elements)),
                Kind::Element(element) => {
                    Phrase::Element { array: name(element.array), indices: self.terms(element.indices) }
                }
                Kind::AssignElement { target, value } => Phrase::AssignElement {
                    array: name(target.array),
                    indices: self.terms(target.indices),
                    value: self.term(value),
                },
                Kind::ReadElement(target) => {
                    Phrase::ReadElement { at, array: name(target.array), indices: self.terms(target.indices) }
                }
                Kind::Break => Phrase::Exit(Exit::Break),
                Kind::Continue => Phrase::Exit(Exit::Continue),
                Kind::Halt => Phrase::Exit(Exit::Halt),
                Kind::Abort => Phrase::Abort { at, is_assertion: false },
                Kind::Assign { target, value, .. }
                    if matches!(self.settings.pass, Pass::Name | Pass::Text) =>
                {
                    let left = self.add(target.at, Phrase::Target(name(target)));
                    Phrase::Update { target: name(target), left, value: self.term(value) }
                }
                Kind::Assign { target, sign, value } => {
                    Phrase::Assign { target: name(target), sign, value: self.term(value) }
                }
                Kind::Repeat { body, until } => {
                    let can_leave = can_leave_round(body);
                    let (body, until) = (self.term(body), self.term(until));
                    let condition = self.add(at, Phrase::Unary { operator: Prefix::Not, at, operand: until });
                    let second = self.while_loop(at, condition, None, body, can_leave);
                    Phrase::Repeat { body, until, unfolded: self.round(at, body, second, can_leave) }
                }
                Kind::Assert(condition) => Phrase::Assert {
                    condition: self.term(condition),
                    failure: self.add(at, Phrase::Abort { at, is_assertion: true }),
                },
                Kind::Block { declarations, body } => {
                    let body = self.label_scope(body);
                    Phrase::Block(self.declarations(declarations, body))
                }
                Kind::Print(parts) => Phrase::Print(parts.iter().map(|part| self.part(part, at)).collect()),
                Kind::Read(target) => Phrase::Read { at, target: name(target) },
                Kind::Labelled { label, body } => {
                    Phrase::Labelled { label: name(label), body: self.term(body) }
                }
                Kind::Goto(label) => Phrase::Goto(name(label)),
                Kind::Return(value) => Phrase::Return(value.map(|value| self.term(value))),
            };
            self.add(at, phrase)
        })
    }

    fn terms(&mut self, terms: &[Term]) -> Box<[Id]> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn numeral(&self, numeral: &str) -> Phrase {
        match Value::of_numeral_within(numeral, &self.settings) {
            Ok(value) => Phrase::Value(value),
            Err(limit) => Phrase::Oversized(Oversized::Numeral(numeral.into(), limit)),
        }
    }

    fn part(&mut self, part: &Part, at: Offset) -> Id {
        match part {
            Part::Text(text) => self.add(at, Phrase::Text((*text).into())),
            Part::Value(value) => self.term(value),
        }
    }

    fn skip(&mut self, at: Offset) -> Id {
        self.add(at, if self.conventions.skip_is_a_value { Phrase::Value(Value::Skip) } else { Phrase::Skip })
    }

    fn chain(&mut self, start: Offset, first: &Term, links: &[tree::Link]) -> Id {
        links.iter().fold(self.term(first), |left, link| {
            let right = self.term(&link.operand);
            self.add(start, Phrase::Binary { operator: link.operator, at: link.at, left, right })
        })
    }

    fn sequence(&mut self, start: Offset, items: &[Term], separators: &[Offset]) -> Id {
        let (last, others) = items.split_last().expect("a sequence has items");
        let whole = others.iter().zip(separators).rfold(self.term(last), |second, (item, &at)| {
            let first = self.term(item);
            self.add(item.span.start, Phrase::Sequence { first, at, second })
        });
        // The brackets around the first item belong to the sequence.
        self.starts[whole.0 as usize] = start;
        whole
    }

    fn conditional(&mut self, arms: &[tree::Arm], otherwise: Option<&Term>) -> Id {
        let last = match otherwise {
            Some(otherwise) => self.term(otherwise),
            None => self.skip(arms[arms.len() - 1].at),
        };
        arms.iter().rfold(last, |otherwise, arm| {
            let (condition, then) = (self.term(&arm.condition), self.term(&arm.then));
            self.add(arm.at, Phrase::If { at: arm.at, condition, then, otherwise, is_loop: false })
        })
    }

    fn choices(&mut self, start: Offset, operands: &[Term], join: fn(Id, Id, u32) -> Phrase) -> Id {
        self.makes_choices = true;
        operands[1..].iter().zip(1..).fold(self.term(&operands[0]), |left, (operand, position)| {
            let right = self.term(operand);
            let is_whole = position as usize == operands.len() - 1;
            self.add(if is_whole { start } else { operands[0].span.start }, join(left, right, position))
        })
    }

    fn while_loop(&mut self, at: Offset, condition: Id, step: Option<Id>, body: Id, can_leave: bool) -> Id {
        // The loop and its unfolding name each other, so the loop's place is taken first.
        let looping = |next, unfolded| Phrase::While { at, condition, step, body, next, unfolded };
        let this = self.add(at, looping(Id::RUNNING, Id::RUNNING));
        let next = step.map_or(this, |step| self.round(at, step, this, can_leave));
        let then = self.round(at, body, next, can_leave);
        let otherwise = self.skip(at);
        let unfolded = self.add(at, Phrase::If { at, condition, then, otherwise, is_loop: true });
        self.phrases[this.0 as usize] = looping(next, unfolded);
        this
    }

    /// A round that nothing can leave is the book's sequence.
    fn round(&mut self, at: Offset, first: Id, second: Id, can_leave: bool) -> Id {
        self.add(
            at,
            if can_leave { Phrase::Round { first, second } } else { Phrase::Sequence { first, at, second } },
        )
    }

    /// The command of a program, a block or a procedure, which owns the labels in it.
    fn label_scope(&mut self, command: &Term) -> Id {
        let body = self.term(command);
        let labels = if self.conventions.has_labels { landings(self, body) } else { Vec::new() };
        if labels.is_empty() {
            return body;
        }
        self.add(command.span.start, Phrase::Labels { labels: labels.into(), body })
    }

    fn declarations(&mut self, declarations: &[tree::Declaration], mut rest: Id) -> Id {
        let has_groups = self.language == Language::While;
        let is_grouped =
            |it: &tree::Declaration| has_groups && matches!(it.definition, tree::Definition::Function(_));
        for group in declarations.chunk_by(|first, second| is_grouped(first) && is_grouped(second)).rev() {
            let mut completes = if is_grouped(&group[0]) { group.len() } else { 0 };
            for declaration in group.iter().rev() {
                rest = self.declare(declaration, false, std::mem::take(&mut completes), rest);
            }
        }
        rest
    }

    fn declare(
        &mut self,
        declaration: &tree::Declaration,
        is_outermost: bool,
        completes: usize,
        rest: Id,
    ) -> Id {
        let definition = match declaration.definition {
            tree::Definition::Variable { ty, initialiser } => {
                Definition::Variable { ty, initialiser: initialiser.map(|value| self.term(value)) }
            }
            tree::Definition::Constant(value) => Definition::Constant(self.term(value)),
            tree::Definition::Procedure(routine) | tree::Definition::Function(routine) => {
                Definition::Routine(Rc::new(Routine {
                    is_function: matches!(declaration.definition, tree::Definition::Function(_)),
                    parameters: routine
                        .parameters
                        .iter()
                        .map(|it| Parameter { symbol: it.name.symbol, ty: it.ty, mark: it.mark })
                        .collect(),
                    result: routine.result,
                    body: self.label_scope(&routine.body),
                    end: routine.body.span.end,
                    completes,
                }))
            }
        };
        let name = name(declaration.name);
        let id = self.add(declaration.span.start, Phrase::Declare { name, definition, is_outermost, rest });
        if is_outermost {
            self.outermost.push(id);
        }
        id
    }

    /// In `lw`, `--set` stands for initialisers.
    fn outermost_items(&mut self, items: &[Term], at: Offset) -> Id {
        let root = self.items(items, true, at);
        self.outermost.reverse();
        let given: HashMap<Symbol, Value> = self.start_state.drain(..).collect();
        for id in self.outermost.clone() {
            if let Phrase::Declare { name, .. } = self[id]
                && let Some(value) = given.get(&name.symbol)
            {
                let value = self.add(name.at, Phrase::Value(value.clone()));
                if let Phrase::Declare { definition: Definition::Variable { initialiser, .. }, .. } =
                    &mut self.phrases[id.0 as usize]
                {
                    initialiser.get_or_insert(value);
                }
            }
        }
        root
    }

    /// Braces without a declaration only group.
    fn inner_items(&mut self, items: &[Term], at: Offset) -> Id {
        let body = self.items(items, false, at);
        let declares = items.iter().any(|item| matches!(item.kind, Kind::Declare(_)));
        if declares { self.add(at, Phrase::Block(body)) } else { body }
    }

    fn items(&mut self, items: &[Term], are_outermost: bool, at: Offset) -> Id {
        let whole = items.iter().rfold(None, |rest: Option<Id>, item| {
            let at = item.span.start;
            Some(match (item.kind, rest) {
                (Kind::Declare(declaration), _) => {
                    let rest = rest.unwrap_or_else(|| self.skip(item.span.end));
                    self.declare(declaration, are_outermost, 0, rest)
                }
                (_, None) => self.item(item),
                (_, Some(second)) => {
                    let first = self.item(item);
                    self.add(at, Phrase::Sequence { first, at, second })
                }
            })
        });
        whole.unwrap_or_else(|| self.skip(at))
    }

    fn item(&mut self, item: &Term) -> Id {
        use Kind::*;
        let id = self.term(item);
        match item.kind {
            Items(_) | If { .. } | While { .. } | Read(_) | Print(_) | Return(_) | Skip => id,
            BuiltIn { .. }
            | Kind::Array(_)
            | Element(_)
            | AssignElement { .. }
            | ReadElement(_)
            | For { .. }
            | Break
            | Continue
            | Halt => unreachable!("only `while` has this"),
            Numeral(_)
            | Truth(_)
            | Variable(_)
            | Negate(_)
            | Not(_)
            | Chain { .. }
            | Apply(_)
            | Assign { .. } => self.add(item.span.start, Phrase::Discard(id)),
            Declare(_) => unreachable!("`items` translates the declarations"),
            Input
            | Abort
            | Sequence { .. }
            | Repeat { .. }
            | Assert(_)
            | Block { .. }
            | Call(_)
            | Or(_)
            | Par(_)
            | Labelled { .. }
            | Goto(_) => unreachable!("`lw` has no such item"),
        }
    }
}

fn name(name: tree::Name) -> Name {
    Name { symbol: name.symbol, at: name.at }
}

/// Whether a loop's body has a `break` or a `continue` of that loop.
fn can_leave_round(body: &Term) -> bool {
    let mut waiting = vec![body];
    while let Some(term) = waiting.pop() {
        if matches!(term.kind, Kind::Break | Kind::Continue) {
            return true;
        }
        if !matches!(term.kind, Kind::While { .. } | Kind::For { .. } | Kind::Repeat { .. }) {
            term.for_each_child(|child| waiting.push(child));
        }
    }
    false
}
