//! From a mutable tree to the syntax tree, in the form that the parser gives.

use bumpalo::Bump;
use mentre_outcome::Language;
use mentre_syntax::Builder;
use mentre_syntax::tree::{
    Arm, Declaration, Definition, Element, Kind, Link, Operator, Parameter, Part, Program, Routine, Term,
    Type,
};

use super::{Form, Formal, Heading, Node, with_room};

impl Node {
    pub fn to_program<'a>(&self, language: Language, arena: &'a Bump) -> Program<'a> {
        let lowering = Lowering { builder: Builder::new(arena), language };
        let body = lowering.body(self);
        lowering.builder.program(language, body)
    }
}

struct Lowering<'a> {
    builder: Builder<'a>,
    language: Language,
}

impl<'a> Lowering<'a> {
    fn is_lw(&self) -> bool {
        self.language == Language::Lw
    }

    /// A place where `lw` always has a block.
    fn body(&self, node: &Node) -> Term<'a> {
        match self.term(node) {
            term if self.is_lw() && !matches!(term.kind, Kind::Items(_)) => {
                self.builder.term(Kind::Items(self.builder.slice(&[term])))
            }
            term => term,
        }
    }

    fn terms(&self, nodes: &[Node]) -> &'a [Term<'a>] {
        self.builder.slice(&nodes.iter().map(|node| self.term(node)).collect::<Vec<_>>())
    }

    fn term(&self, node: &Node) -> Term<'a> {
        with_room(|| self.form(node))
    }

    fn form(&self, node: &Node) -> Term<'a> {
        let (builder, children) = (&self.builder, node.children.as_slice());
        let child = |index: usize| builder.alloc(self.term(&children[index]));
        builder.term(match &node.form {
            Form::Numeral(digits) => return builder.integer(self.language, digits),
            Form::Truth(truth) => Kind::Truth(*truth),
            Form::Variable(name) => Kind::Variable(builder.name(name)),
            Form::Input => Kind::Input,
            Form::Negate if self.language == Language::L1 => {
                return builder.binary(builder.integer(self.language, 0), Operator::Subtract, *child(0));
            }
            Form::Negate => Kind::Negate(child(0)),
            Form::Not => Kind::Not(child(0)),
            Form::Chain(operators) => return self.chain(operators, children),
            Form::Apply(name) => Kind::Apply(builder.call(name, self.terms(children))),
            Form::BuiltIn(function) => Kind::BuiltIn { function: *function, arguments: self.terms(children) },
            Form::Array => Kind::Array(self.terms(children)),
            Form::Element(name) => Kind::Element(self.element(name, children)),
            Form::AssignElement(name) => {
                let last = children.len() - 1;
                Kind::AssignElement { target: self.element(name, &children[..last]), value: child(last) }
            }
            Form::ReadElement(name) => Kind::ReadElement(self.element(name, children)),
            Form::Skip if self.is_lw() => Kind::Items(&[]),
            Form::Skip => Kind::Skip,
            Form::Abort => Kind::Abort,
            Form::Assign(name) => return builder.assign(name, *child(0)),
            Form::Sequence if self.is_lw() => Kind::Items(self.terms(children)),
            Form::Sequence => return builder.sequence(self.terms(children)),
            Form::If => self.conditional(children),
            Form::While => Kind::While { condition: child(0), body: builder.alloc(self.body(&children[1])) },
            Form::Repeat => Kind::Repeat { body: child(0), until: child(1) },
            Form::For if children[2].continues() => {
                Kind::For { condition: child(0), step: child(1), body: child(2) }
            }
            Form::For => return builder.while_loop(*child(0), builder.sequence(&[*child(2), *child(1)])),
            Form::Break => Kind::Break,
            Form::Continue => Kind::Continue,
            Form::Halt => Kind::Halt,
            Form::Assert => Kind::Assert(child(0)),
            Form::Block => {
                let (body, declarations) = children.split_last().expect("a block has a body");
                let declarations: Vec<_> = declarations.iter().map(|node| self.declaration(node)).collect();
                return builder.block(&declarations, self.term(body));
            }
            Form::Call(name) => Kind::Call(builder.call(name, self.terms(children))),
            Form::Or => Kind::Or(self.sides(node)),
            Form::Par => Kind::Par(self.sides(node)),
            Form::Print => Kind::Print(self.parts(children)),
            Form::Text(_) => Kind::Print(self.parts(std::slice::from_ref(node))),
            Form::Read(name) => Kind::Read(builder.name(name)),
            Form::Labelled(name) => Kind::Labelled { label: builder.name(name), body: child(0) },
            Form::Goto(name) => Kind::Goto(builder.name(name)),
            Form::Return => Kind::Return((!children.is_empty()).then(|| child(0))),
            Form::Var(..) | Form::Const(_) | Form::Routine(_) => {
                Kind::Declare(builder.alloc(self.declaration(node)))
            }
        })
    }

    fn element(&self, name: &str, indices: &[Node]) -> &'a Element<'a> {
        self.builder.alloc(Element { array: self.builder.name(name), indices: self.terms(indices) })
    }

    fn chain(&self, operators: &[Operator], operands: &[Node]) -> Term<'a> {
        let first = self.builder.binary(self.term(&operands[0]), operators[0], self.term(&operands[1]));
        let Kind::Chain { first, links } = first.kind else { unreachable!("an operator makes a chain") };
        let later = operators[1..].iter().zip(&operands[2..]).map(|(&operator, operand)| Link {
            operator,
            at: 0,
            operand: self.term(operand),
        });
        let links: Vec<_> = links.iter().copied().chain(later).collect();
        self.builder.term(Kind::Chain { first, links: self.builder.slice(&links) })
    }

    fn conditional(&self, mut children: &[Node]) -> Kind<'a> {
        let mut arms = Vec::new();
        let otherwise = loop {
            match children {
                [condition, then, rest @ ..] => {
                    arms.push(Arm { at: 0, condition: self.term(condition), then: self.body(then) });
                    children = rest;
                }
                [last] if last.form == Form::If => children = &last.children,
                _ => break children.first().map(|last| self.builder.alloc(self.body(last))),
            }
        };
        Kind::If { arms: self.builder.slice(&arms), otherwise }
    }

    /// `(a or b) or c` is `a or b or c`.
    fn sides(&self, node: &Node) -> &'a [Term<'a>] {
        let sides = self.terms(&node.children);
        match (&node.form, sides[0].kind) {
            (Form::Or, Kind::Or(first)) | (Form::Par, Kind::Par(first)) => {
                self.builder.slice(&[first, &sides[1..]].concat())
            }
            _ => sides,
        }
    }

    fn parts(&self, nodes: &[Node]) -> &'a [Part<'a>] {
        let parts = nodes.iter().map(|node| {
            if let Form::Text(text) = &node.form {
                Part::Text(self.builder.text(text))
            } else {
                Part::Value(self.term(node))
            }
        });
        self.builder.slice(&parts.collect::<Vec<_>>())
    }

    fn written(&self, ty: Type) -> Option<Type> {
        self.language.traits().is_typed.then_some(ty)
    }

    fn declaration(&self, node: &Node) -> Declaration<'a> {
        let value = || node.children.first().map(|value| self.builder.alloc(self.term(value)));
        let (name, definition) = match &node.form {
            Form::Var(name, ty) => {
                (name, Definition::Variable { ty: self.written(*ty), initialiser: value() })
            }
            Form::Const(name) => (name, Definition::Constant(value().expect("a constant has a value"))),
            Form::Routine(heading) => (&heading.name, self.routine(heading, &node.children[0])),
            Form::Numeral(_)
            | Form::Truth(_)
            | Form::Variable(_)
            | Form::Input
            | Form::Negate
            | Form::Not
            | Form::Chain(_)
            | Form::Apply(_)
            | Form::Skip
            | Form::Abort
            | Form::Assign(_)
            | Form::Sequence
            | Form::If
            | Form::While
            | Form::Repeat
            | Form::Assert
            | Form::Block
            | Form::Call(_)
            | Form::Or
            | Form::Par
            | Form::Print
            | Form::Text(_)
            | Form::Read(_)
            | Form::Labelled(_)
            | Form::Goto(_)
            | Form::BuiltIn(_)
            | Form::Array
            | Form::Element(_)
            | Form::AssignElement(_)
            | Form::ReadElement(_)
            | Form::For
            | Form::Break
            | Form::Continue
            | Form::Halt
            | Form::Return => unreachable!("{:?} stands among declarations", node.form),
        };
        self.builder.declaration(name, definition)
    }

    fn routine(&self, heading: &Heading, body: &Node) -> Definition<'a> {
        let mut mark = None;
        let parameter = |formal: &Formal| {
            mark = formal.mark.or(mark);
            Parameter { name: self.builder.name(&formal.name), ty: self.written(formal.ty), mark }
        };
        let routine = self.builder.alloc(Routine {
            parameters: self.builder.slice(&heading.parameters.iter().map(parameter).collect::<Vec<_>>()),
            result: heading.result.and_then(|ty| self.written(ty)),
            body: self.body(body),
        });
        if heading.result.is_some() { Definition::Function(routine) } else { Definition::Procedure(routine) }
    }
}
