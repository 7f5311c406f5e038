use clap::Args;
use mentre::unstable::requests::Rules;
use mentre_outcome::{Language, Pass, Scope, Semantics};

use super::exit::{Exit, Failure};
use super::options::one_of;
use super::streams::Stdout;
use super::views::FormatFlags;

const EXAMPLES: &str = "\
Examples:
  mentre rules --lang nat --semantics small-step
  mentre rules BLOCK CALL --semantics natural --scope static
  mentre rules WHILET WHILEF --fragment > loops.tex
  mentre rules --machine load store

Exit status: 0, or 2 for an error.";

/// Print the rule schemas, premises over conclusion, with their side conditions
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The rules to print, as traces and trees name them [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The language
    #[arg(long, default_value = "while", value_parser = one_of(Language::ALL, Language::word))]
    lang: Language,
    /// Only the rules of this semantics
    #[arg(long, value_parser = one_of(Semantics::ALL, Semantics::word))]
    semantics: Option<Semantics>,
    /// Write every rule of `while` with the environments of this scope rule
    #[arg(long, value_parser = one_of(Scope::ALL, Scope::word))]
    scope: Option<Scope>,
    /// Likewise; by reference the rules have stores under any scope
    #[arg(long, value_parser = one_of(Language::While.passes(), Pass::word))]
    pass: Option<Pass>,
    /// Print the transitions of the stack machine instead
    #[arg(long, conflicts_with_all = ["lang", "semantics", "scope", "pass"])]
    machine: bool,
    #[command(flatten)]
    format: FormatFlags,
}

pub fn main(
    Arguments { names, lang, semantics, scope, pass, machine, format }: Arguments,
) -> Result<Exit, Failure> {
    let rules = Rules { language: (!machine).then_some(lang), semantics, scope, pass, names };
    rules.write(&format.view()?, &mut Stdout)?;
    Ok(Exit::Success)
}
