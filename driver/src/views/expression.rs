//! A text that is only an expression. The grammars have none at the top, so it is read inside a statement.

use bumpalo::Bump;
use mentre_outcome::{Language, Offset};
use mentre_semantics_ref::with_room;
use mentre_syntax::tree::{Arm, Call, Element, Kind, Link, Name, Part, Program, Span, Term};
use mentre_syntax::{Diagnostic, ParseOptions, Parsed};

/// Gives a program whose body is the expression. In `lw` it is the last item, after any declarations.
pub(crate) fn parse_expression<'a>(
    arena: &'a Bump,
    text: &str,
    options: ParseOptions,
) -> Result<Parsed<'a>, Vec<Diagnostic>> {
    let frames: &[(&str, &str)] = match options.language {
        Language::While | Language::Nat => &[("v := ", ""), ("if ", "\nthen skip else skip")],
        Language::Small => &[("output ", "")],
        Language::Lw => &[("", "\n;")],
        Language::L1 => &[("", "")],
    };
    let mut first_errors = None;
    for (before, after) in frames {
        let shift = Shift { arena, by: before.len() as Offset, end: text.len() as Offset };
        let errors = match mentre_syntax::parse(arena, &format!("{before}{text}{after}"), options) {
            Ok(Parsed { program, warnings, start }) if let Some(expression) = inside(program) => {
                let body = if before.is_empty() { expression } else { arena.alloc(shift.term(expression)) };
                return Ok(Parsed {
                    program: Program { body, ..program },
                    warnings: shift.all(warnings),
                    start,
                });
            }
            Ok(_) => vec![Diagnostic::error(Span::default(), "this is neither a program nor an expression")],
            Err(errors) => shift.all(errors),
        };
        first_errors.get_or_insert(errors);
    }
    Err(first_errors.expect("a frame was tried"))
}

/// Gives nothing if the text has gone on beyond the place of the expression.
fn inside(program: Program<'_>) -> Option<&Term<'_>> {
    match program.body.kind {
        Kind::Items([.., last]) => {
            let is_expression = matches!(
                last.kind,
                Kind::Numeral(_)
                    | Kind::Truth(_)
                    | Kind::Variable(_)
                    | Kind::Negate(_)
                    | Kind::Not(_)
                    | Kind::Chain { .. }
                    | Kind::Apply(_)
                    | Kind::Assign { .. }
            );
            is_expression.then_some(program.body)
        }
        _ if program.language == Language::L1 => None,
        Kind::Assign { value, .. } | Kind::Print([Part::Value(value)]) => Some(value),
        Kind::If { arms: [arm], .. } => Some(&arm.condition),
        _ => None,
    }
}

/// Moves places from the statement back to the user's text.
#[derive(Clone, Copy)]
struct Shift<'a> {
    arena: &'a Bump,
    by: Offset,
    end: Offset,
}

impl<'a> Shift<'a> {
    fn term(self, term: &Term<'a>) -> Term<'a> {
        let boxed = |term| &*self.arena.alloc(self.term(term));
        let kind = with_room(|| match term.kind {
            Kind::Variable(name) => Kind::Variable(self.name(name)),
            Kind::Negate(operand) => Kind::Negate(boxed(operand)),
            Kind::Not(operand) => Kind::Not(boxed(operand)),
            Kind::Chain { first, links } => {
                let link = |link: &Link<'a>| Link {
                    at: self.offset(link.at),
                    operand: self.term(&link.operand),
                    ..*link
                };
                Kind::Chain {
                    first: boxed(first),
                    links: self.arena.alloc_slice_fill_iter(links.iter().map(link)),
                }
            }
            Kind::Apply(&Call { callee, arguments }) => Kind::Apply(
                self.arena.alloc(Call { callee: self.name(callee), arguments: self.terms(arguments) }),
            ),
            Kind::BuiltIn { function, arguments } => {
                Kind::BuiltIn { function, arguments: self.terms(arguments) }
            }
            Kind::Array(elements) => Kind::Array(self.terms(elements)),
            Kind::Element(&Element { array, indices }) => Kind::Element(
                self.arena.alloc(Element { array: self.name(array), indices: self.terms(indices) }),
            ),
            Kind::If { arms, otherwise } => {
                let arm = |arm: &Arm<'a>| Arm {
                    at: self.offset(arm.at),
                    condition: self.term(&arm.condition),
                    then: self.term(&arm.then),
                };
                Kind::If {
                    arms: self.arena.alloc_slice_fill_iter(arms.iter().map(arm)),
                    otherwise: otherwise.map(boxed),
                }
            }
            Kind::Numeral(_) | Kind::Truth(_) | Kind::Input => term.kind,
            other => unreachable!("{other:?} is no expression"),
        });
        Term { span: self.span(term.span), kind }
    }

    fn terms(self, terms: &[Term<'a>]) -> &'a [Term<'a>] {
        self.arena.alloc_slice_fill_iter(terms.iter().map(|term| self.term(term)))
    }

    fn all(self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        for Diagnostic { span, related, .. } in &mut diagnostics {
            span.iter_mut()
                .chain(related.iter_mut().map(|(span, _)| span))
                .for_each(|span| *span = self.span(*span));
        }
        diagnostics
    }

    fn name(self, name: Name<'a>) -> Name<'a> {
        Name { at: self.offset(name.at), ..name }
    }

    fn span(self, span: Span) -> Span {
        Span { start: self.offset(span.start), end: self.offset(span.end) }
    }

    fn offset(self, offset: Offset) -> Offset {
        offset.saturating_sub(self.by).min(self.end)
    }
}
