//! The options that say how another implementation wants its programs written.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use mentre_difftest::{Case, Habit, Notation, bodies_word};
use mentre_syntax::{Bodies, Style};

use crate::cli::exit::Failure;
use crate::cli::options::one_of;

#[derive(Clone, Default, PartialEq)]
pub struct Spelling(pub Notation);

#[derive(Args)]
#[command(next_help_heading = "How programs are spelled for it", about = None, long_about = None)]
struct SpellingFlags {
    /// What encloses the body of a loop or a branch [default: parentheses]
    #[arg(long, value_name = "STYLE", value_parser = one_of(&Bodies::ALL, bodies_word))]
    bodies: Option<Bodies>,
    /// Write a sign or keyword otherwise, as in ':= =' or 'print write'; 'do' alone leaves it out (repeatable)
    #[arg(long, value_name = "'OURS THEIRS'", allow_hyphen_values = true, value_parser = respelling)]
    spell: Vec<(String, String)>,
    /// Further habits of the syntax
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = habit())]
    style: Vec<Habit>,
    #[command(flatten)]
    affixes: Affixes,
}

#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct Affixes {
    /// Text to put before each program, as in 'program p; begin'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub prefix: Option<String>,
    /// Text to put after each program, as in 'end.' or '; print x'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub suffix: Option<String>,
}

fn habit() -> impl TypedValueParser<Value = Habit> {
    let words = Habit::ALL.iter().map(|habit| PossibleValue::new(habit.word()).help(habit.help()));
    PossibleValuesParser::new(words).map(|given| {
        *Habit::ALL.iter().find(|habit| habit.word() == given).expect("clap admits only the listed words")
    })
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

impl Args for Spelling {
    fn augment_args(command: Command) -> Command {
        SpellingFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Spelling {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let SpellingFlags { bodies, spell, style, affixes } = SpellingFlags::from_arg_matches(matches)?;
        Ok(Self(Notation { bodies, spell, habits: style, prefix: affixes.prefix, suffix: affixes.suffix }))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|spelling| *self = spelling)
    }
}

impl Spelling {
    pub fn is_asked(&self) -> bool {
        *self != Self::default()
    }

    /// The file that another implementation is given.
    pub fn for_external(&self, case: &Case) -> Result<String, Failure> {
        self.0.write(case).map_err(|error| Failure::new(error.message))
    }
}
