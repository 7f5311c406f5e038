//! The table of options. Flags, `// mentre:` comments, dialect files and `Options::from_args` all read it.

use mentre_outcome as inner;

use super::values::{assignment, bytes, count, items, one_of, truth, words};
use super::{DialectChoice, Options};
use crate::{Language, Pass, Scope, Semantics};

/// One row of [`OPTIONS`].
#[derive(Debug)]
pub struct OptionSpec {
    /// The flag without its dashes. A name of one letter takes one dash.
    pub name: &'static str,
    pub group: Group,
    pub argument: Argument,
    pub help: &'static str,
    /// Records the option with its value, which is `true` for a bare switch, or says what was expected.
    pub apply: fn(&mut Options, &str) -> Result<(), String>,
}

/// Options that commands take or leave together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// They say what the program means.
    Run,
    /// They say what a course means by the same text of `while`.
    Switches,
    /// It chooses the dialect file.
    File,
    Limits,
    /// It chooses the rules that the reference follows.
    Rules,
    /// They never change an outcome.
    Optimiser,
    /// It changes no outcome either, and no code.
    Cores,
}

/// What follows a flag. The text is its placeholder in the help.
#[derive(Clone, Copy, Debug)]
pub enum Argument {
    /// Nothing, or else `=true` or `=false`.
    Switch,
    OneOf(&'static str, fn() -> Vec<&'static str>),
    Number(&'static str),
    /// Items with commas between them. Each use of the flag adds to the list.
    List(&'static str),
    /// Any word, even one that looks like a flag.
    Text(&'static str),
    Path(&'static str),
}

pub static OPTIONS: &[OptionSpec] = &[
    OptionSpec {
        name: "lang",
        group: Group::Run,
        argument: Argument::OneOf("LANG", || words(inner::Language::ALL, inner::Language::word)),
        help: "The language [default: by the file's extension, else while]",
        apply: |options, text| {
            let language = one_of(text, inner::Language::ALL, inner::Language::word)?;
            store(&mut options.language, Language::from_inner(language))
        },
    },
    OptionSpec {
        name: "scope",
        group: Group::Run,
        argument: Argument::OneOf("SCOPE", || words(inner::Scope::ALL, inner::Scope::word)),
        help: "Where a procedure's body finds names, in while and small [default: static]",
        apply: |options, text| {
            store(&mut options.scope, Scope::from_inner(one_of(text, inner::Scope::ALL, inner::Scope::word)?))
        },
    },
    OptionSpec {
        name: "pass",
        group: Group::Run,
        argument: Argument::OneOf("MODE", || words(inner::Pass::ALL, inner::Pass::word)),
        help: "How arguments are passed [default: value in while, reference in small]",
        apply: |options, text| {
            store(&mut options.pass, Pass::from_inner(one_of(text, inner::Pass::ALL, inner::Pass::word)?))
        },
    },
    OptionSpec {
        name: "set",
        group: Group::Run,
        argument: Argument::List("NAME=VALUE"),
        help: "The start state, as in x=3,y=4 or 'a=[1,2],p=true' (repeatable)",
        apply: |options, text| {
            for item in items(text) {
                options.start.push(assignment(item)?);
            }
            Ok(())
        },
    },
    OptionSpec {
        name: "input",
        group: Group::Run,
        argument: Argument::Text("WORDS"),
        help: "The input, as in '1 2 3' [default: standard input]",
        apply: |options, text| store(&mut options.input, text.to_owned()),
    },
    OptionSpec {
        name: "fuel",
        group: Group::Run,
        argument: Argument::Number("N"),
        help: "Stop after this many loop rounds, calls and jumps",
        apply: |options, text| store(&mut options.fuel, count(text)?),
    },
    OptionSpec {
        name: "seed",
        group: Group::Run,
        argument: Argument::Number("N"),
        help: "Decides the choices of `or` and `par` [default: 0]",
        apply: |options, text| store(&mut options.seed, count(text)?),
    },
    OptionSpec {
        name: "layout",
        group: Group::Run,
        argument: Argument::Switch,
        help: "Let indentation delimit the bodies of loops and conditionals",
        apply: |options, text| store(&mut options.layout, truth(text)?),
    },
    OptionSpec {
        name: "dialect",
        group: Group::File,
        argument: Argument::Path("FILE"),
        help: "Take further options from this TOML file, or from `none` [default: the nearest mentre.toml]",
        apply: |options, text| match text {
            "" => Err("expected a file, or `none`".into()),
            "none" => store(&mut options.dialect, DialectChoice::None),
            path => store(&mut options.dialect, DialectChoice::Path(path.into())),
        },
    },
    OptionSpec {
        name: "division",
        group: Group::Switches,
        argument: Argument::OneOf("ROUNDING", || words(inner::Division::ALL, inner::Division::word)),
        help: "How / rounds; % goes with it [default: truncate]",
        apply: |options, text| {
            store(&mut options.switches.division, one_of(text, inner::Division::ALL, inner::Division::word)?)
        },
    },
    OptionSpec {
        name: "integers",
        group: Group::Switches,
        argument: Argument::OneOf("KIND", || words(inner::Integers::ALL, inner::Integers::word)),
        help: "The integers that a program computes with [default: exact]",
        apply: |options, text| {
            store(&mut options.switches.integers, one_of(text, inner::Integers::ALL, inner::Integers::word)?)
        },
    },
    OptionSpec {
        name: "unset",
        group: Group::Switches,
        argument: Argument::OneOf("VALUE", || words(inner::Unset::ALL, inner::Unset::word)),
        help: "What reading a variable gives before it is assigned [default: zero]",
        apply: |options, text| {
            store(&mut options.switches.unset, one_of(text, inner::Unset::ALL, inner::Unset::word)?)
        },
    },
    OptionSpec {
        name: "conditions",
        group: Group::Switches,
        argument: Argument::OneOf("KIND", || words(inner::Conditions::ALL, inner::Conditions::word)),
        help: "What tests give and conditions take [default: truth]",
        apply: |options, text| {
            store(
                &mut options.switches.conditions,
                one_of(text, inner::Conditions::ALL, inner::Conditions::word)?,
            )
        },
    },
    OptionSpec {
        name: "for-bound",
        group: Group::Switches,
        argument: Argument::OneOf("BOUND", || words(inner::ForBound::ALL, inner::ForBound::word)),
        help: "Whether `for … to` runs a round for its bound [default: inclusive]",
        apply: |options, text| {
            store(&mut options.switches.for_bound, one_of(text, inner::ForBound::ALL, inner::ForBound::word)?)
        },
    },
    OptionSpec {
        name: "print",
        group: Group::Switches,
        argument: Argument::OneOf("STYLE", || words(inner::Printing::ALL, inner::Printing::word)),
        help: "raw joins the parts of a `print` with nothing, and ends no line [default: lines]",
        apply: |options, text| {
            store(&mut options.switches.print, one_of(text, inner::Printing::ALL, inner::Printing::word)?)
        },
    },
    OptionSpec {
        name: "greedy",
        group: Group::Switches,
        argument: Argument::Switch,
        help: "Let a loop's body and the last branch of an `if` reach to the end of the enclosing brackets",
        apply: |options, text| store(&mut options.switches.greedy, truth(text)?),
    },
    OptionSpec {
        name: "local-variables",
        group: Group::Switches,
        argument: Argument::Switch,
        help: "Make the undeclared variables in a procedure's body local to it",
        apply: |options, text| store(&mut options.switches.local_variables, truth(text)?),
    },
    OptionSpec {
        name: "no-recursion",
        group: Group::Switches,
        argument: Argument::Switch,
        help: "Hide a `proc` from its own body, under static and mixed scope",
        apply: |options, text| store(&mut options.switches.no_recursion, truth(text)?),
    },
    OptionSpec {
        name: "max-depth",
        group: Group::Limits,
        argument: Argument::Number("N"),
        help: "Calls under way [default: 1000000]",
        apply: |options, text| store(&mut options.max_depth, count(text)?),
    },
    OptionSpec {
        name: "max-memory",
        group: Group::Limits,
        argument: Argument::Number("BYTES"),
        help: "Memory that one run holds, as in 512M [default: 4G]",
        apply: |options, text| store(&mut options.max_memory, bytes(text)?),
    },
    OptionSpec {
        name: "max-bits",
        group: Group::Limits,
        argument: Argument::Number("N"),
        help: "Bits in one integer [default: 268435456]",
        apply: |options, text| store(&mut options.max_bits, count(text)?),
    },
    OptionSpec {
        name: "semantics",
        group: Group::Rules,
        argument: Argument::OneOf("SEMANTICS", || words(inner::Semantics::ALL, inner::Semantics::word)),
        help: "The rules that the reference follows; implies --engine ref [default: small-step]",
        apply: |options, text| {
            let semantics = one_of(text, inner::Semantics::ALL, inner::Semantics::word)?;
            store(&mut options.semantics, Semantics::from_inner(semantics))
        },
    },
    OptionSpec {
        name: "O",
        group: Group::Optimiser,
        argument: Argument::Number("LEVEL"),
        help: "-O0 turns the optimiser off [default: 1]",
        apply: |options, text| match text.parse::<i64>() {
            Ok(level @ (0 | 1)) => store(&mut options.optimise, level == 1),
            _ => Err("expected 0 or 1".into()),
        },
    },
    OptionSpec {
        name: "no-accelerate",
        group: Group::Optimiser,
        argument: Argument::Switch,
        help: "Run every round of a loop, even if it has a closed form",
        apply: |options, text| store(&mut options.no_accelerate, truth(text)?),
    },
    OptionSpec {
        name: "threads",
        group: Group::Cores,
        argument: Argument::Number("N"),
        help: "The most cores that a loop is spread over; 1 turns spreading off [default: all]",
        apply: |options, text| match count(text)? {
            0 => Err("expected 1 or more".into()),
            threads => store(&mut options.threads, threads.try_into().unwrap_or(usize::MAX)),
        },
    },
];

impl OptionSpec {
    /// The name with its dashes.
    pub fn flag(&self) -> String {
        format!("{}{}", if self.name.len() == 1 { "-" } else { "--" }, self.name)
    }
}

fn store<T>(field: &mut Option<T>, value: T) -> Result<(), String> {
    *field = Some(value);
    Ok(())
}
