//! Puts the proof that a loop is endless in the words of its program.

use std::collections::{HashMap, HashSet};

use mentre_outcome::{Brief, Endless, Offset, Trend};
use mentre_syntax::tree::{Kind, Name, Operator, Program, Symbol, Term};

use super::idle::{declarations_of, routine_of};
use super::{for_each_term, listed};

/// Gives where the loop starts, and why it never ends.
pub(super) fn of<'a>(proof: &Endless, program: &Program<'a>) -> (Offset, String) {
    let (mut start, mut test) = (proof.at, None);
    let mut declarations = HashMap::new();
    for_each_term(program.body, |term| {
        for declaration in declarations_of(term) {
            *declarations.entry(declaration.name.symbol).or_insert(0) += 1;
            for parameter in routine_of(declaration).map_or(&[][..], |routine| routine.parameters) {
                *declarations.entry(parameter.name.symbol).or_insert(0) += 2;
            }
        }
        if (term.span.start..=term.span.end).contains(&proof.at) {
            match term.kind {
                Kind::While { condition, .. } | Kind::For { condition, .. } => {
                    (start, test) = (term.span.start, Some((condition, true)))
                }
                Kind::Repeat { until, .. } => (start, test) = (term.span.start, Some((until, false))),
                Kind::Goto(_) => (start, test) = (term.span.start, None),
                _ => {}
            }
        }
    });
    let facts = Facts { proof, declarations, are_globals_declared: program.language.traits().is_typed };
    let why = match test {
        Some((condition, goes_on_if)) => facts
            .about_comparison(condition, goes_on_if)
            .unwrap_or_else(|| facts.about_variables(condition, goes_on_if)),
        None => "every round comes back to this jump".to_owned(),
    };
    (start, why)
}

struct Facts<'p> {
    proof: &'p Endless,
    declarations: HashMap<Symbol, u32>,
    are_globals_declared: bool,
}

/// A side of a comparison.
struct Operand {
    text: String,
    value: Option<i128>,
    trend: Trend,
}

impl Facts<'_> {
    /// The proof speaks of globals, so it says nothing of a name that may be a local one.
    fn of_variable(&self, name: Name) -> Option<(&str, Trend)> {
        if self
            .declarations
            .get(&name.symbol)
            .is_some_and(|&count| count > u32::from(self.are_globals_declared))
        {
            return None;
        }
        let (_, value, trend) = self.proof.variables.iter().find(|(known, ..)| known == name.text)?;
        Some((value, *trend))
    }

    fn operand(&self, term: &Term) -> Option<Operand> {
        let (text, value, trend) = match term.kind {
            Kind::Variable(name) => {
                let (value, trend) = self.of_variable(name)?;
                (name.text.to_owned(), value.parse().ok(), trend)
            }
            Kind::Numeral(digits) => (Brief(digits).to_string(), digits.parse().ok(), Trend::Unchanged),
            Kind::Negate(&Term { kind: Kind::Numeral(digits), .. }) => {
                (format!("-{}", Brief(digits)), format!("-{digits}").parse().ok(), Trend::Unchanged)
            }
            _ => return None,
        };
        Some(Operand { text, value, trend })
    }

    /// The reason where one variable moves away from a fixed bound.
    fn about_comparison(&self, mut condition: &Term, mut goes_on_if: bool) -> Option<String> {
        while let Kind::Not(inner) = condition.kind {
            (condition, goes_on_if) = (inner, !goes_on_if);
        }
        let Kind::Chain { first, links: [link] } = condition.kind else { return None };
        let (mut moving, mut bound) = (self.operand(first)?, self.operand(&link.operand)?);
        // These are the orders of the two sides in which the loop goes on.
        let (mut below, equal, mut above) = match link.operator {
            Operator::Less => (true, false, false),
            Operator::LessOrEqual => (true, true, false),
            Operator::Equal => (false, true, false),
            Operator::NotEqual => (true, false, true),
            Operator::GreaterOrEqual => (false, true, true),
            Operator::Greater => (false, false, true),
            _ => return None,
        };
        (below, above) = (below == goes_on_if, above == goes_on_if);
        if moving.trend == Trend::Unchanged {
            (moving, bound, below, above) = (bound, moving, above, below);
        }
        let side = match (moving.trend, bound.trend) {
            (Trend::Falls, Trend::Unchanged) if below => "below",
            (Trend::Rises, Trend::Unchanged) if above => "above",
            _ => return None,
        };
        let (name, limit, movement) = (&moving.text, &bound.text, self.movement(moving.trend)?);
        if !(below && above) {
            let reached = if equal == goes_on_if { "at or " } else { "" };
            return Some(format!("{name} {movement}, and stays {reached}{side} {limit}"));
        }
        let is_past = |(value, bound): (i128, i128)| (value < bound) == (moving.trend == Trend::Falls);
        Some(if self.proof.is_one_round && moving.value.zip(bound.value).is_some_and(is_past) {
            format!("{name} is {side} {limit} and {movement}, so it never equals {limit}")
        } else {
            format!("{name} {movement}, and never equals {limit}")
        })
    }

    fn movement(&self, trend: Trend) -> Option<&'static str> {
        match (trend, self.proof.is_one_round) {
            (Trend::Falls, true) => Some("only falls"),
            (Trend::Rises, true) => Some("only rises"),
            (Trend::Falls, false) => Some("falls in the long run"),
            (Trend::Rises, false) => Some("rises in the long run"),
            (Trend::Unchanged | Trend::ComesRound | Trend::Varies, _) => None,
        }
    }

    fn about_variables<'a>(&self, condition: &'a Term<'a>, goes_on_if: bool) -> String {
        let verdict = if goes_on_if { "its condition never fails" } else { "its condition never holds" };
        let (mut seen, mut names) = (HashSet::new(), Vec::new());
        for_each_term(condition, |term| {
            if let Kind::Variable(name) = term.kind
                && is_written_by_user(name)
                && seen.insert(name.symbol)
            {
                names.push(name);
            }
        });
        let clause = |&name: &Name| {
            let course = match self.of_variable(name)? {
                (value, Trend::Unchanged) => format!("stays {}", Brief(value)),
                (value, Trend::ComesRound) if self.proof.is_one_round => {
                    format!("is {} after every round", Brief(value))
                }
                (_, Trend::ComesRound) => "comes round to the same values".to_owned(),
                (_, trend) => self.movement(trend)?.to_owned(),
            };
            Some(format!("{} {course}", name.text))
        };
        match names.iter().map(clause).collect::<Option<Vec<_>>>() {
            _ if names.is_empty() => format!("{verdict}, and no round leaves it"),
            Some(clauses) => format!("{}, and {verdict}", listed(&clauses, "and")),
            None => {
                let names: Vec<_> = names.iter().map(|name| name.text.to_owned()).collect();
                let takes = if names.len() == 1 { "takes" } else { "take" };
                format!("{verdict} for the values that {} {takes}", listed(&names, "and"))
            }
        }
    }
}

/// The counters that the parser adds have names that no text can hold.
fn is_written_by_user(name: Name) -> bool {
    mentre_syntax::canonical_name(name.text).is_some()
}
