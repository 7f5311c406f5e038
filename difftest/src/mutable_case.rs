//! A case as a tree that can be edited.

use bumpalo::Bump;
use mentre_outcome::{Language, Literal, Settings};
use mentre_syntax::Style;

use crate::case::Case;
use crate::mutable_tree::Node;

#[derive(Clone, Debug)]
pub struct MutableCase {
    pub(crate) language: Language,
    pub(crate) body: Node,
    pub(crate) settings: Settings,
    pub(crate) input: Vec<String>,
}

impl MutableCase {
    pub fn to_case(&self) -> Case {
        self.spelled(&Style::default())
    }

    pub(crate) fn first_word(&self) -> Option<Literal> {
        Literal::parse(self.input.first()?)
    }

    pub fn spelled(&self, style: &Style) -> Case {
        let arena = Bump::new();
        let style = Style { dialect: self.settings.dialect, ..style.clone() };
        let text = mentre_syntax::print(&self.body.to_program(self.language, &arena), &style);
        let (language, settings) = (self.language, self.settings.clone());
        Case { language, layout: false, text, settings, input: self.input.join(" ") }
    }
}
