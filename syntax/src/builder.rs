//! Making trees in an arena.

use std::cell::RefCell;
use std::collections::HashMap;

use bumpalo::Bump;
use mentre_outcome::{Language, Offset};

use crate::tree::{
    Arm, BuiltIn, Call, Declaration, Definition, Element, Kind, Link, Mark, Name, Operator, Parameter, Part,
    Program, Routine, Span, Symbol, Term,
};

/// Interns names and allocates terms. Every place in what it makes is 0.
///
/// A form without a method of its own is `builder.term(Kind::…)`, with [`Self::alloc`] and [`Self::slice`].
pub struct Builder<'a> {
    arena: &'a Bump,
    symbols: RefCell<HashMap<&'a str, Symbol>>,
}

impl<'a> Builder<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self { arena, symbols: RefCell::default() }
    }

    /// Keeps the symbols of `program`, so that its terms may be mixed with new ones.
    pub fn extending(arena: &'a Bump, program: &Program<'a>) -> Self {
        let symbols = program.symbols.iter().copied().zip((0..).map(Symbol)).collect();
        Self { arena, symbols: RefCell::new(symbols) }
    }

    pub fn program(&self, language: Language, body: Term<'a>) -> Program<'a> {
        let known = self.symbols.borrow();
        let symbols = self.arena.alloc_slice_fill_copy(known.len(), "");
        for (text, symbol) in known.iter() {
            symbols[symbol.0 as usize] = text;
        }
        Program { language, body: self.alloc(body), symbols }
    }

    pub fn alloc<T: Copy>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    pub fn slice<T: Copy>(&self, values: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(values)
    }

    pub fn text(&self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }

    pub fn name(&self, text: &str) -> Name<'a> {
        let mut symbols = self.symbols.borrow_mut();
        if let Some((&text, &symbol)) = symbols.get_key_value(text) {
            return Name { text, symbol, at: 0 };
        }
        let (text, symbol) = (self.text(text), Symbol(symbols.len() as u32));
        symbols.insert(text, symbol);
        Name { text, symbol, at: 0 }
    }

    pub fn term(&self, kind: Kind<'a>) -> Term<'a> {
        Term { span: Span::default(), kind }
    }

    /// A decimal integer as `language` writes it: a negative one is a negation, except in `l1`.
    pub fn integer(&self, language: Language, value: impl ToString) -> Term<'a> {
        let digits = self.text(&value.to_string());
        match digits.strip_prefix('-') {
            Some(magnitude) if language != Language::L1 => self.negate(self.term(Kind::Numeral(magnitude))),
            _ => self.term(Kind::Numeral(digits)),
        }
    }

    pub fn variable(&self, name: &str) -> Term<'a> {
        self.term(Kind::Variable(self.name(name)))
    }

    pub fn negate(&self, operand: Term<'a>) -> Term<'a> {
        self.term(Kind::Negate(self.alloc(operand)))
    }

    pub fn not(&self, operand: Term<'a>) -> Term<'a> {
        self.term(Kind::Not(self.alloc(operand)))
    }

    /// Makes `left operator right`. It lengthens the chain `left` where the text would need no brackets around
    /// that.
    pub fn binary(&self, left: Term<'a>, operator: Operator, right: Term<'a>) -> Term<'a> {
        let link = Link { operator, at: 0, operand: right };
        self.term(match left.kind {
            Kind::Chain { first, links }
                if operator.groups_to_the_left()
                    && links[0].operator.precedence() == operator.precedence() =>
            {
                Kind::Chain { first, links: self.slice(&[links, &[link]].concat()) }
            }
            _ => Kind::Chain { first: self.alloc(left), links: self.slice(&[link]) },
        })
    }

    pub fn built_in(&self, function: BuiltIn, arguments: &[Term<'a>]) -> Term<'a> {
        self.term(Kind::BuiltIn { function, arguments: self.slice(arguments) })
    }

    pub fn array(&self, elements: &[Term<'a>]) -> Term<'a> {
        self.term(Kind::Array(self.slice(elements)))
    }

    /// Makes the content of a [`Kind::Element`] or a [`Kind::ReadElement`].
    pub fn element(&self, array: &str, indices: &[Term<'a>]) -> &'a Element<'a> {
        self.alloc(Element { array: self.name(array), indices: self.slice(indices) })
    }

    pub fn assign_element(&self, array: &str, indices: &[Term<'a>], value: Term<'a>) -> Term<'a> {
        self.term(Kind::AssignElement { target: self.element(array, indices), value: self.alloc(value) })
    }

    pub fn assign(&self, target: &str, value: Term<'a>) -> Term<'a> {
        self.term(Kind::Assign { target: self.name(target), sign: 0, value: self.alloc(value) })
    }

    /// Makes a sequence, which is `skip` if there is no item and the item itself if there is one.
    pub fn sequence(&self, items: &[Term<'a>]) -> Term<'a> {
        match items {
            [] => self.term(Kind::Skip),
            [only] => *only,
            _ => self.term(Kind::Sequence {
                items: self.slice(items),
                separators: self.arena.alloc_slice_fill_copy::<Offset>(items.len() - 1, 0),
            }),
        }
    }

    /// An `otherwise` that is a conditional itself gives its arms to this one, as `else if` does.
    pub fn conditional(&self, condition: Term<'a>, then: Term<'a>, otherwise: Option<Term<'a>>) -> Term<'a> {
        let arm = Arm { at: 0, condition, then };
        self.term(match otherwise.map(|term| term.kind) {
            Some(Kind::If { arms, otherwise }) => {
                Kind::If { arms: self.slice(&[&[arm], arms].concat()), otherwise }
            }
            _ => Kind::If { arms: self.slice(&[arm]), otherwise: otherwise.map(|term| self.alloc(term)) },
        })
    }

    pub fn while_loop(&self, condition: Term<'a>, body: Term<'a>) -> Term<'a> {
        self.term(Kind::While { condition: self.alloc(condition), body: self.alloc(body) })
    }

    /// Its text reads back as the same tree only if a `continue` belongs to it.
    pub fn for_loop(&self, condition: Term<'a>, step: Term<'a>, body: Term<'a>) -> Term<'a> {
        let (condition, step, body) = (self.alloc(condition), self.alloc(step), self.alloc(body));
        self.term(Kind::For { condition, step, body })
    }

    pub fn returning(&self, value: Option<Term<'a>>) -> Term<'a> {
        self.term(Kind::Return(value.map(|term| self.alloc(term))))
    }

    pub fn print(&self, value: Term<'a>) -> Term<'a> {
        self.term(Kind::Print(self.slice(&[Part::Value(value)])))
    }

    /// Makes the content of a [`Kind::Call`] or a [`Kind::Apply`].
    pub fn call(&self, callee: &str, arguments: &[Term<'a>]) -> &'a Call<'a> {
        self.alloc(Call { callee: self.name(callee), arguments: self.slice(arguments) })
    }

    /// In a text, no parameter without a mark comes after one with a mark.
    pub fn parameter(&self, name: &str, mark: Option<Mark>) -> Parameter<'a> {
        Parameter { name: self.name(name), ty: None, mark }
    }

    /// Makes a procedure or function without types.
    pub fn routine(&self, parameters: &[Parameter<'a>], body: Term<'a>) -> &'a Routine<'a> {
        self.alloc(Routine { parameters: self.slice(parameters), result: None, body })
    }

    pub fn declaration(&self, name: &str, definition: Definition<'a>) -> Declaration<'a> {
        Declaration { span: Span::default(), name: self.name(name), definition }
    }

    pub fn block(&self, declarations: &[Declaration<'a>], body: Term<'a>) -> Term<'a> {
        self.term(Kind::Block { declarations: self.slice(declarations), body: self.alloc(body) })
    }
}
