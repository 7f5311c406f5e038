//! The variables that a start state can give a value, and the kind of value that the programs want in each.

use std::collections::{BTreeSet, HashMap};

use mentre_outcome::{ArrayToken, Conditions, Language, Literal, Undeclared, Unset, array_tokens};
use mentre_syntax::tree::{BuiltIn, Definition, Kind, Operator, Routine, Term};

use super::{EquivalenceSearch, Side, Start};
use crate::engine::Answer;

/// An array grows with the power of its depth, so no deeper one is tried.
const MOST_DIMENSIONS: usize = 4;

/// Integers or truth values, in arrays of some depth. A variable that is no array has no dimensions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Wanted {
    pub dimensions: usize,
    pub holds_truths: bool,
}

pub(super) fn terms<'s>(side: &Side<'s>) -> Vec<&'s Term<'s>> {
    let (mut terms, mut next) = (vec![side.program.body], 0);
    while let Some(&term) = terms.get(next) {
        term.for_each_child(|child| terms.push(child));
        next += 1;
    }
    terms
}

pub(super) fn variables(search: &EquivalenceSearch<'_>) -> Vec<(String, Wanted)> {
    let sides = &search.sides;
    let names: BTreeSet<_> = sides.iter().flat_map(|side| outer_variables(search, side)).collect();
    let can_hold = |name: &str, value| sides.iter().any(|side| side.can_start_with(name, &value));
    let is_fixed = |name: &String| {
        search.over.iter().any(|it| it.0 == *name)
            || sides.iter().any(|side| side.settings.start.iter().any(|it| it.0 == *name))
    };
    let uses = Uses::of(sides);
    let variables = names.into_iter().filter(|name| !is_fixed(name)).filter_map(|name| {
        let wanted = if can_hold(&name, Literal::Integer("0".into())) {
            uses.wanted.get(name.as_str()).copied().unwrap_or_default()
        } else {
            can_hold(&name, Literal::Truth(true)).then_some(Wanted { dimensions: 0, holds_truths: true })?
        };
        Some((name, wanted))
    });
    variables.collect()
}

/// The names to which a start state could give a value that matters.
fn outer_variables(search: &EquivalenceSearch<'_>, side: &Side<'_>) -> BTreeSet<String> {
    let has_globals = side.program.language.traits().undeclared == Undeclared::Zero;
    // A name that is both local and global in `while` shows in the state of even the shortest run.
    if has_globals
        && side.settings.dialect.unset == Unset::Zero
        && let Answer::Run(outcome) =
            search.answer(side, &Start { state: Vec::new(), input: Vec::new() }, Some(0))
    {
        return outcome.state.into_keys().collect();
    }
    let (mut used, mut declared) = (BTreeSet::new(), BTreeSet::new());
    for term in terms(side) {
        match term.kind {
            Kind::Variable(name) | Kind::Assign { target: name, .. } | Kind::Read(name) => {
                used.insert(name.text.to_owned());
            }
            Kind::Element(element)
            | Kind::ReadElement(element)
            | Kind::AssignElement { target: element, .. } => {
                used.insert(element.array.text.to_owned());
            }
            Kind::Block { declarations, .. } => {
                declared.extend(declarations.iter().map(|declaration| declaration.name.text));
            }
            _ => {}
        }
        declared.extend(routines(term).flat_map(|(_, routine)| routine.parameters).map(|it| it.name.text));
    }
    used.retain(|name| has_globals || !declared.contains(name.as_str()));
    used
}

fn routines<'s>(term: &Term<'s>) -> impl Iterator<Item = (&'s str, &'s Routine<'s>)> + use<'s> {
    let declarations = if let Kind::Block { declarations, .. } = term.kind { declarations } else { &[] };
    declarations.iter().filter_map(|declaration| match declaration.definition {
        Definition::Procedure(routine) | Definition::Function(routine) => {
            Some((declaration.name.text, routine))
        }
        Definition::Variable { .. } | Definition::Constant(_) => None,
    })
}

/// How the `while` programs use each name, whatever declares it.
#[derive(Default)]
struct Uses<'s> {
    wanted: HashMap<&'s str, Wanted>,
    /// The variables and elements that are assigned or passed to a name, each with its number of indices.
    sources: HashMap<&'s str, Vec<(&'s str, usize)>>,
}

