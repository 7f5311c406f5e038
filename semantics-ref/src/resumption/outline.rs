//! Finds the phrase at a place, and the phrases around it.

use hashbrown::HashMap;
use mentre_outcome::Offset;

use crate::phrase::{Code, Definition, Id, Phrase};

pub(super) struct Outline {
    /// The program and the body of a routine have none.
    parents: HashMap<Id, Id>,
    /// A shorthand may put two phrases at one place, which then names neither.
    heads: HashMap<Offset, Option<Id>>,
    calls: HashMap<Offset, Option<Id>>,
}

impl Outline {
    pub fn of(code: &Code) -> Self {
        let mut outline = Self { parents: HashMap::new(), heads: HashMap::new(), calls: HashMap::new() };
        let mut waiting = vec![code.root];
        while let Some(id) = waiting.pop() {
            let mut phrase = code[id].clone();
            let place = match phrase {
                Phrase::While { at, .. } => Some((&mut outline.heads, at)),
                Phrase::Goto(label) => Some((&mut outline.heads, label.at)),
                Phrase::Call { callee, .. } => Some((&mut outline.calls, callee.at)),
                _ => None,
            };
            if let Some((places, at)) = place {
                places.entry(at).and_modify(|known| *known = None).or_insert(Some(id));
            }
            if let Phrase::Declare { definition: Definition::Routine(routine), .. } = &phrase {
                waiting.push(routine.body);
            }
            let parts = match phrase {
                // The first round of a `repeat` goes on as any later one does.
                Phrase::Repeat { unfolded, .. } => code[unfolded].parts().split_off(1),
                _ => phrase.parts_mut().into_iter().map(|part| *part).collect(),
            };
            outline.parents.extend(parts.iter().map(|&part| (part, id)));
            waiting.extend(parts);
        }
        outline
    }

    pub fn path_to_head(&self, at: Offset) -> Option<Vec<Id>> {
        Some(self.path_to((*self.heads.get(&at)?)?))
    }

    pub fn path_to_call(&self, at: Offset) -> Option<Vec<Id>> {
        Some(self.path_to((*self.calls.get(&at)?)?))
    }

    /// It starts with the program or the body of a routine.
    fn path_to(&self, id: Id) -> Vec<Id> {
        let mut path: Vec<Id> = std::iter::successors(Some(id), |id| self.parents.get(id).copied()).collect();
        path.reverse();
        path
    }
}

/// Whether the phrase declares a variable or a constant that is no global, and `part` is in its scope.
pub(super) fn declares_local(phrase: &Phrase, part: Id) -> bool {
    matches!(phrase, Phrase::Declare { definition, is_outermost: false, rest, .. }
        if *rest == part && !matches!(definition, Definition::Routine(_)))
}
