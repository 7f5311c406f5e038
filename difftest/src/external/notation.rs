//! How another implementation wants its programs written.

use mentre_outcome::{Dialect, Language, Limits, Settings};
use mentre_syntax::{Bodies, Diagnostic, Separators, Style};

use super::spacing;
use crate::case::Case;
use crate::mutable_case::MutableCase;
use crate::mutable_tree::{Form, Node};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notation {
    pub bodies: Option<Bodies>,
    /// Each entry has one of [`Style::SPELLABLE`], and what to write for it.
    pub spell: Vec<(String, String)>,
    pub habits: Vec<Habit>,
    pub prefix: Option<String>,
    pub suffix: Option<String>,
}

macro_rules! habits {
    ($($variant:ident = $word:literal: $help:literal,)*) => {
        /// A word of `--style`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Habit { $($variant,)* }

        impl Habit {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn word(self) -> &'static str {
                match self { $(Self::$variant => $word,)* }
            }

            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $help,)* }
            }
        }
    };
}

habits! {
    CSigns = "c-signs": "== && || !",
    UnicodeSigns = "unicode-signs": "≤ ≥ ≠ − × ∧ ∨ ¬",
    AlwaysBrackets = "always-brackets": "a body of one statement is enclosed too, even an `if` after `else`",
    AlwaysElse = "always-else": "`else skip` where there is no `else`",
    EnclosedStatements = "enclosed-statements": "brackets around every `if` and `while`",
    FullParentheses = "full-parentheses": "no precedence is assumed: (a + (b * c))",
    LogicParentheses = "logic-parentheses": "`and` binds no tighter than `or`: a or (b and c)",
    BareComparisons = "bare-comparisons": "no parentheses around a comparison: not x < 1",
    ConditionParentheses = "condition-parentheses": "parentheses around a condition: while (b), if (b)",
    IoParentheses = "io-parentheses": "parentheses in print(x) and read(x)",
    Terminators = "terminators": "a `;` after each statement but a closed body, as in C",
    AllTerminators = "all-terminators": "a `;` after every statement, as in Ada",
    NoSemicolons = "no-semicolons": "no `;` at the end of a line",
    UpperCase = "upper-case": "keywords in capitals: WHILE, DO",
    OneLine = "one-line": "the whole program on one line",
    Tight = "tight": "no spaces around signs: x:=y-1",
    Spaced = "spaced": "a space between any two tokens: x := ( y - 1 ) ;",
    VariablesFirst = "variables-first": "a block declares its variables before its procedures",
    InputLines = "input-lines": "each word of the input on a line of its own",
    NoComment = "no-comment": "no `// mentre:` comment for a scope or a passing mode",
}

pub fn bodies_word(bodies: Bodies) -> &'static str {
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

impl Notation {
    pub fn has(&self, habit: Habit) -> bool {
        self.habits.contains(&habit)
    }

    pub fn set(&mut self, habit: Habit, is_on: bool) {
        self.habits.retain(|&other| other != habit);
        self.habits.extend(is_on.then_some(habit));
    }

    pub(super) fn respell(&mut self, ours: &str, theirs: &str) {
        self.spell.retain(|(other, _)| other != ours);
        self.spell.extend((ours != theirs).then(|| (ours.into(), theirs.into())));
    }

    /// Whether a program is printed anew, and not handed over as its author wrote it.
    pub fn reprints(&self) -> bool {
        let changes_text = |habit: &Habit| !matches!(habit, Habit::InputLines | Habit::NoComment);
        self.bodies.is_some() || !self.spell.is_empty() || self.habits.iter().any(changes_text)
    }

    /// The file that the implementation is given. Its input comes apart, and it needs no fuel or limits and has its
    /// dialect built in, so there is a comment only for a mode or a start state.
    pub fn write(&self, case: &Case) -> Result<String, Diagnostic> {
        if self.reprints() { Ok(self.write_tree(case.to_mutable()?)) } else { Ok(self.file(case.clone())) }
    }

    pub(super) fn write_tree(&self, mut mutable: MutableCase) -> String {
        let style = self.style();
        mutable.flatten_sequences();
        let closes_conditionals =
            matches!(style.bodies, Bodies::OdFi | Bodies::Fi | Bodies::End | Bodies::EndWords);
        if style.enclosed_statements || (style.always_brackets && !closes_conditionals) {
            mutable.nest_conditionals();
        } else if closes_conditionals && mutable.language != Language::Lw {
            mutable.chain_conditionals();
        }
        if self.has(Habit::VariablesFirst) {
            mutable.declare_variables_first();
        }
        let mut case = mutable.spelled(&style);
        if self.has(Habit::Spaced) {
            case.text = spacing::spaced(&case.text);
        } else if self.has(Habit::Tight) {
            case.text = spacing::tight(&case.text);
        }
        self.file(case)
    }

