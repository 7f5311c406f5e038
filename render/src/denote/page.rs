//! The table of approximations, and what can be concluded from it.

use std::io::{self, Write};

use mentre_outcome::{Language, Status};
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Chain, Declared, Fate, JudgementForm, Loop, Valuation};

use super::{Approximant, Approximations, Recursion, approximant, is_never_defined, is_settled};
use crate::PageFormat;
use crate::line::{Line, Token, TokenKind, counted};
use crate::notation::{Notation, value};
use crate::table::{Table, total_width};

impl Approximations<'_> {
    /// Shows F⁰⊥ to F^`last_column`⊥ at most.
    pub fn write(&self, out: &mut dyn Write, format: PageFormat, last_column: u64) -> io::Result<()> {
        let mut notation = Notation::new(self.subject.code, format.alphabet(), format.width());
        let mut page = format.open(out, "Approximations", self.subject.source.name())?;
        let (what, functional) = match &self.chosen {
            Recursion::Loop(chosen) => {
                (Line::prose("loop"), self.functional(chosen, &mut notation, format.width()))
            }
            Recursion::Routine(chosen) => {
                let kind = if chosen.routine.is_function { "function {}" } else { "procedure {}" };
                let name = Token::name(notation.code.name(chosen.name)).into();
                (Line::sentence(kind, [name]), routine_functional(chosen, &mut notation, format.width()))
            }
        };
        page.paragraph(&Line::sentence(
            &format!("The {{}} at line {} means the least fixed point of {{}}, where", self.line()),
            [what, Token::name("F").into()],
        ))?;
        page.paragraph(&functional)?;
        let mut tables = self.tables(&mut notation, format, last_column, false);
        if tables.len() > 1 {
            tables = self.tables(&mut notation, format, last_column, true);
        }
        tables.iter().try_for_each(|table| page.table(table))?;
        let notes = self.notes(&mut notation, format.width(), *self.columns(last_column).end());
        if !notes.rows.is_empty() {
            page.table(&notes)?;
        }
        page.paragraph(&self.conclusion())?;
        page.legend(&notation.take_legend())?;
        page.finish()
    }

    fn functional(&self, chosen: &Loop, notation: &mut Notation, width: usize) -> Line {
        let code = self.subject.code;
        let (condition, body) = chosen.parts(code);
        let [condition, body] = [condition, body].map(|part| notation.phrase(Term::Phrase(part), width / 3));
        let [f, g, cond, id] = ["F", "g", "cond", "id"].map(|name| Line::from(Token::name(name)));
        let round = match chosen.step(code) {
            Some(step) => {
                Line::of("𝒮⟦_⟧ ▷ 𝒮⟦_⟧ ▷ _", [body, notation.phrase(Term::Phrase(step), width / 4), g.clone()])
            }
            None if chosen.can_leave_round(code) => Line::of("𝒮⟦_⟧ ▷ _", [body, g.clone()]),
            None => Line::of("_ ∘ 𝒮⟦_⟧", [g.clone(), body]),
        };
        Line::of("_ _ = _(ℬ⟦_⟧, _, _)", [f, g, cond, condition, round, id])
    }

    /// Makes as many tables as it takes for each to fit. `is_compact` writes states as tuples, and names long ones.
    fn tables(
        &self,
        notation: &mut Notation,
        format: PageFormat,
        last_column: u64,
        is_compact: bool,
    ) -> Vec<Table> {
        let mut corner = Line::from(Token::name("s"));
        let variables = self.chains[0].start.len();
        if is_compact {
            corner = tuple(
                self.chains[0].start.iter().map(|entry| Token::name(notation.code.name(entry.0)).into()),
            );
        }
        // A state that lacks the parameters of a routine cannot be a tuple under the same heading.
        let mut state = |state: &Valuation| {
            let line = match is_compact && state.len() == variables {
                true => tuple(state.iter().map(|entry| value(&entry.1, self.subject.code.language))),
                false => notation.state(state, state),
            };
            notation.fitted("s", line, if is_compact { format.width() / 3 } else { usize::MAX })
        };
        let first: Vec<Line> =
            [corner].into_iter().chain(self.chains.iter().map(|chain| state(&chain.start))).collect();
        let width_of = |column: &Vec<Line>| {
            column.iter().map(|line| format.alphabet().width(&line.0)).max().unwrap_or(0)
        };
        let mut groups = vec![vec![first.clone()]];
        for n in self.columns(last_column) {
            let entry = |chain: &Chain| match approximant(chain, n) {
                Approximant::Undefined => Line::of("⊥", []),
                Approximant::Defined(end) => {
                    self.with_result(chain, end, state(end)).changed_if(n == chain.undefined_up_to + 1)
                }
                Approximant::Unknown => Line::of("?", []),
            };
            let column: Vec<Line> =
                [approximation(n)].into_iter().chain(self.chains.iter().map(entry)).collect();
            let last = groups.len() - 1;
            let widths: Vec<usize> = groups[last].iter().chain([&column]).map(width_of).collect();
            if total_width(&widths) <= format.width() || groups[last].len() == 1 {
                groups[last].push(column);
            } else {
                groups.push(vec![first.clone(), column]);
            }
        }
        let table = |columns: Vec<Vec<Line>>| {
            let row = |index: usize| columns.iter().map(|column| column[index].clone()).collect();
            Table { header: row(0), rows: (1..=self.chains.len()).map(row).collect() }
        };
        groups.into_iter().map(table).collect()
    }

    /// What is known of each state at which the table does not show the loop's result.
    fn notes(&self, notation: &mut Notation, width: usize, last_column: u64) -> Table {
        let is_loop = matches!(self.chosen, Recursion::Loop(_));
        let row = |chain| {
            let chain: &Chain = chain;
            let (last_undefined, first) =
                (approximation(chain.undefined_up_to), approximation(chain.undefined_up_to + 1));
            let bottom = Line::of("⊥", []);
            let note = match &chain.fate {
                Fate::Defined(_) if chain.undefined_up_to < last_column => return None,
                Fate::Defined(end) => Line::sentence(
                    "{} from {} on",
                    [self.with_result(chain, end, notation.state(end, end)), first],
                ),
                Fate::Left(end) => Line::sentence(
                    if is_loop {
                        "{} from {} on, by a jump or a result out of the loop"
                    } else {
                        "{} from {} on, by a jump out of the call"
                    },
                    [notation.state(end, end), first],
                ),
                Fate::Cycle if is_loop => {
                    Line::sentence("always {}: the rounds come back to a state", [bottom])
                }
                Fate::Cycle => Line::sentence("always {}: a call leads to the same call", [bottom]),
                Fate::Halted(Status::Stuck(stuck)) => {
                    Line::sentence("always {}: ", [bottom]).then(Line::prose(&stuck.cause.to_string()))
                }
                Fate::Halted(Status::Limit(limit)) => Line::sentence(
                    &format!("{{}} up to {{}}, then unknown: the {limit} limit is exceeded"),
                    [bottom, last_undefined],
                ),
                Fate::Halted(Status::Cancelled) => Line::sentence(
                    "{} up to {}, then unknown: the run was cancelled",
                    [bottom, last_undefined],
                ),
                Fate::Halted(_) => {
                    Line::sentence("{} up to {}, then unknown: --fuel is used up", [bottom, last_undefined])
                }
                Fate::Open => {
                    Line::sentence("{} up to {}, the last that was tried", [bottom, last_undefined])
                }
            };
            Some((note, chain))
        };
        let mut noted: Vec<(Line, &Chain)> = self.chains.iter().filter_map(row).collect();
        noted.sort_by_cached_key(|(note, chain)| {
            (chain.undefined_up_to * u64::from(!is_never_defined(chain)), notation.alphabet.text(&note.0))
        });
        let group = |alike: &[(Line, &Chain)]| {
            const LISTED: usize = 3;
            let state = |(_, chain): &(_, &Chain)| {
                notation.fitted("s", notation.state(&chain.start, &chain.start), width / 2)
            };
            let more = if alike.len() > LISTED {
                format!(" and {} more", alike.len() - LISTED)
            } else {
                String::new()
            };
            vec![
                Line::joined(alike.iter().take(LISTED).map(state), ", ").then(Line::prose(&more)),
                alike[0].0.clone(),
            ]
        };
        let rows = noted.chunk_by(|left, right| left.0 == right.0).map(group).collect();
        Table { header: vec![Token::name("s").into(), Line::prose("further on")], rows }
    }

    /// A function gives its result with the state, which is left out if it has no variable.
    fn with_result(&self, chain: &Chain, end: &Valuation, state: Line) -> Line {
        match chain.result.as_ref().map(|result| value(result, self.subject.code.language)) {
            Some(result) if end.is_empty() => result,
            Some(result) => Line::tuple(vec![result, state]),
            None => state,
        }
    }

    fn conclusion(&self) -> Line {
        let (count, last) = (self.chains.len(), approximation(self.last_change()));
        let these = if count == 1 { "this state".to_owned() } else { format!("these {count} states") };
        let verdict = match self.chains.iter().filter(|chain| !is_settled(chain)).count() {
            0 => Line::sentence(
                &format!(
                    "On {these} the table stops changing at {{}}, which equals the fixed point there. It says nothing about other states."
                ),
                [last],
            ),
            open => Line::sentence(
                &format!(
                    "On {these} no change was found after {{}}. At {} a later approximation may yet be defined, so this need not be the fixed point.",
                    counted(open, "state")
                ),
                [last],
            ),
        };
        verdict.then(Line::prose(if self.has_hidden_variables {
            " Variables that are not shown start at their --set value, or at 0."
        } else {
            ""
        }))
    }
}

