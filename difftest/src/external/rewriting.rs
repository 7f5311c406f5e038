//! Rewrites that keep a program's meaning, and ask less of the syntax that reads it.

use bumpalo::Bump;
use mentre_outcome::{Language, Literal};
use mentre_syntax::tree::{Operator, Type};

use crate::case::Case;
use crate::mutable_case::MutableCase;
use crate::mutable_tree::{Form, Node, assign, binary, literal, numeral};

impl MutableCase {
    /// Splices sequences into those around them, since many syntaxes have no brackets but a body's.
    pub(super) fn flatten_sequences(&mut self) {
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
    pub(super) fn nest_conditionals(&mut self) {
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

    /// Makes each `else (if …)` an `else if`, which needs no brackets.
    pub(super) fn chain_conditionals(&mut self) {
        self.body.rewrite(&mut |node| {
            if node.form == Form::Sequence && node.children.len() == 1 && node.children[0].form == Form::If {
                *node = node.children.remove(0);
            }
        });
    }

    /// Opens an inner block wherever a variable is declared after a procedure.
    pub(super) fn declare_variables_first(&mut self) {
        self.body.rewrite(&mut |node| {
            let is_late =
                |pair: &[Node]| matches!((&pair[0].form, &pair[1].form), (Form::Routine(_), Form::Var(..)));
            while node.form == Form::Block
                && let Some(routine) = node.children.windows(2).rposition(is_late)
            {
                let inner = node.children.split_off(routine + 1);
                node.children.push(Form::Block.with(inner));
            }
        });
    }
}

impl Case {
    /// The case whose text makes its own start state, for an implementation that has no `--set`. In `l1` a
    /// location cannot be made, and in `small` a declared variable is not in the state, so those may keep theirs.
    pub fn with_start_in_text(&self, shows_state: bool) -> Self {
        let Ok(mut mutable) = self.to_mutable() else { return self.clone() };
        let start = std::mem::take(&mut mutable.settings.start);
        let values = start.iter().map(|(name, value)| (name, without_negation(value)));
        let prints = !shows_state && mutable.body.nodes().any(|node| node.form == Form::Print);
        match self.language {
            _ if start.is_empty() => return self.clone(),
            Language::While | Language::Nat => {
                let assignments: Vec<_> = values.map(|(name, value)| assign(name, value)).collect();
                let prologue = MutableCase { body: Form::Sequence.with(assignments), ..mutable.clone() };
                mutable.body = Form::Sequence.with([prologue.body.clone(), mutable.body]);
                mutable.flatten_sequences();
                if let Some(verbatim) = self.after(&prologue, &mutable) {
                    return verbatim;
                }
            }
            Language::Lw => {
                for (name, value) in values {
                    let declares =
                        |item: &&mut Node| matches!(&item.form, Form::Var(declared, _) if declared == name);
                    match mutable.body.children.iter_mut().find(declares) {
                        Some(declaration) if declaration.children.is_empty() => {
                            declaration.children.push(value)
                        }
                        _ => return self.clone(),
                    }
                }
            }
            Language::Small if prints => {
                let declared = values.map(|(name, value)| Form::Var(name.clone(), Type::Int).with([value]));
                mutable.body = Form::Block.with(declared.chain([mutable.body]).collect::<Vec<_>>());
            }
            Language::Small | Language::L1 => return self.clone(),
        }
        let rewritten = Self { input: self.input.clone(), ..mutable.to_case() };
        if rewritten.parse(&Bump::new()).is_ok() { rewritten } else { self.clone() }
    }

    /// The user's own text after `prologue`, if that reads as `whole`. It may be in a spelling that we cannot write.
    fn after(&self, prologue: &MutableCase, whole: &MutableCase) -> Option<Self> {
        let mut style = mentre_syntax::Style::default();
        let text = self.to_file_with(&[]);
        if !text.contains(":=") && text.contains('=') && self.language == Language::While {
            style = style.spell(":=", "=");
        }
        let text = format!("{};\n{text}", prologue.spelled(&style).text.trim_end());
        let case = Self { text, settings: whole.settings.clone(), ..self.clone() };
        let mut again = case.to_mutable().ok()?;
        again.flatten_sequences();
        (again.body == whole.body).then_some(case)
    }
}

/// Many implementations have no minus sign before a numeral.
fn without_negation(value: &Literal) -> Node {
    match value {
        Literal::Integer(digits) if digits.starts_with('-') => {
            binary(numeral(0), Operator::Subtract, numeral(&digits[1..]))
        }
        Literal::Integer(_) | Literal::Truth(_) | Literal::Array(_) => literal(value),
    }
}
