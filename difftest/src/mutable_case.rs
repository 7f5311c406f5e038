//! A case as a tree that can be edited.

use bumpalo::Bump;
use mentre_outcome::{Language, Literal, Settings};
use mentre_syntax::Style;

use crate::case::Case;
use crate::mutable_tree::{Form, Node};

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

    /// Splices sequences into those around them, since many syntaxes have no brackets but a body's.
    pub fn flatten_sequences(&mut self) {
        // In `lw` a sequence is a block.
        if self.language == Language::Lw {
            return;
        }
        self.body.rewrite(&mut |node| {
            if node.form == Form::Sequence {
                let items =
                    |child: Node| if child.form == Form::Sequence { child.children } else { vec![child] };
                node.children = std::mem::take(&mut node.children).into_iter().flat_map(items).collect();
            }
        });
    }

    /// Makes each `else if` an `else` with a body of its own.
    pub fn nest_conditionals(&mut self) {
        self.body.rewrite(&mut |node| {
            while node.form == Form::If && node.children.len() > 3 {
                let last_arm = node.children.split_off(node.children.len() / 2 * 2 - 2);
                node.children.push(Form::Sequence.with([Form::If.with(last_arm)]));
            }
            if let (Form::If, [_, _, otherwise @ Node { form: Form::If, .. }]) =
                (&node.form, &mut node.children[..])
            {
                *otherwise = Form::Sequence.with([otherwise.take()]);
            }
        });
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