    fn file(&self, case: Case) -> String {
        let mut text = case.to_file_with(&[]).trim_end().to_owned();
        let gap = if self.has(Habit::OneLine) { " " } else { "\n" };
        if let Some(prefix) = &self.prefix {
            text = format!("{prefix}{gap}{text}");
        }
        if let Some(suffix) = &self.suffix {
            let is_attached = suffix.starts_with([';', '.', ' ', '\n']) && !case.text.contains("//");
            text = format!("{text}{}{suffix}", if is_attached { "" } else { gap });
        }
        let settings = Settings {
            fuel: None,
            seed: 0,
            limits: Limits::default(),
            dialect: Dialect::USUAL,
            ..case.settings
        };
        let theirs = Case { text, settings, input: String::new(), ..case };
        if self.has(Habit::NoComment) { theirs.to_file_with(&[]) } else { theirs.to_file() }
    }

    pub fn write_input(&self, input: &str) -> String {
        if self.has(Habit::InputLines) && !input.is_empty() {
            input.split_whitespace().flat_map(|word| [word, "\n"]).collect()
        } else {
            format!("{input}\n")
        }
    }

    /// The case that the rules must run, if the prefix or the suffix is itself statements, such as `; print x`.
    pub fn with_affixes(&self, case: &Case) -> Option<Case> {
        let [prefix, suffix] =
            [&self.prefix, &self.suffix].map(|affix| statements_in(affix.as_deref()?, case));
        if prefix.is_none() && suffix.is_none() {
            return None;
        }
        let mut mutable = case.to_mutable().ok()?;
        mutable.body = Form::Sequence
            .with([prefix, Some(mutable.body), suffix].into_iter().flatten().collect::<Vec<_>>());
        Some(Case { input: case.input.clone(), ..mutable.to_case() })
    }

    pub fn suffix_prints(&self) -> bool {
        let statements =
            self.suffix.as_deref().and_then(|it| statements_in(it, &Case::least(Language::While)));
        statements.is_some_and(|body| body.nodes().any(|node| node.form == Form::Print))
    }

    /// Whether the prefix or the suffix may declare or print one of the generator's own names.
    pub fn names_variables(&self) -> bool {
        let affixes = [&self.prefix, &self.suffix].into_iter().flatten();
        let mut words = affixes.flat_map(|affix| affix.split(|it: char| !it.is_alphabetic()));
        words.any(|word| word.len() == 1)
    }

    fn style(&self) -> Style {
        let mut style = Style { bodies: self.bodies.unwrap_or_default(), ..Style::default() };
        for habit in &self.habits {
            match habit {
                Habit::CSigns => style = style.with_c_signs(),
                Habit::UnicodeSigns => style = style.with_unicode_signs(),
                Habit::AlwaysBrackets => style.always_brackets = true,
                Habit::AlwaysElse => style.always_else = true,
                Habit::EnclosedStatements => style.enclosed_statements = true,
                Habit::FullParentheses => style.full_parentheses = true,
                Habit::LogicParentheses => style.logic_parentheses = true,
                Habit::BareComparisons => style.bare_comparisons = true,
                Habit::ConditionParentheses => style.parenthesised_conditions = true,
                Habit::IoParentheses => style.parenthesised_io = true,
                Habit::Terminators => style.separators = Separators::After,
                Habit::AllTerminators => style.separators = Separators::AfterAll,
                Habit::NoSemicolons => style.separators = Separators::Lines,
                Habit::UpperCase => style.upper_case = true,
                Habit::OneLine => style.one_line = true,
                Habit::Tight
                | Habit::Spaced
                | Habit::VariablesFirst
                | Habit::InputLines
                | Habit::NoComment => {}
            }
        }
        style.spellings.extend(self.spell.iter().cloned());
        style
    }

    /// The options that ask for this notation.
    pub fn to_words(&self) -> Vec<String> {
        let habits: Vec<_> = self.habits.iter().map(|habit| habit.word()).collect();
        let mut options = vec![
            ("--bodies", self.bodies.map(|bodies| bodies_word(bodies).to_owned())),
            ("--style", (!habits.is_empty()).then(|| habits.join(","))),
        ];
        options.extend(self.spell.iter().map(|pair| ("--spell", Some(spelling_word(pair)))));
        options.extend([("--prefix", self.prefix.clone()), ("--suffix", self.suffix.clone())]);
        options.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten().collect()
    }
}

/// The value of `--spell`.
pub(super) fn spelling_word((ours, theirs): &(String, String)) -> String {
    format!("{ours} {theirs}").trim_end().to_owned()
}

/// A header or a bracket does not parse alone, or does nothing.
fn statements_in(affix: &str, like: &Case) -> Option<Node> {
    let text = affix.trim_matches(|it: char| it == ';' || it.is_whitespace()).to_owned();
    let body = Case { text, layout: false, ..like.clone() }.to_mutable().ok()?.body;
    let has_effect =
        body.nodes().any(|node| matches!(node.form, Form::Print | Form::Assign(_) | Form::Read(_)));
    (has_effect && matches!(like.language, Language::While | Language::Nat)).then_some(body)
}
