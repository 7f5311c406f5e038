//! What the probes have found out about an implementation, as a list of departures and as a dialect file.

use std::fmt::Write;

use mentre_outcome::{Dialect, Division, Integers, Pass, Scope};

use super::notation::spelling_word;
use super::{NameKind, Notation, PrintedAs, bodies_word};
use crate::case::shell_word;
use crate::switches::Switch;
use crate::vocabulary::Feature;

/// The default is an implementation that reads and means everything as mentre does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    pub notation: Notation,
    pub printed_as: PrintedAs,
    pub dialect: Dialect,
    pub scope: Option<Scope>,
    pub pass: Option<Pass>,
    pub lacks: Vec<Feature>,
    /// There are none if it has all the usual kinds.
    pub names: Vec<NameKind>,
    pub bits: Option<u32>,
    pub divides_naturals: bool,
    pub assigns_first: bool,
}

/// One way in which an implementation departs from the books.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Departure {
    /// The long option that allows for it, without its dashes.
    pub key: &'static str,
    /// A switch that takes no value has none.
    pub values: Vec<String>,
    pub meaning: String,
}

impl Departure {
    /// The option as it is typed.
    pub fn option(&self) -> String {
        let value = if self.values.is_empty() { String::new() } else { shell_word(&self.values.join(",")) };
        format!("--{} {value}", self.key).trim_end().to_owned()
    }
}

impl Profile {
    /// The constructs and the operators that are probed. Others are tested only on request.
    const CONSTRUCTS: &[Feature] = {
        use Feature::*;
        &[Skip, If, ShortIf, While, Print, Read, Block, Procedure, Parameter, Truth, Negation]
    };
    const OPERATORS: &[Feature] = {
        use Feature::*;
        &[
            Add,
            Subtract,
            Multiply,
            Divide,
            Remainder,
            Equal,
            NotEqual,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
            And,
            Or,
            Not,
        ]
    };

    pub fn has(&self, feature: Feature) -> bool {
        !self.lacks.contains(&feature)
    }

    /// The constructs that it has, if it lacks any.
    pub fn constructs(&self) -> Option<Vec<Feature>> {
        self.among(Self::CONSTRUCTS)
    }

    pub fn operators(&self) -> Option<Vec<Feature>> {
        self.among(Self::OPERATORS)
    }

    fn among(&self, all: &[Feature]) -> Option<Vec<Feature>> {
        let had: Vec<_> = all.iter().copied().filter(|&feature| self.has(feature)).collect();
        (had.len() < all.len()).then_some(had)
    }

