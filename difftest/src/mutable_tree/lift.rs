//! From the syntax tree to a mutable tree.

use mentre_syntax::tree::{Declaration, Definition, Kind, Part, Term, Type};

use super::{Form, Formal, Heading, Node, with_room};

impl Node {
    pub fn from_term(term: &Term<'_>) -> Self {
        with_room(|| Self::from_kind(term))
    }

    fn from_kind(term: &Term<'_>) -> Self {
        let form = match term.kind {
            Kind::Numeral(digits) => Form::Numeral(digits.into()),
            Kind::Truth(truth) => Form::Truth(truth),
            Kind::Variable(name) => Form::Variable(name.text.into()),
            Kind::Input => Form::Input,
            Kind::Negate(_) => Form::Negate,
            Kind::Not(_) => Form::Not,
            Kind::Chain { links, .. } => Form::Chain(links.iter().map(|link| link.operator).collect()),
            Kind::Apply(call) => Form::Apply(call.callee.text.into()),
            Kind::BuiltIn { function, .. } => Form::BuiltIn(function),
            Kind::Array(_) => Form::Array,
            Kind::Element(element) => Form::Element(element.array.text.into()),
            Kind::AssignElement { target, .. } => Form::AssignElement(target.array.text.into()),
            Kind::ReadElement(target) => Form::ReadElement(target.array.text.into()),
            Kind::For { .. } => Form::For,
            Kind::Break => Form::Break,
            Kind::Continue => Form::Continue,
            Kind::Halt => Form::Halt,
            Kind::Skip => Form::Skip,
            Kind::Abort => Form::Abort,
            Kind::Assign { target, .. } => Form::Assign(target.text.into()),
            Kind::Sequence { .. } | Kind::Items(_) => Form::Sequence,
            Kind::If { .. } => Form::If,
            Kind::While { .. } => Form::While,
            Kind::Repeat { .. } => Form::Repeat,
            Kind::Assert(_) => Form::Assert,
            Kind::Call(call) => Form::Call(call.callee.text.into()),
            Kind::Or(_) => Form::Or,
            Kind::Par(_) => Form::Par,
            Kind::Read(name) => Form::Read(name.text.into()),
            Kind::Labelled { label, .. } => Form::Labelled(label.text.into()),
            Kind::Goto(label) => Form::Goto(label.text.into()),
            Kind::Return(_) => Form::Return,
            Kind::Declare(declaration) => return Self::from_declaration(declaration),
            Kind::Print(parts) => {
                return Form::Print.with(parts.iter().map(Self::from_part).collect::<Vec<_>>());
            }
            Kind::Block { declarations, body } => {
                let declarations = declarations.iter().map(Self::from_declaration);
                return Form::Block.with(declarations.chain([Self::from_term(body)]).collect::<Vec<_>>());
            }
        };
        let mut children = Vec::new();
        term.for_each_child(|child| children.push(Self::from_term(child)));
        form.with(children)
    }

    fn from_part(part: &Part<'_>) -> Self {
        match part {
            Part::Text(text) => Form::Text((*text).into()).leaf(),
            Part::Value(value) => Self::from_term(value),
        }
    }

    fn from_declaration(declaration: &Declaration<'_>) -> Self {
        let name = declaration.name.text.to_owned();
        let or_int = |ty: Option<Type>| ty.unwrap_or(Type::Int);
        let form = match declaration.definition {
            Definition::Variable { ty, .. } => Form::Var(name, or_int(ty)),
            Definition::Constant(_) => Form::Const(name),
            Definition::Procedure(routine) | Definition::Function(routine) => Form::Routine(Heading {
                name,
                parameters: routine
                    .parameters
                    .iter()
                    .map(|it| Formal { name: it.name.text.into(), ty: or_int(it.ty), mark: it.mark })
                    .collect(),
                result: matches!(declaration.definition, Definition::Function(_))
                    .then(|| or_int(routine.result)),
            }),
        };
        form.with(Vec::from_iter(declaration.term().map(Self::from_term)))
    }
}
