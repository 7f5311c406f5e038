//! The options that say how another implementation wants its programs written.

use clap::{Args, ValueEnum};
use mentre_difftest::Case;
use mentre_outcome::{Dialect, Limits};
use mentre_syntax::{Bodies, Separators, Style};

use crate::cli::exit::Failure;
use crate::cli::options::one_of;

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "How programs are spelled for it", about = None, long_about = None)]
pub struct Spelling {
    /// What encloses the body of a loop or a branch [default: parentheses]
    #[arg(long, value_name = "STYLE", value_parser = one_of(&Bodies::ALL, bodies_word))]
    bodies: Option<Bodies>,
    /// Write a sign or keyword otherwise, as in ':= =' or 'print write'; 'do' alone leaves it out (repeatable)
    #[arg(long, value_name = "'OURS THEIRS'", allow_hyphen_values = true, value_parser = respelling)]
    spell: Vec<(String, String)>,
    /// Further habits of the syntax
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    style: Vec<StyleOption>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum StyleOption {
    /// == && || !
    CSigns,
    /// ≤ ≥ ≠ − × ∧ ∨ ¬
    UnicodeSigns,
    /// Enclose a body of one statement too, even an `if` after `else`
    AlwaysBrackets,
    /// Write `else skip` where there is no `else`
    AlwaysElse,
    /// Assume no precedence: (a + (b * c))
    FullParentheses,
    /// while (b), if (b)
    ConditionParentheses,
    /// print(x), read(x)
    IoParentheses,
    /// A `;` after each statement, as in C
    Terminators,
    /// No `;` at the end of a line
    NoSemicolons,
    /// WHILE, DO
    UpperCase,
    /// The whole program on one line
    OneLine,
}

fn bodies_word(bodies: Bodies) -> &'static str {
    match bodies {
        Bodies::Parentheses => "parentheses",
        Bodies::Braces => "braces",
        Bodies::BeginEnd => "begin-end",
        Bodies::OdFi => "od-fi",
        Bodies::Done => "done",
        Bodies::Fi => "fi",
        Bodies::End => "end",
        Bodies::EndWords => "endwhile-endif",
        Bodies::Layout => "layout",
    }
}

fn respelling(text: &str) -> Result<(String, String), String> {
    let (ours, theirs) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    if !Style::SPELLABLE.contains(&ours) {
        return Err(format!("expected one of {}, then a space and its spelling", Style::SPELLABLE.join(" ")));
    }
    if theirs.is_empty() && !["then", "do", "call"].contains(&ours) {
        return Err("only `then`, `do` and `call` can be left out".into());
    }
    Ok((ours.into(), theirs.trim().into()))
}

impl Spelling {
    pub fn is_asked(&self) -> bool {
        *self != Self::default()
    }

    fn to_style(&self) -> Style {
        let mut style = Style { bodies: self.bodies.unwrap_or_default(), ..Style::default() };
        for habit in &self.style {
            match habit {
                StyleOption::CSigns => style = style.with_c_signs(),
                StyleOption::UnicodeSigns => style = style.with_unicode_signs(),
                StyleOption::AlwaysBrackets => style.always_brackets = true,
                StyleOption::AlwaysElse => style.always_else = true,
                StyleOption::FullParentheses => style.full_parentheses = true,
                StyleOption::ConditionParentheses => style.parenthesised_conditions = true,
                StyleOption::IoParentheses => style.parenthesised_io = true,
                StyleOption::Terminators => style.separators = Separators::After,
                StyleOption::NoSemicolons => style.separators = Separators::Lines,
                StyleOption::UpperCase => style.upper_case = true,
                StyleOption::OneLine => style.one_line = true,
            }
        }
        style.spellings.extend(self.spell.iter().cloned());
        style
    }

    /// The file that another implementation is given. Its input comes apart, and it needs no fuel or limits and
    /// has its dialect built in, so there is a comment only for a mode or a start state.
    pub fn for_external(&self, case: &Case) -> Result<String, Failure> {
        let mut theirs = Case { input: String::new(), ..case.clone() };
        (theirs.settings.fuel, theirs.settings.seed) = (None, 0);
        (theirs.settings.limits, theirs.settings.dialect) = (Limits::default(), Dialect::USUAL);
        if self.is_asked() {
            let (mut mutable, style) =
                (case.to_mutable().map_err(|error| Failure::new(error.message))?, self.to_style());
            mutable.flatten_sequences();
            let closes_conditionals =
                matches!(style.bodies, Bodies::OdFi | Bodies::Fi | Bodies::End | Bodies::EndWords);
            if style.always_brackets && !closes_conditionals {
                mutable.nest_conditionals();
            }
            (theirs.text, theirs.layout) = (mutable.spelled(&style).text, false);
        }
        Ok(theirs.to_file())
    }

    /// The options that ask for this spelling.
    pub fn to_words(&self) -> Vec<String> {
        let habits: Vec<_> = self.style.iter().filter_map(StyleOption::to_possible_value).collect();
        let habits: Vec<_> = habits.iter().map(|habit| habit.get_name()).collect();
        let bodies = self.bodies.map(|bodies| ("--bodies", bodies_word(bodies).to_owned()));
        let style = (!habits.is_empty()).then(|| ("--style", habits.join(",")));
        let spellings = self
            .spell
            .iter()
            .map(|(ours, theirs)| ("--spell", format!("{ours} {theirs}").trim_end().to_owned()));
        bodies
            .into_iter()
            .chain(style)
            .chain(spellings)
            .flat_map(|(flag, value)| [flag.into(), value])
            .collect()
    }
}
