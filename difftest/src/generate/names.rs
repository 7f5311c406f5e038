//! Which names are in sight, and what each may be used for.
//!
//! Names come from small pools, one for each type and use. So declarations often hide each other, and a
//! program keeps its sense under dynamic scope, where a name may find any declaration of it.

use std::collections::HashSet;

use mentre_outcome::{Domain, Language};

use super::Generator;
use super::exits::LoopExits;
use super::ranges::Range;
use super::sorts::Sort;
use crate::vocabulary::Feature;

pub(super) const INTEGERS: &[&str] = &["x", "y", "z", "a", "b", "s"];
pub(super) const TRUTHS: &[&str] = &["t", "u"];
const COUNTERS: &[&str] = &["i", "j", "k"];

#[derive(Clone, Debug)]
pub(super) struct VisibleName {
    pub name: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Variable(Sort),
    /// A variable or parameter that is left alone, so that a loop or a recursion ends.
    ReadOnly(Sort),
    /// A read-only integer whose values are known, such as a loop's counter.
    Within(Range),
    /// A counter that is never outside its range, so that it can stand as an index.
    Index(Range),
    /// The open array, whose elements alone are assigned.
    Memory,
    Constant,
    /// `cost` is the fuel that a call is likely to spend.
    Routine {
        cost: u64,
    },
    /// A name that must not be used here: say, a routine whose body is being written, which a stray call would make endless.
    Hidden,
    Label,
}

impl Role {
    pub fn call_cost(self) -> u64 {
        if let Self::Routine { cost } = self { cost } else { 0 }
    }
}

/// The routine, the side of a `par` or the program that is being written.
#[derive(Debug, Default)]
pub(super) struct Enclosure {
    /// Integer variables that must be declared around it.
    pub temporaries: Vec<String>,
    /// In a routine that may return, what `return` gives.
    pub returns: Option<Option<Sort>>,
    pub is_routine: bool,
    pub loops: u32,
    pub exits: LoopExits,
}

impl Generator<'_> {
    pub(super) fn bind(&mut self, name: &str, role: Role) {
        self.visible.push(VisibleName { name: name.to_owned(), role });
    }

    /// Runs `write`, and forgets the names that it binds.
    pub(super) fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.visible.len();
        let written = write(self);
        self.visible.truncate(outer);
        written
    }

    pub(super) fn in_sight(&self, wanted: impl Fn(Role) -> bool) -> Vec<&VisibleName> {
        let is_global = |name: &str| self.globals.iter().any(|global| global.name == name);
        let mut seen = HashSet::new();
        let unhidden = self.visible.iter().rev().filter(|entry| seen.insert(entry.name.as_str()));
        let mut found: Vec<_> = unhidden
            .filter(|entry| wanted(entry.role) && (!self.only_globals || is_global(&entry.name)))
            .collect();
        found.reverse();
        found
    }

    /// Most programs prefer inner names, which would otherwise go unused among the many outer ones.
    pub(super) fn pick_visible(&mut self, wanted: impl Fn(Role) -> bool) -> Option<VisibleName> {
        let first = self.rng.u32(..) as usize;
        let second = if self.prefers_inner_names { self.rng.u32(..) as usize } else { first };
        let visible = self.in_sight(wanted);
        let count = visible.len();
        (count > 0).then(|| visible[(first % count).max(second % count)].clone())
    }

    pub(super) fn pick_name(&mut self, wanted: impl Fn(Role) -> bool) -> Option<String> {
        self.pick_visible(wanted).map(|entry| entry.name)
    }

    pub(super) fn readable(&mut self, ty: Sort) -> Option<String> {
        self.pick_name(|role| match role {
            Role::Variable(own) | Role::ReadOnly(own) => own == ty,
            Role::Within(_) | Role::Index(_) | Role::Constant => ty == Sort::Int,
            Role::Memory | Role::Routine { .. } | Role::Hidden | Role::Label => false,
        })
    }

    pub(super) fn assignable(&mut self, ty: Sort) -> Option<String> {
        self.pick_name(|role| role == Role::Variable(ty))
    }

    /// An integer variable to assign. If all are hidden or read-only, a new one.
    pub(super) fn target(&mut self) -> String {
        self.assignable(Sort::Int).unwrap_or_else(|| self.extra_global("w"))
    }

    /// An integer variable of this frame that nothing else uses while it is bound.
    pub(super) fn temporary(&mut self) -> String {
        let numbered = (1..).map(|number| format!("i{number}"));
        let mut names = COUNTERS.iter().map(|&name| name.to_owned()).chain(numbered);
        let name = names.find(|name| self.visible.iter().all(|entry| entry.name != *name));
        let name = name.expect("there are more names than bindings");
        if !self.enclosure.temporaries.contains(&name) {
            self.enclosure.temporaries.push(name.clone());
        }
        name
    }

    pub(super) fn has_truth_variables(&self) -> bool {
        let can_hold = if self.is(Language::While) {
            self.has(Feature::TruthVariable)
        } else {
            self.traits().domain == Domain::IntegersAndTruths
        };
        can_hold && self.has(Feature::Truth)
    }

    /// A sort, and a name from its pool that is not among `taken`.
    pub(super) fn new_variable(&mut self, taken: &[String]) -> Option<(String, Sort)> {
        let is_truth = self.has_truth_variables() && self.chance(15);
        let (pool, ty) = if self.has_arrays() && self.chance(42) {
            let shape = self.any_shape();
            (shape.names(), Sort::Array(shape))
        } else if is_truth {
            (TRUTHS, Sort::Bool)
        } else {
            (&INTEGERS[..self.names], Sort::Int)
        };
        let free: Vec<_> = pool.iter().filter(|name| taken.iter().all(|taken| taken != *name)).collect();
        self.pick_any(&free).map(|&name| (name.to_owned(), ty))
    }
}
