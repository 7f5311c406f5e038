//! The flags that come from the library's table of options.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint};
use mentre::Options;
use mentre::unstable::{Argument, Group, OPTIONS, OptionSpec};

/// What the program means, and its limits.
pub type ProgramFlags =
    Flags<{ bit(Group::Run) | bit(Group::File) | bit(Group::Switches) | bit(Group::Limits) }>;
pub type DialectFlag = Flags<{ bit(Group::File) }>;
pub type OptimiserFlags = Flags<{ bit(Group::Optimiser) }>;
pub type EngineFlags = Flags<{ bit(Group::Optimiser) | bit(Group::Cores) }>;
pub type RulesFlags = Flags<{ bit(Group::Rules) }>;

/// The options of some groups, with a bit for each.
#[derive(Clone, Debug)]
pub struct Flags<const GROUPS: u8>(pub Options);

const fn bit(group: Group) -> u8 {
    1 << group as u8
}

/// Shows in the help that a command has its own default of `--max-bits`.
pub fn help_with_bits(bits: u64) -> impl FnOnce(Arg) -> Arg {
    move |option| option.help(format!("Bits in one integer [default: {bits}]"))
}

impl<const GROUPS: u8> Flags<GROUPS> {
    fn specs() -> impl Iterator<Item = &'static OptionSpec> {
        OPTIONS.iter().filter(|spec| GROUPS & bit(spec.group) != 0)
    }
}

impl<const GROUPS: u8> Args for Flags<GROUPS> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::specs().map(describe))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const GROUPS: u8> FromArgMatches for Flags<GROUPS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(Options::new());
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for spec in Self::specs() {
            for value in matches.get_many::<String>(spec.name).into_iter().flatten() {
                (spec.apply)(&mut self.0, value).expect("clap has tried the value");
            }
        }
        Ok(())
    }
}

fn describe(spec: &'static OptionSpec) -> Arg {
    let heading = match spec.group {
        Group::Run => Some("What the program means"),
        Group::File | Group::Switches => Some("Dialect"),
        Group::Limits => Some("Limits"),
        Group::Rules | Group::Optimiser | Group::Cores => None,
    };
    let flag = Arg::new(spec.name).help(spec.help).help_heading(heading);
    let flag = match *spec.name.as_bytes() {
        [letter] => flag.short(char::from(letter)),
        _ => flag.long(spec.name),
    };
    // A value is tried on options that are thrown away, so that clap words the error with the flag.
    let tried = |value: &str| (spec.apply)(&mut Options::new(), value).map(|()| value.to_owned());
    match spec.argument {
        Argument::Switch => flag
            .value_name("BOOL")
            .value_parser(tried)
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Argument::OneOf(name, words) => {
            flag.value_name(name).value_parser(PossibleValuesParser::new(words()))
        }
        Argument::Number(name) => flag.value_name(name).value_parser(tried).allow_negative_numbers(true),
        Argument::List(name) => flag.value_name(name).value_parser(tried).action(ArgAction::Append),
        Argument::Text(name) => flag.value_name(name).value_parser(tried).allow_hyphen_values(true),
        Argument::Path(name) => flag.value_name(name).value_parser(tried).value_hint(ValueHint::FilePath),
    }
}
