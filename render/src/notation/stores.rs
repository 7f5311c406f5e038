//! Locations, and the stores that map them to values.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mentre_outcome::Language;
use mentre_semantics_ref::{Context, Denotable, Place, Value, Version};

use super::values::{is_shortened, updates_at};
use super::{Notation, value};
use crate::line::{Line, Token, TokenKind};
use crate::table::Table;

#[derive(Default)]
pub(super) struct Stores {
    names: HashMap<Version, Token>,
    /// The store that was named last.
    base: Option<Token>,
    /// The arrays that it holds, since a computation forgets its earlier stores.
    arrays: HashMap<Place, Value>,
    /// The places that have been written between that store and the version `seen`.
    written: BTreeSet<Place>,
    seen: Version,
}

pub(crate) fn location(place: Place) -> Line {
    Token::new(TokenKind::Indexed(place.0), "l").into()
}

impl Notation<'_> {
    pub fn store_letter(&self) -> &'static str {
        if self.code.language == Language::While { "sto" } else { "s" }
    }

    /// Writes a store out if that fits, and else with `…` for the locations whose scope has ended.
    pub fn whole_store(&self, context: &Context, earlier: Version, budget: usize) -> Option<Line> {
        let (allocated, held) = (context.allocated(), context.held());
        if held.len() > budget
            || held.iter().any(|&place| context.content(place).is_some_and(|it| is_shortened(&it)))
        {
            return None;
        }
        let all = (allocated <= budget).then(|| (1..=allocated).map(Place).collect());
        let mut lines = all.into_iter().chain([held]).map(|places| self.store_at(&places, context, earlier));
        lines.find(|line| self.width(line) <= budget)
    }

    /// Stores must be named in the order of the run. A long one is defined by how it differs from the one before.
    pub fn store_name(&mut self, context: &Context) -> Line {
        if let Some(name) = self.stores.names.get(&context.store) {
            return name.clone().into();
        }
        let relative = self.relative_store(context, context.store);
        let is_short = context.allocated() <= self.longest_written_out();
        let whole =
            is_short.then(|| self.whole_store(context, context.store, self.longest_written_out())).flatten();
        let definition =
            whole.or(relative).unwrap_or_else(|| self.store_at(&context.held(), context, context.store));
        let name = self.new_name(self.store_letter(), 0);
        self.define(&name, definition);
        for place in std::mem::take(&mut self.stores.written) {
            match context.content(place) {
                Some(array @ Value::Array(_)) => self.stores.arrays.insert(place, array),
                _ => self.stores.arrays.remove(&place),
            };
        }
        self.stores.base = Some(name.clone());
        self.stores.names.insert(context.store, name.clone());
        name.into()
    }

    /// Writes one store after another: whole if that fits, and else as the last named one with its updates.
    pub fn store_within(&mut self, context: &Context, earlier: Version, budget: usize) -> Line {
        let whole = self.whole_store(context, earlier, budget);
        let line =
            whole.or_else(|| self.relative_store(context, earlier).filter(|line| self.width(line) <= budget));
        line.unwrap_or_else(|| self.store_name(context).changed_if(context.store != earlier))
    }

    /// Has a row for each location, with the names that point at it. Of those without a name it has only the latest.
    pub fn pointers(&self, context: &Context, earlier: Version) -> Table {
        const MOST_NAMED: usize = 40;
        const MOST_UNNAMED: usize = 8;
        let mut names: BTreeMap<Place, Vec<Line>> = BTreeMap::new();
        for (name, denotable) in context.variables.iter() {
            if let Denotable::Location(place) = denotable {
                names.entry(*place).or_default().push(Token::name(self.code.name(*name)).into());
            }
        }
        while names.len() > MOST_NAMED {
            names.pop_first();
        }
        let written = context.written_since(earlier);
        for place in
            (1..=context.allocated()).rev().take(MOST_UNNAMED).map(Place).chain(written.iter().copied())
        {
            names.entry(place).or_default();
        }
        let (mut rows, mut next) = (Vec::new(), 1);
        for (place, names) in names {
            if place.0 > next {
                rows.push(vec![Line::default(), Line::of("⋮", []), Line::default()]);
            }
            let arrow = if names.is_empty() {
                Line::default()
            } else {
                Line::of("_ →", [Line::joined(names, ", ")])
            };
            rows.push(vec![
                arrow,
                location(place),
                self.content(context, place).changed_if(written.contains(&place)),
            ]);
            next = place.0 + 1;
        }
        Table { header: ["name", "location", "value"].map(Line::prose).into(), rows }
    }

    pub fn content(&self, context: &Context, place: Place) -> Line {
        context.content(place).map_or_else(|| Line::of("⊥", []), |known| value(&known, self.code.language))
    }

    fn store_at(&self, places: &[Place], context: &Context, earlier: Version) -> Line {
        let (written, mut entries, mut next) = (context.written_since(earlier), Vec::new(), 1);
        for &place in places {
            if place.0 > next {
                entries.push(Line::of("…", []));
            }
            let entry = Line::of("_ ↦ _", [location(place), self.content(context, place)]);
            entries.push(entry.changed_if(written.binary_search(&place).is_ok()));
            next = place.0 + 1;
        }
        if next <= context.allocated() {
            entries.push(Line::of("…", []));
        }
        Line::of("[_]", [Line::joined(entries, ", ")])
    }

    /// sto₀[l₁ ↦ 1][l₂ ↦ 2]
    fn relative_store(&mut self, context: &Context, earlier: Version) -> Option<Line> {
        let stores = &mut self.stores;
        stores.written.extend(context.written_since(stores.seen));
        stores.seen = context.store;
        let (mut line, latest) = (Line::from(self.stores.base.clone()?), context.written_since(earlier));
        for &place in &self.stores.written {
            let updates = match context.content(place) {
                Some(new) => {
                    updates_at(location(place), &new, self.stores.arrays.get(&place), self.code.language)
                }
                None => vec![[location(place), Line::of("⊥", [])]],
            };
            for [key, new] in updates {
                line = line.then(self.update(key, new).changed_if(latest.binary_search(&place).is_ok()));
            }
        }
        Some(line)
    }
}
