//! Alias analysis: which variables may hold an array that the program also writes, directly or as a row.
//!
//! Such a variable has to let go of its array when it is overwritten or dies, or the write would make a needless
//! copy. All others are left alone, and so cost nothing. No outcome depends on the answer.
//!
//! The analysis is Steensgaard's: whatever a value can flow between is in one class, and the elements of a class's
//! arrays are in one class too.

use std::collections::{HashMap, HashSet};

use mentre_outcome::Scope;
use mentre_syntax::tree::{BuiltIn, Declaration, Definition, Element, Kind, Program, Symbol, Term};

use crate::static_scope::{StaticScope, Variable, Visited};
use crate::with_stack_room;

#[derive(Debug, Default)]
pub(crate) struct Aliases {
    of_written_arrays: HashSet<Variable>,
    is_static: bool,
}

impl Aliases {
    pub fn of(program: &Program, scope: Scope) -> Self {
        let mut classes = Classes { is_static: scope == Scope::Static, ..Classes::default() };
        if program
            .body
            .contains(|term| matches!(term.kind, Kind::AssignElement { .. } | Kind::ReadElement(_)))
        {
            StaticScope::walk(program, |visited, scope| match visited {
                Visited::Term(term) => classes.note_term(term, scope),
                Visited::Declaration(declaration) => classes.note_declaration(declaration, scope),
            });
        }
        Self { is_static: classes.is_static, of_written_arrays: classes.holders_of_written_arrays() }
    }

    pub fn may_hold_written_array(&self, variable: Variable) -> bool {
        self.of_written_arrays.contains(&as_seen(variable, self.is_static))
    }
}

/// Unless scope is static, a use may meet any variable of its name.
fn as_seen(Variable(symbol, declaration): Variable, is_static: bool) -> Variable {
    Variable(symbol, declaration.filter(|_| is_static))
}

/// Something that holds values. Routines of one name are not told apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Variable(Variable),
    Parameter(Symbol, usize),
    Result(Symbol),
}

type Class = usize;

/// The classes, as a union-find forest.
#[derive(Default)]
struct Classes {
    of_holders: HashMap<Holder, Class>,
    parents: Vec<Class>,
    elements: Vec<Option<Class>>,
    written: Vec<Class>,
    is_static: bool,
}

impl Classes {
    fn note_term(&mut self, term: &Term, scope: &StaticScope) {
        if let Kind::Assign { target, value, .. } = term.kind {
            let target = self.variable(scope.variable(target.symbol));
            self.flow(value, target, scope);
        } else if let Kind::AssignElement { target, value } = term.kind {
            let target = self.element(target, true, scope);
            self.flow(value, target, scope);
        } else if let Kind::ReadElement(target) = term.kind {
            self.element(target, true, scope);
        } else if let Kind::Call(call) | Kind::Apply(call) = term.kind {
            for (position, argument) in call.arguments.iter().enumerate() {
                let parameter = self.holder(Holder::Parameter(call.callee.symbol, position));
                self.flow(argument, parameter, scope);
            }
        } else if let (Kind::Return(Some(value)), Some(routine)) = (term.kind, scope.routine) {
            let result = self.holder(Holder::Result(routine));
            self.flow(value, result, scope);
        }
    }

    fn note_declaration(&mut self, declaration: &Declaration, scope: &StaticScope) {
        let symbol = declaration.name.symbol;
        match declaration.definition {
            Definition::Variable { initialiser: Some(value), .. } | Definition::Constant(value) => {
                let variable = self.variable(Variable(symbol, Some(declaration.span.start)));
                self.flow(value, variable, scope);
            }
            Definition::Variable { initialiser: None, .. } => {}
            Definition::Procedure(routine) | Definition::Function(routine) => {
                for (position, parameter) in routine.parameters.iter().enumerate() {
                    let variable = self.variable(Variable(parameter.name.symbol, Some(parameter.name.at)));
                    let parameter = self.holder(Holder::Parameter(symbol, position));
                    self.unify(variable, parameter);
                }
            }
        }
    }

    /// Notes that the value of an expression goes to a class.
    fn flow(&mut self, value: &Term, target: Class, scope: &StaticScope) {
        let source = if let Kind::Variable(name) = value.kind {
            self.variable(scope.variable(name.symbol))
        } else if let Kind::Element(element) = value.kind {
            self.element(element, false, scope)
        } else if let Kind::Apply(call) = value.kind {
            self.holder(Holder::Result(call.callee.symbol))
        } else if let Kind::Array(items)
        | Kind::BuiltIn { function: BuiltIn::Array, arguments: [_, items @ ..] } = value.kind
        {
            let elements = self.elements_of(target);
            return with_stack_room(|| items.iter().for_each(|item| self.flow(item, elements, scope)));
        } else {
            return;
        };
        self.unify(source, target);
    }

    fn element(&mut self, element: &Element, is_written: bool, scope: &StaticScope) -> Class {
        let outermost = self.variable(scope.variable(element.array.symbol));
        element.indices.iter().fold(outermost, |array, _| {
            if is_written {
                self.written.push(array);
            }
            self.elements_of(array)
        })
    }

    fn variable(&mut self, variable: Variable) -> Class {
        self.holder(Holder::Variable(as_seen(variable, self.is_static)))
    }

    fn holder(&mut self, holder: Holder) -> Class {
        let class = self.of_holders.get(&holder).copied().unwrap_or_else(|| self.new_class());
        *self.of_holders.entry(holder).or_insert(class)
    }

    fn elements_of(&mut self, class: Class) -> Class {
        let root = self.find(class);
        let elements = self.elements[root].unwrap_or_else(|| self.new_class());
        *self.elements[root].insert(elements)
    }

    fn new_class(&mut self) -> Class {
        self.parents.push(self.parents.len());
        self.elements.push(None);
        self.parents.len() - 1
    }

    fn find(&mut self, mut class: Class) -> Class {
        while self.parents[class] != class {
            self.parents[class] = self.parents[self.parents[class]];
            class = self.parents[class];
        }
        class
    }

    fn unify(&mut self, one: Class, other: Class) {
        let mut pair = Some((one, other));
        while let Some((one, other)) = pair.take() {
            let (kept, merged) = (self.find(one), self.find(other));
            if kept != merged {
                self.parents[merged] = kept;
                pair = self.elements[kept].zip(self.elements[merged]);
                self.elements[kept] = self.elements[kept].or(self.elements[merged]);
            }
        }
    }

    fn holders_of_written_arrays(mut self) -> HashSet<Variable> {
        let mut containers = vec![Vec::new(); self.parents.len()];
        for class in 0..self.parents.len() {
            if let Some(elements) = self.elements[class] {
                containers[self.find(elements)].push(class);
            }
        }
        let (mut waiting, mut matters) = (std::mem::take(&mut self.written), vec![false; containers.len()]);
        while let Some(class) = waiting.pop() {
            let root = self.find(class);
            matters[root] = true;
            waiting.append(&mut containers[root]);
        }
        let holders = std::mem::take(&mut self.of_holders).into_iter();
        let variable =
            |(holder, _)| if let Holder::Variable(variable) = holder { Some(variable) } else { None };
        holders.filter(|&(_, class)| matters[self.find(class)]).filter_map(variable).collect()
    }
}
