//! Names that try a lexer: long ones, and those that start or end like a keyword.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::mutable_case::MutableCase;
use crate::mutable_tree::{Form, Node};

/// None is a keyword in a dialect that we know, or a word that an implementation is likely to print around a state.
const KEYWORD_LIKE: &str = "order andy notes iffy thence elsewhere whiled dozen dot skipped truest falsehood printer \
    writer reader odd fib finish ending beginner modest divisor variant process caller island inputs outputs \
    factor diff operand knot undo period meanwhile";
/// Some differ only at their ends.
const LONG: &str =
    "acc tmp counter apples accumulator accumulated averylongnameforonenumber averylongnameforonenumbertoo";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NameKind {
    Letter,
    Capital,
    /// `x1`
    Numbered,
    Long,
    KeywordLike,
}

impl NameKind {
    pub const ALL: [Self; 5] = [Self::Letter, Self::Capital, Self::Numbered, Self::Long, Self::KeywordLike];
    pub const USUAL: [Self; 4] = [Self::Letter, Self::Numbered, Self::Long, Self::KeywordLike];

    pub fn word(self) -> &'static str {
        match self {
            Self::Letter => "letter",
            Self::Capital => "capital",
            Self::Numbered => "numbered",
            Self::Long => "long",
            Self::KeywordLike => "keyword-like",
        }
    }

    /// The plainest come first. Where capitals are the names, `T` and `F` may be the truth values.
    pub(super) fn pool(self) -> Vec<String> {
        let letters = "xyzabcdghijklmnpqrsuvwoe".chars();
        match self {
            Self::Letter => letters.map(String::from).collect(),
            Self::Capital => letters.map(|letter| letter.to_uppercase().collect()).collect(),
            Self::Numbered => (1..200).map(|number| format!("x{number}")).collect(),
            Self::Long => LONG.split(' ').map(String::from).collect(),
            Self::KeywordLike => KEYWORD_LIKE.split(' ').map(String::from).collect(),
        }
    }
}

/// Whether one of the generator's own names is of these kinds.
fn fits(name: &str, kinds: &[NameKind]) -> bool {
    let letters = name.trim_end_matches(char::is_numeric);
    let case = if name.contains(char::is_uppercase) { NameKind::Capital } else { NameKind::Letter };
    kinds.contains(&case)
        && (letters.len() == 1 || kinds.contains(&NameKind::Long))
        && (letters == name || kinds.contains(&NameKind::Numbered))
}

impl MutableCase {
    /// Gives about half of all programs other names, and every program only names of these kinds, if there are enough.
    pub(crate) fn with_drawn_names(mut self, kinds: &[NameKind], rng: &mut Rng) -> Option<Self> {
        if kinds.is_empty() {
            return Some(self);
        }
        let keeps_own = rng.bool();
        let (kept, changed): (Vec<_>, Vec<_>) =
            self.names().into_iter().partition(|name| fits(name, kinds) && (keeps_own || rng.u32(..4) == 0));
        let mut taken: HashSet<_> = kept.into_iter().collect();
        let mut renaming = HashMap::new();
        for name in changed {
            let free =
                |kind: NameKind| kind.pool().into_iter().filter(|it| !taken.contains(it)).collect::<Vec<_>>();
            let wanted = if rng.bool() {
                NameKind::KeywordLike
            } else {
                kinds[rng.u32(..kinds.len() as u32) as usize]
            };
            let mut pools = kinds.iter().filter(|&&kind| kind == wanted).chain(kinds).map(|&kind| free(kind));
            let mut pool = pools.find(|pool| !pool.is_empty())?;
            let drawn = pool.swap_remove(rng.u32(..pool.len() as u32) as usize);
            taken.insert(drawn.clone());
            renaming.insert(name, drawn);
        }
        self.rename(&renaming);
        Some(self)
    }

    /// Copies of the case, each with one name replaced by the plainest of these kinds that is free.
    pub fn with_a_plainer_name(&self, kinds: &[NameKind]) -> Vec<Self> {
        let (names, pool) = (self.names(), kinds.first().map(|kind| kind.pool()).unwrap_or_default());
        let Some(free) = pool.iter().find(|name| !names.contains(name)) else { return Vec::new() };
        let renamed = |name: &String| {
            let mut copy = self.clone();
            copy.rename(&HashMap::from([(name.clone(), free.clone())]));
            copy
        };
        names.iter().filter(|name| name.len() > free.len()).map(renamed).collect()
    }

    pub(super) fn rename(&mut self, renaming: &HashMap<String, String>) {
        let mut rename = |name: &mut String| {
            if let Some(other) = renaming.get(name) {
                name.clone_from(other);
            }
        };
        self.body.rewrite(&mut |node| for_each_name(node, &mut rename));
        self.settings.start.iter_mut().for_each(|(name, _)| rename(name));
        self.settings.start.sort_by(|(one, _), (other, _)| one.cmp(other));
    }

    /// The names of variables, routines and labels, each once.
    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self.settings.start.iter().map(|(name, _)| name.clone()).collect();
        let mut seen: HashSet<_> = names.iter().cloned().collect();
        let mut note = |name: &mut String| names.extend(seen.insert(name.clone()).then(|| name.clone()));
        self.body.clone().rewrite(&mut |node| for_each_name(node, &mut note));
        names
    }
}

fn for_each_name(node: &mut Node, visit: &mut impl FnMut(&mut String)) {
    if let Some(mut name) = node.variable().map(String::from) {
        visit(&mut name);
        node.rename_variable(&name);
    } else if let Form::Routine(heading) = &mut node.form {
        visit(&mut heading.name);
        heading.parameters.iter_mut().for_each(|parameter| visit(&mut parameter.name));
    } else if let Form::Apply(name)
    | Form::Call(name)
    | Form::Labelled(name)
    | Form::Goto(name)
    | Form::Var(name, _)
    | Form::Const(name) = &mut node.form
    {
        visit(name);
    }
}
