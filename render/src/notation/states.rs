//! States, in each book's own brackets.

use mentre_outcome::Language;
use mentre_semantics_ref::{Valuation, Value};
use mentre_syntax::tree::Symbol;

use super::values::is_shortened;
use super::{Notation, updates, value};
use crate::line::{Line, Token};

impl Notation<'_> {
    /// Writes a state in full, with what differs from `earlier` highlighted.
    pub fn state(&self, state: &[(Symbol, Value)], earlier: &[(Symbol, Value)]) -> Line {
        let language = self.code.language;
        let mut changes = self.changes(state, earlier).into_iter().peekable();
        let entry = |entry: &(Symbol, Value)| {
            (
                self.code.name(entry.0),
                value(&entry.1, language),
                changes.next_if(|change| change.0 == entry.0).is_some(),
            )
        };
        mapping(language, state.iter().map(entry))
    }

    /// The same state always has the same name. A long one is defined by how it differs from the one before.
    pub fn state_name(&mut self, state: &Valuation) -> Line {
        if let Some(name) = self.states.get(state) {
            return name.clone().into();
        }
        let name = self.name_state(state);
        self.states.insert(state.clone(), name.clone());
        name.into()
    }

    /// Writes one state after another: in full if that fits, and else as the last named one with its updates.
    pub fn state_within(&mut self, state: &Valuation, earlier: &Valuation, budget: usize) -> Line {
        let is_whole = !has_shortened_array(state);
        let full = (is_whole && state.len() < budget.max(1)).then(|| self.state(state, earlier));
        if let Some(full) = full.filter(|full| self.width(full) <= budget) {
            return full;
        }
        match self.relative(state, earlier) {
            Some(relative) if self.width(&relative) <= budget => relative,
            _ => Line::from(self.name_state(state)).changed_if(state != earlier),
        }
    }

    /// The entries of `state` that `earlier` lacks. Both are sorted by name.
    pub fn changes(&self, state: &[(Symbol, Value)], earlier: &[(Symbol, Value)]) -> Vec<(Symbol, Value)> {
        let mut earlier = earlier.iter().peekable();
        let is_new = |entry: &&(Symbol, Value)| {
            while earlier
                .next_if(|old| old.0 != entry.0 && self.code.name(old.0) < self.code.name(entry.0))
                .is_some()
            {}
            earlier.next_if(|old| old.0 == entry.0) != Some(*entry)
        };
        state.iter().filter(is_new).cloned().collect()
    }

    fn name_state(&mut self, state: &Valuation) -> Token {
        let letter = match self.code.language {
            Language::Nat => "σ",
            Language::Small => "ρ",
            Language::While | Language::L1 | Language::Lw => "s",
        };
        let (name, full) = (self.new_name(letter, 0), self.state(state, state));
        let is_worth_it = |relative: &Line| {
            let saves_room =
                self.width(&full) > self.longest_written_out() && self.width(relative) < self.width(&full);
            saves_room || has_shortened_array(state)
        };
        let definition = self.relative(state, state).filter(is_worth_it).unwrap_or_else(|| full.clone());
        self.define(&name, definition);
        self.base = Some((state.clone(), name.clone()));
        name
    }

    /// s₀[x ↦ 1][y ↦ 2], unless the state has lost a variable since s₀.
    fn relative(&self, state: &Valuation, earlier: &Valuation) -> Option<Line> {
        let (base, name) = self.base.as_ref()?;
        let has =
            |name| state.binary_search_by_key(&self.code.name(name), |entry| self.code.name(entry.0)).is_ok();
        if !self.changes(base, state).iter().all(|(name, _)| has(*name)) {
            return None;
        }
        let latest = self.changes(state, earlier);
        let pattern = if self.code.language == Language::Nat { "[_ ← _]" } else { "[_ ↦ _]" };
        let update = |entry: (Symbol, Value)| {
            let updates = self.updates(&entry, base).into_iter().map(|update| Line::of(pattern, update));
            Line::joined(updates, "").changed_if(latest.contains(&entry))
        };
        Some(self.changes(state, base).into_iter().map(update).fold(name.clone().into(), Line::then))
    }

    /// The places that an entry has changed since `earlier`, each with its value.
    pub fn updates(&self, (symbol, new): &(Symbol, Value), earlier: &[(Symbol, Value)]) -> Vec<[Line; 2]> {
        let name = self.code.name(*symbol);
        let old = earlier.binary_search_by_key(&name, |entry| self.code.name(entry.0)).ok();
        updates(name, new, old.map(|index| &earlier[index].1), self.code.language)
    }
}

/// Such a state would not show in full what has changed in it.
fn has_shortened_array(state: &[(Symbol, Value)]) -> bool {
    state.iter().any(|(_, value)| is_shortened(value))
}

/// Each entry is a name, a value, and whether it is highlighted as changed.
pub(crate) fn mapping<'n>(language: Language, entries: impl Iterator<Item = (&'n str, Line, bool)>) -> Line {
    let (whole, pair) = match language {
        Language::Nat => ("[_]", "(_, _)"),
        Language::L1 => ("{_}", "_ ↦ _"),
        Language::While | Language::Lw | Language::Small => ("[_]", "_ ↦ _"),
    };
    let entry =
        |(name, value, is_changed)| Line::of(pair, [Token::name(name).into(), value]).changed_if(is_changed);
    Line::of(whole, [Line::joined(entries.map(entry), ", ")])
}