/// F g = 𝒮⟦S⟧ eᵥ eₚ[p ↦ g], in the form that the program's judgements have.
fn routine_functional(chosen: &Declared, notation: &mut Notation, width: usize) -> Line {
    let code = notation.code;
    let body = notation.phrase(Term::Phrase(chosen.routine.body), width / 2);
    let is_recursive = chosen.routine.is_function || !code.settings.dialect.no_recursion;
    let itself =
        is_recursive.then(|| notation.update(Token::name(code.name(chosen.name)).into(), Line::formula("g")));
    let (pattern, environments) = match (code.language, notation.form) {
        (Language::While, JudgementForm::Stores) => ("_ = 𝒮⟦_⟧ __", "eᵥ eₚ"),
        (Language::While, _) => ("_ = 𝒮⟦_⟧ __", "eₚ"),
        _ => ("_ = ⟦_⟧ __", "r"),
    };
    let formula = Line::of(
        pattern,
        [Line::formula("F g"), body, Line::formula(environments), itself.unwrap_or_default()],
    );
    let parameters =
        chosen.routine.parameters.iter().map(|parameter| Token::name(code.name(parameter.symbol)).into());
    match Line::joined(parameters, ", ") {
        parameters if parameters.is_empty() => formula,
        parameters => {
            Line::sentence("{}, and a state of the table gives the values of {}.", [formula, parameters])
        }
    }
}

/// Fⁿ⊥
fn approximation(n: u64) -> Line {
    Line::of("_⊥", [Token::new(TokenKind::Power(n), "F").into()])
}

fn tuple(items: impl Iterator<Item = Line>) -> Line {
    Line::tuple(items.collect())
}
