//! What a `read` asks for on a terminal.

use std::collections::HashMap;

use mentre::unstable::Job;
use mentre_outcome::{Brief, Offset};
use mentre_syntax::tree::{Kind, Term};

/// For the place of each `read`, what it reads into.
pub struct Prompts(HashMap<Offset, Vec<String>>);

impl Prompts {
    pub fn of(job: &Job) -> Self {
        let text_of = |term: &Term| {
            let text = job.source().text().get(term.span.start as usize..term.span.end as usize);
            Brief(text.unwrap_or_default()).to_string().replace(char::is_control, " ")
        };
        let mut targets: HashMap<_, Vec<_>> = HashMap::new();
        let mut waiting = vec![job.tree().body];
        while let Some(term) = waiting.pop() {
            let mut add = |at, target| targets.entry(at).or_default().insert(0, target);
            match term.kind {
                Kind::Read(name) => add(term.span.start, name.text.to_owned()),
                Kind::ReadElement(element) => {
                    let indices: String =
                        element.indices.iter().map(|it| format!("[{}]", text_of(it))).collect();
                    add(term.span.start, format!("{}{indices}", element.array.text));
                }
                Kind::Assign { target, value: Term { kind: Kind::Input, span }, .. } => {
                    add(span.start, target.text.to_owned());
                }
                _ => {}
            }
            term.for_each_child(|child| waiting.push(child));
        }
        Self(targets)
    }

    pub fn at(&self, at: Offset) -> String {
        format!("{}? ", self.0.get(&at).map_or("input".to_owned(), |targets| targets.join(", ")))
    }
}
