//! The choices that a course makes in spelling its language.

use mentre_outcome::Dialect;

/// The default is the plain spelling. `lw` has one form of body and of separator, and ignores those choices.
///
/// Every style reads back as the same tree, provided that the spellings are ones that the language has, that
/// [`Bodies::Layout`] is read with the layout option, that no `else` was added, and that no comparison is bare.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub bodies: Bodies,
    /// Writes brackets even around a body that is one statement.
    pub always_brackets: bool,
    /// Writes `else skip` where there is no `else`.
    pub always_else: bool,
    /// Puts each binary operation in parentheses, so that no precedence or grouping is assumed.
    pub full_parentheses: bool,
    /// Puts an `and` in parentheses where it is an operand of `or`.
    pub logic_parentheses: bool,
    /// Gives a comparison no parentheses after `not`, and neither it nor a `not` any under `full_parentheses`.
    pub bare_comparisons: bool,
    /// Writes brackets around each loop and conditional.
    pub enclosed_statements: bool,
    /// `while (b)` and `if (b)`
    pub parenthesised_conditions: bool,
    /// `print(x)` and `read(x)`
    pub parenthesised_io: bool,
    pub separators: Separators,
    /// Writes the keywords in capitals.
    pub upper_case: bool,
    pub one_line: bool,
    /// The text will be read in this dialect. Under `--greedy` it gets more brackets, and under `--print raw` it
    /// never has `writeln`.
    pub dialect: Dialect,
    /// Each entry has one of [`Style::SPELLABLE`], and what to write for it. The last entry for a word counts.
    pub spellings: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bodies {
    #[default]
    Parentheses,
    Braces,
    /// `small` gets parentheses instead, since `begin … end` would bound the scope of labels.
    BeginEnd,
    OdFi,
    /// `done` closes loops, and conditionals have parentheses.
    Done,
    /// `fi` closes conditionals, and loops have parentheses.
    Fi,
    End,
    /// `endwhile` and `endif`
    EndWords,
    Layout,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Separators {
    /// A `;` between statements.
    #[default]
    Between,
    /// As in C: a `;` after each statement that does not end in a bracket or closing word of a body. Outside
    /// `while` those get one too.
    After,
    /// As in Ada: a `;` after every statement.
    AfterAll,
    /// Line ends alone separate statements, where they are enough. Only `while` reads this.
    Lines,
}

impl Style {
    /// The signs and words that can be respelled, as `while` writes them: `=` is equality in every language.
    /// An empty spelling leaves out `then`, `do` or `call`.
    pub const SPELLABLE: &[&str] = &[
        ":=", "=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "and", "or", "not", "true", "false",
        "skip", "abort", "if", "then", "else", "while", "do", "od", "fi", "print", "read", "var", "proc",
        "is", "call",
    ];

    pub fn spell(mut self, plain: &str, spelling: &str) -> Self {
        self.spellings.push((plain.to_owned(), spelling.to_owned()));
        self
    }

    /// Uses the signs of printed books: `≤`, `¬`, `×` and the like.
    pub fn with_unicode_signs(self) -> Self {
        [
            ("!=", "≠"),
            ("<=", "≤"),
            (">=", "≥"),
            ("-", "−"),
            ("*", "×"),
            ("and", "∧"),
            ("or", "∨"),
            ("not", "¬"),
        ]
        .into_iter()
        .fold(self, |style, (plain, sign)| style.spell(plain, sign))
    }

    /// `==`, `&&`, `||` and `!`
    pub fn with_c_signs(self) -> Self {
        self.spell("=", "==").spell("and", "&&").spell("or", "||").spell("not", "!")
    }
}

impl Bodies {
    pub const ALL: [Self; 9] = [
        Self::Parentheses,
        Self::Braces,
        Self::BeginEnd,
        Self::OdFi,
        Self::Done,
        Self::Fi,
        Self::End,
        Self::EndWords,
        Self::Layout,
    ];

    pub(super) fn loop_closer(self) -> Option<&'static str> {
        match self {
            Self::OdFi => Some("od"),
            Self::Done => Some("done"),
            Self::End => Some("end"),
            Self::EndWords => Some("endwhile"),
            Self::Parentheses | Self::Braces | Self::BeginEnd | Self::Fi | Self::Layout => None,
        }
    }

    pub(super) fn conditional_closer(self) -> Option<&'static str> {
        match self {
            Self::OdFi | Self::Fi => Some("fi"),
            Self::End => Some("end"),
            Self::EndWords => Some("endif"),
            Self::Parentheses | Self::Braces | Self::BeginEnd | Self::Done | Self::Layout => None,
        }
    }
}