impl<'s> Uses<'s> {
    fn of(sides: &'s [Side<'_>]) -> Self {
        let mut uses = Self::default();
        for side in sides.iter().filter(|side| side.program.language == Language::While) {
            let terms = terms(side);
            let routines = terms.iter().flat_map(|term| routines(term)).collect();
            let has_truths = side.settings.dialect.conditions == Conditions::Truth;
            for term in terms {
                uses.note_arrays(term, &routines);
                if has_truths {
                    uses.note_conditions(term);
                }
            }
            for (name, value) in &side.example {
                uses.want(name, kind_of(value));
            }
        }
        // What a name is wanted as, its sources are too.
        let mut waiting: Vec<_> = uses.wanted.keys().copied().collect();
        while let Some(name) = waiting.pop() {
            let wanted = uses.wanted[name];
            for (source, indices) in uses.sources.get(name).cloned().unwrap_or_default() {
                if uses.want(source, Wanted { dimensions: wanted.dimensions + indices, ..wanted }) {
                    waiting.push(source);
                }
            }
        }
        uses
    }

    /// Says whether that is news.
    fn want(&mut self, name: &'s str, more: Wanted) -> bool {
        let wanted = self.wanted.entry(name).or_default();
        let dimensions = wanted.dimensions.max(more.dimensions).min(MOST_DIMENSIONS);
        let both = Wanted { dimensions, holds_truths: wanted.holds_truths || more.holds_truths };
        std::mem::replace(wanted, both) != both
    }

    fn note_arrays(&mut self, term: &Term<'s>, routines: &HashMap<&str, &'s Routine<'s>>) {
        let array = |dimensions| Wanted { dimensions, holds_truths: false };
        let mut flow = |to: &'s str, from: &Term<'s>| self.sources.entry(to).or_default().extend(place(from));
        match term.kind {
            Kind::Element(element)
            | Kind::ReadElement(element)
            | Kind::AssignElement { target: element, .. } => {
                self.want(element.array.text, array(element.indices.len()));
            }
            Kind::BuiltIn { function: BuiltIn::Len, arguments: [measured] } => {
                if let Some((name, indices)) = place(measured) {
                    self.want(name, array(indices + 1));
                }
            }
            Kind::Assign { target, value, .. } => flow(target.text, value),
            Kind::Call(call) | Kind::Apply(call) => {
                let parameters = routines.get(call.callee.text).map_or(&[][..], |routine| routine.parameters);
                parameters.iter().zip(call.arguments).for_each(|(it, argument)| flow(it.name.text, argument));
            }
            Kind::Block { declarations, .. } => {
                for declaration in declarations {
                    if let Definition::Variable { initialiser: Some(value), .. } = declaration.definition {
                        flow(declaration.name.text, value);
                    }
                }
            }
            _ => {}
        }
    }

    fn note_conditions(&mut self, term: &Term<'s>) {
        let mut tested = |condition: &Term<'s>| {
            if let Some((name, dimensions)) = place(condition) {
                self.want(name, Wanted { dimensions, holds_truths: true });
            }
        };
        match term.kind {
            Kind::If { arms, .. } => arms.iter().for_each(|arm| tested(&arm.condition)),
            Kind::While { condition, .. }
            | Kind::For { condition, .. }
            | Kind::Repeat { until: condition, .. }
            | Kind::Assert(condition)
            | Kind::Not(condition) => tested(condition),
            Kind::Chain { links, .. } if matches!(links[0].operator, Operator::And | Operator::Or) => {
                term.for_each_child(tested);
            }
            Kind::Chain { first, links: [link] } if matches!(link.operand.kind, Kind::Truth(_)) => {
                tested(first)
            }
            _ => {}
        }
    }
}

/// The name of a variable or an element, and its number of indices.
fn place<'s>(term: &Term<'s>) -> Option<(&'s str, usize)> {
    match term.kind {
        Kind::Variable(name) => Some((name.text, 0)),
        Kind::Element(element) => Some((element.array.text, element.indices.len())),
        _ => None,
    }
}

/// An array is judged by its first element.
fn kind_of(value: &Literal) -> Wanted {
    let text = value.to_string();
    let dimensions = array_tokens(&text).take_while(|token| *token == ArrayToken::Open).count();
    Wanted {
        dimensions,
        holds_truths: matches!(array_tokens(&text).nth(dimensions), Some(ArrayToken::Truth(_))),
    }
}

#[cfg(test)]
mod tests {
    use bumpalo::Bump;
    use mentre_outcome::Settings;

    use super::*;

    #[test]
    fn a_use_decides_the_kind_of_whatever_flows_into_it() {
        let text = "fun first(v) is return v[0];
                    row := grid[i]; x := first(row) + len(list); if seen[x] and not done then deep := deep[0][0]";
        let arena = Bump::new();
        let program = mentre_syntax::parse(&arena, text, Language::While.into()).unwrap().program;
        let example = vec![("given".into(), Literal::Array("[[true]]".into()))];
        let sides =
            [Side { program, settings: Settings::default_for(Language::While), input: None, example }];
        let uses = Uses::of(&sides);
        for (name, dimensions, holds_truths) in [
            ("row", 1, false),
            ("grid", 2, false),
            ("list", 1, false),
            ("seen", 1, true),
            ("done", 0, true),
            ("deep", MOST_DIMENSIONS, false),
            ("given", 2, true),
            ("x", 0, false),
        ] {
            assert_eq!(
                uses.wanted.get(name).copied().unwrap_or_default(),
                Wanted { dimensions, holds_truths },
                "{name}"
            );
        }
    }
}
