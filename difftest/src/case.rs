//! A program with everything that its outcome depends on.

use bumpalo::Bump;
use mentre_outcome::{Dialect, InputItem, Language, Literal, Settings, split_input};
use mentre_syntax::tree::Program;
use mentre_syntax::{Diagnostic, ParseOptions};
use serde::{Deserialize, Serialize};

use crate::mutable_case::MutableCase;
use crate::mutable_tree::Node;
use crate::switches::Switch;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Case {
    #[serde(with = "crate::wire::word")]
    pub language: Language,
    pub layout: bool,
    pub text: String,
    #[serde(with = "crate::wire::SettingsForm")]
    pub settings: Settings,
    pub input: String,
}

impl Case {
    /// A program that any implementation of the language can run.
    pub fn least(language: Language) -> Self {
        let text = match language {
            Language::While | Language::Nat => "x := 1",
            Language::L1 => "1",
            Language::Lw => "int x = 1;",
            Language::Small => "output 1",
        };
        let settings = Settings::default_for(language);
        Self { language, layout: false, text: text.into(), settings, input: String::new() }
    }

    pub fn parse<'a>(&self, arena: &'a Bump) -> Result<Program<'a>, Diagnostic> {
        self.parse_in(self.settings.dialect, arena)
    }

    /// The tree without the blocks that `--local-variables` adds.
    pub(crate) fn parse_as_written<'a>(&self, arena: &'a Bump) -> Result<Program<'a>, Diagnostic> {
        self.parse_in(Dialect { local_variables: false, ..self.settings.dialect }, arena)
    }

    fn parse_in<'a>(&self, dialect: Dialect, arena: &'a Bump) -> Result<Program<'a>, Diagnostic> {
        let starts_with_integers =
            self.settings.start.iter().all(|(_, value)| matches!(value, Literal::Integer(_)));
        let options =
            ParseOptions { language: self.language, layout: self.layout, dialect, starts_with_integers };
        let parsed =
            mentre_syntax::parse(arena, &self.text, options).map_err(|mut errors| errors.remove(0))?;
        mentre_syntax::check_settings(&parsed.program, &self.settings)?;
        Ok(parsed.program)
    }

    /// The options that the case needs besides its file's extension. Memory and states are no part of its meaning.
    pub fn options(&self) -> Vec<String> {
        let (settings, defaults) = (&self.settings, Settings::default_for(self.language));
        let limits = settings.limits;
        let start: Vec<_> = settings.start.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let options = [
            ("--scope", (settings.scope != defaults.scope).then(|| settings.scope.to_string())),
            ("--pass", (settings.pass != defaults.pass).then(|| settings.pass.to_string())),
            ("--set", (!start.is_empty()).then(|| start.join(","))),
            ("--input", (!self.input.is_empty()).then(|| self.input.clone())),
            ("--fuel", settings.fuel.map(|fuel| fuel.to_string())),
            ("--max-bits", (limits.bits != defaults.limits.bits).then(|| limits.bits.to_string())),
            ("--max-depth", (limits.depth != defaults.limits.depth).then(|| limits.depth.to_string())),
            ("--seed", (settings.seed != defaults.seed).then(|| settings.seed.to_string())),
        ];
        let given = options.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
        let switches = Switch::ALL.into_iter().flat_map(|switch| switch.option(&settings.dialect));
        switches.chain(given.flatten()).chain(self.layout.then(|| "--layout".to_owned())).collect()
    }

    /// The text under a comment with its options, so that it runs by itself.
    pub fn to_file(&self) -> String {
        self.to_file_with(&self.options())
    }

    /// The text under a comment with these options, if there are any.
    pub fn to_file_with(&self, options: &[String]) -> String {
        let words: Vec<_> = options.iter().map(|word| shell_word(word)).collect();
        let comment =
            if words.is_empty() { String::new() } else { format!("// mentre: {}\n", words.join(" ")) };
        let (before, after) = self.around_options();
        format!("{comment}{before}{}\n", after.trim_end())
    }

    /// The text before and after the line of its own `// mentre:` comment.
    fn around_options(&self) -> (&str, &str) {
        let Some((_, span)) = mentre_syntax::leading_options(&self.text) else { return ("", &self.text) };
        let (before, after) = (&self.text[..span.start as usize], &self.text[span.end as usize..]);
        let comment = before.rfind("//").unwrap_or(0);
        (&before[..comment], after.split_once('\n').map_or("", |(_, rest)| rest))
    }

    pub fn to_mutable(&self) -> Result<MutableCase, Diagnostic> {
        let arena = Bump::new();
        let program = self.parse(&arena)?;
        let body = Node::from_term(program.body);
        let input = split_input(&self.input).into_iter().map(InputItem::into_word).collect();
        let mut mutable =
            MutableCase { language: self.language, body, settings: self.settings.clone(), input };
        if self.settings.dialect.local_variables {
            let written =
                MutableCase { body: Node::from_term(self.parse_as_written(&arena)?.body), ..mutable.clone() };
            let again = written.to_case();
            if again.parse(&arena).is_ok_and(|again| mentre_syntax::same_tree(&again, &program)) {
                return Ok(written);
            }
            // An outermost `int x` leaves no node, so only explicit blocks can say that `x` is shared.
            mutable.settings.dialect.local_variables = false;
        }
        Ok(mutable)
    }
}

/// Quotes a word if a shell needs that. `x=1,y=2` stays bare, which `shlex` would not leave it.
pub fn shell_word(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word.chars().all(|it| it.is_alphanumeric() || matches!(it, '=' | ',' | '-' | '_' | '.' | '/'));
    if is_plain {
        word.into()
    } else {
        shlex::Quoter::new().allow_nul(true).quote(word).unwrap_or_default().into()
    }
}
