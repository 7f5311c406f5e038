//! Gives each variable that a loop changes a role, which says what a chunk starts from and how its result is committed.

use std::hash::{DefaultHasher, Hash, Hasher};

use dashu_int::IBig;
use mentre_outcome::{Statistics, Topic};

use super::counters::Counter;
use super::dependence::Dependence;
use super::extremes::Extreme;
use super::fold::Fold;
use super::loops::{Activation, operation_at};
use super::survey::{DeadEnds, Survey, survey};
use super::usage::{Cell, Form, Site};
use crate::{MAIN, Machine, Operator, Tag};

/// The names under which the roles of spread loops are counted.
pub const OPTIMISATIONS: &[&str] = &[
    "spread counter",
    "spread reduction",
    "spread extreme",
    "spread witness",
    "spread last value",
    "spread flag",
    "spread around a rare path",
];

/// Further exits are left to the run's own machine.
const MOST_EXITS: usize = 16;
/// So many of the globals, and of the loop's own frame, go into a fingerprint.
const FINGERPRINTED_SLOTS: usize = 256;

/// The proof that a loop's rounds are independent. It holds while the variables that the loop does not change stay.
#[derive(Debug)]
pub struct Plan {
    pub(super) activation: Activation,
    /// The addresses of the variables that a worker needs once.
    pub(super) inputs: Vec<usize>,
    pub(super) variables: Vec<Variable>,
    /// The instructions after the loop at which a chunk may end, and still be committed.
    pub(super) exits: Vec<usize>,
    pub(super) dead_ends: DeadEnds,
    /// The addresses of the countdowns to summaries, which change nothing but speed.
    countdowns: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Variable {
    pub address: usize,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Counter(Counter),
    /// Each round stores to it before it loads it.
    Private,
    /// The same, but some rounds do neither.
    LastValue,
    Reduction(Fold),
    /// A value replaces it if this ordering holds between the two.
    Extreme(Operator),
    /// It is stored to along with the extreme at this address.
    Witness(usize),
    /// Some rounds leave it alone. Chunks assume that all do, and those after one that has changed it are run again.
    Flag,
}

/// How far a loop has come.
#[derive(Clone, Debug)]
pub struct Progress {
    /// A hash of the variables that should not change while the loop runs.
    fingerprint: u64,
    counter: IBig,
    step: IBig,
}

impl Progress {
    /// Gives nothing if the loop seems to have started again meanwhile, or a flag has changed.
    pub fn rounds_since(&self, earlier: &Self) -> Option<u64> {
        let rounds = u64::try_from((&self.counter - &earlier.counter) / &self.step).ok()?;
        (self.fingerprint == earlier.fingerprint).then_some(rounds)
    }
}

impl Plan {
    /// The machine may be anywhere in the loop, but only a plan that is made at its head may be carried out.
    pub fn of(machine: &Machine, activation: &Activation) -> Result<Self, Dependence> {
        let whole = survey(machine, activation, &DeadEnds::new())?;
        let rare = rare_readers(&whole, machine, activation);
        if !rare.is_empty()
            && let Ok(usual) = survey(machine, activation, &rare)
            && let Ok(plan) = Self::from_survey(usual, rare, machine, activation)
        {
            return Ok(plan);
        }
        Self::from_survey(whole, DeadEnds::new(), machine, activation)
    }

    fn from_survey(
        survey: Survey,
        dead_ends: DeadEnds,
        machine: &Machine,
        activation: &Activation,
    ) -> Result<Self, Dependence> {
        let summaries = &machine.program.bytecode().summaries;
        let is_countdown =
            |address| summaries.iter().any(|it| it.countdown.is_some_and(|it| it as usize == address));
        let (mut inputs, mut countdowns, mut changing) = (Vec::new(), Vec::new(), Vec::new());
        for (cell, usage) in survey.usages.0.iter().enumerate() {
            if !usage.is_written() {
                inputs.push(usage.address);
            } else if is_countdown(usage.address) {
                inputs.push(usage.address);
                countdowns.push(usage.address);
            } else {
                changing.push(cell);
            }
        }
        let mut roles: Vec<Option<Role>> = vec![None; survey.usages.0.len()];
        for &cell in &changing {
            let usage = &survey.usages.0[cell];
            if usage.is_exposed
                && let Some(extreme) = Extreme::of(cell, &survey.usages, machine.program)
            {
                roles[cell] = Some(Role::Extreme(extreme.ordering));
                for &witness in changing.iter().filter(|&&it| extreme.witnesses & 1 << it != 0) {
                    roles[witness] = Some(Role::Witness(usage.address));
                }
            }
        }
        let (mut variables, mut privates) = (Vec::new(), 0);
        for cell in changing {
            let role = roles[cell].take().map_or_else(|| role_of(cell, &survey, machine, activation), Ok)?;
            privates |= u128::from(role == Role::Private) << cell;
            variables.push(Variable { address: survey.usages.0[cell].address, role });
        }
        if !variables.iter().any(|it| matches!(it.role, Role::Counter(_))) {
            return Err(Dependence::NoCounter);
        }
        // A chunk that leaves in its first round may not have stored to every private variable.
        let exits = survey.exits.iter().filter(|&(_, stored)| privates & !stored == 0);
        let exits = exits.map(|(&target, _)| target).take(MOST_EXITS).collect();
        Ok(Self { activation: activation.clone(), inputs, variables, exits, dead_ends, countdowns })
    }