    /// Those of meaning come first, then what it lacks, then those of spelling.
    pub fn departures(&self) -> Vec<Departure> {
        let mut all = Vec::new();
        let mut add = |key, values: &[&str], meaning: &str| {
            all.push(Departure {
                key,
                values: values.iter().map(|&it| it.into()).collect(),
                meaning: meaning.into(),
            });
        };
        for switch in Switch::ALL {
            if let [_, value @ ..] = &switch.option(&self.dialect)[..] {
                add(
                    switch.name(),
                    &Vec::from_iter(value.iter().map(String::as_str)),
                    self.meaning_of(switch),
                );
            }
        }
        if let Some(scope) = self.scope {
            add("scope", &[scope.word()], "a procedure's body finds names where it is called");
        }
        if let Some(pass) = self.pass {
            add("pass", &[pass.word()], "a procedure can assign to its argument");
        }
        if let Some(bits) = self.bits {
            let what = if self.dialect.integers.wrapping_bits().is_some() { "numerals" } else { "integers" };
            add(
                "bits",
                &[&bits.to_string()],
                &format!("{what} of more than {bits} bits fail or come out wrong"),
            );
        }
        if self.divides_naturals {
            add("no-negative-division", &[], "it refuses to divide with a negative operand");
        }
        if self.assigns_first {
            add("assign-first", &[], "the text must assign a variable before it names its value");
        }
        match self.printed_as {
            PrintedAs::Output => {}
            PrintedAs::Numbers => add("numbers", &[], "its output has other text around the numbers"),
            PrintedAs::State => add("state", &[], "it prints its final state"),
        }
        for (key, probed) in [("constructs", Self::CONSTRUCTS), ("operators", Self::OPERATORS)] {
            let words = |is_had| {
                Vec::from_iter(probed.iter().filter(|&&it| self.has(it) == is_had).map(|it| it.word()))
            };
            if !words(false).is_empty() {
                add(key, &words(true), &format!("not found, so not tested: {}", words(false).join(" ")));
            }
        }
        if !self.names.is_empty() {
            let lacking = NameKind::USUAL.into_iter().filter(|kind| !self.names.contains(kind));
            let meaning = format!(
                "kinds of name that it refuses: {}",
                Vec::from_iter(lacking.map(NameKind::word)).join(" ")
            );
            add("names", &Vec::from_iter(self.names.iter().map(|kind| kind.word())), &meaning);
        }
        if let Some(bodies) = self.notation.bodies.map(bodies_word) {
            add("bodies", &[bodies], &format!("bodies are marked by {bodies}"));
        }
        for habit in &self.notation.habits {
            add("style", &[habit.word()], habit.help());
        }
        for pair @ (ours, theirs) in &self.notation.spell {
            let meaning =
                if theirs.is_empty() { format!("no `{ours}`") } else { format!("`{theirs}` for `{ours}`") };
            add("spell", &[&spelling_word(pair)], &meaning);
        }
        for (key, affix, place) in
            [("prefix", &self.notation.prefix, "before"), ("suffix", &self.notation.suffix, "after")]
        {
            if let Some(affix) = affix {
                add(key, &[affix], &format!("text {place} each program"));
            }
        }
        all
    }

    fn meaning_of(&self, switch: Switch) -> &'static str {
        match switch {
            Switch::Division if self.dialect.division == Division::Floor => {
                "division rounds down: -7 / 2 is -4"
            }
            Switch::Division => "a remainder is never negative: -7 / 2 is -4, and 7 / -2 is -3",
            Switch::Integers if self.dialect.integers == Integers::Naturals => {
                "there are no negative numbers: 3 - 5 is 0"
            }
            Switch::Integers => "integers wrap around",
            Switch::Unset => "a variable does not start as 0",
            Switch::Conditions => "conditions are integers",
            Switch::ForBound => "`for` treats its bound otherwise",
            Switch::Print => "`print` ends no line",
            Switch::Greedy => "a body takes in the statements after it",
            Switch::LocalVariables => "the variables of a procedure are local",
            Switch::NoRecursion => "a procedure cannot call itself",
        }
    }

    /// A dialect file. It always names the bodies, so that whoever is given it has no spelling to work out.
    pub fn to_toml(&self) -> String {
        let mut departures = self.departures();
        if self.notation.bodies.is_none() {
            let values = vec![bodies_word(Default::default()).into()];
            departures.push(Departure { key: "bodies", values, meaning: "as in the books".into() });
        }
        let mut text = String::from("lang = \"while\"\n");
        for alike in departures.chunk_by(|one, next| one.key == next.key) {
            let Departure { key, values, meaning } = &alike[0];
            let list = |values: &[String]| Vec::from_iter(values.iter().map(|it| toml_string(it))).join(", ");
            let _ = match *key {
                "style" | "spell" => {
                    let line = |it: &Departure| format!("  {}, # {}\n", list(&it.values), it.meaning);
                    writeln!(text, "{key} = [\n{}]", alike.iter().map(line).collect::<String>())
                }
                "constructs" | "operators" | "names" => {
                    writeln!(text, "{key} = [{}] # {meaning}", list(values))
                }
                "bits" => writeln!(text, "{key} = {} # {meaning}", values[0]),
                _ if values.is_empty() => writeln!(text, "{key} = true # {meaning}"),
                _ => writeln!(text, "{key} = {} # {meaning}", list(values)),
            };
        }
        text
    }
}

fn toml_string(text: &str) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
