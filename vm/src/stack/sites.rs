//! The table that turns frames back into the source's terms.

use std::collections::HashMap;

use mentre_outcome::Offset;

use crate::Value;

/// The places where fuel is spent, with the names that are declared there. It is empty unless a run is to be sampled.
#[derive(Clone, Debug, Default)]
pub struct Sites {
    /// By function and place.
    pub sites: HashMap<(u32, Offset), Site>,
    pub locals: Vec<Local>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    /// It starts a round of a loop or is a `goto`, and is no call.
    pub is_head: bool,
    /// The latest of its function's `locals` that it is in the scope of.
    pub last_local: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    pub home: Home,
    pub previous: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub enum Home {
    Variable(u32),
    /// The slot holds an address or a value.
    Reference(u32),
    /// The code has the value in place of the name.
    Constant(Value),
    Thunk,
}

impl Sites {
    pub fn has_head(&self) -> bool {
        self.sites.values().any(|site| site.is_head)
    }

    /// The outermost comes first.
    pub(crate) fn locals_at(&self, site: Site) -> Vec<&Local> {
        let local = |index: Option<u32>| index.map(|index| &self.locals[index as usize]);
        let mut locals: Vec<_> =
            std::iter::successors(local(site.last_local), |it| local(it.previous)).collect();
        locals.reverse();
        locals
    }
}