    pub fn progress(&self, machine: &Machine) -> Option<Progress> {
        let (address, counter) = self.variables.iter().find_map(|variable| {
            if let Role::Counter(counter) = &variable.role { Some((variable.address, counter)) } else { None }
        })?;
        let slots = |frame: usize, function| (frame..).take(machine.code.body(function).variables as usize);
        let globals = slots(0, MAIN).take(FINGERPRINTED_SLOTS);
        let own = slots(self.activation.frame, self.activation.function).take(FINGERPRINTED_SLOTS);
        let mut hasher = DefaultHasher::new();
        for address in globals.chain(own).filter(|address| !self.countdowns.contains(address)) {
            let value = machine.memory.slots[address];
            if value.tag != Tag::Big
                && self.variables.iter().all(|it| it.address != address || it.role == Role::Flag)
            {
                value.hash(&mut hasher);
            }
        }
        let (counter, step) = (machine.export_integer(address)?, counter.step.clone());
        Some(Progress { fingerprint: hasher.finish(), counter, step })
    }

    pub(super) fn count_roles(&self, statistics: &mut Statistics) {
        statistics.add(Topic::Optimisation, "spread around a rare path", (!self.dead_ends.is_empty()).into());
        for variable in &self.variables {
            let name = match variable.role {
                Role::Counter(_) => "spread counter",
                Role::Reduction(_) => "spread reduction",
                Role::Extreme(_) => "spread extreme",
                Role::Witness(_) => "spread witness",
                Role::LastValue => "spread last value",
                Role::Flag => "spread flag",
                Role::Private => continue,
            };
            statistics.add(Topic::Optimisation, name, 1);
        }
    }
}

/// Where sums and products are read, for those that the profile has never seen read, as by a report of progress.
fn rare_readers(survey: &Survey, machine: &Machine, activation: &Activation) -> DeadEnds {
    let mut dead_ends = DeadEnds::new();
    let is_unseen = |site: Site| {
        let pc = operation_at(machine.code, site.function, site.index);
        machine.profile.get(pc as usize).is_some_and(|observed| observed.visits == 0)
    };
    for (cell, usage) in survey.usages.0.iter().enumerate() {
        if usage.is_exposed
            && matches!(usage.fold(), Some(Fold::Sum(_) | Fold::Product(_)))
            && usage.readers().all(is_unseen)
            && Counter::of(cell, survey, machine, activation).is_none()
        {
            dead_ends.extend(usage.readers().map(|site| (site.function, site.index)));
        }
    }
    dead_ends
}

fn role_of(
    cell: Cell,
    survey: &Survey,
    machine: &Machine,
    activation: &Activation,
) -> Result<Role, Dependence> {
    let usage = &survey.usages.0[cell];
    let is_always_stored = survey.always_stored & 1 << cell != 0;
    if !usage.is_exposed {
        return Ok(if is_always_stored { Role::Private } else { Role::LastValue });
    } else if usage.is_pinned {
        return Err(Dependence::Binding);
    } else if usage.is_changed_in_place {
        return Err(Dependence::Array);
    }
    if let Some(fold) = usage.fold().filter(|_| usage.readers().next().is_none()) {
        Ok(Role::Reduction(fold))
    } else if let Some(counter) = Counter::of(cell, survey, machine, activation) {
        Ok(Role::Counter(counter))
    } else if !is_always_stored || usage.stores.iter().all(|store| settles(store.form, store.fold)) {
        Ok(Role::Flag)
    } else {
        Err(Dependence::Variable)
    }
}

fn settles(form: Form, fold: Option<Fold>) -> bool {
    form == Form::Settling || matches!(fold, Some(Fold::Maximum | Fold::Minimum))
}
