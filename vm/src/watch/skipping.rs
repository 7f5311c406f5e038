//! Chooses a rule for the head that the machine is at, and applies it.

use std::cmp::Reverse;
use std::rc::Rc;

use dashu_int::IBig;
use mentre_outcome::{Limit, Topic};

use super::history::Repetition;
use super::proof::{Prover, Rule, Skip, Source};
use super::refusal::Refusal;
use super::shape::{Shape, Step};
use super::{KnownRule, Look};
use crate::Halt;

const PERIOD: &str = "rule for a period";
const MULTIPLE: &str = "rule for a multiple of a period";
const NESTED: &str = "nested rule";
const DEFERRING: &str = "rule with deferred values";
const CYCLE: &str = "rule for a cycle";
const RECURSION: &str = "rule for tail recursion";

/// The names that are counted under `Topic::Optimisation`.
pub const OPTIMISATIONS: &[&str] = &[PERIOD, MULTIPLE, NESTED, DEFERRING, CYCLE, RECURSION];

/// A multiple of a period is multiplied again so often, for remainders that only conditions depend on.
const MOST_MULTIPLES: usize = 3;

/// A rule that holds at the machine's state.
pub(super) struct Proved {
    shape: Shape,
    rule: Rule,
}

impl<'a> Look<'_, 'a> {
    /// Gives `None` if nothing is skipped. Otherwise it gives the step for the history, if the rule can be one.
    pub(super) fn skip_here(&mut self, repetitions: Vec<Repetition>) -> Result<Option<Option<Step>>, Halt> {
        let head = self.machine.pc;
        let known = self.watcher.rules.get(&head).cloned().unwrap_or_default();
        for repetition in repetitions {
            if known.iter().any(|known| known.shape.hash == repetition.shape.hash) && repetition.failures == 0
            {
                self.history.note_failure(&repetition);
                continue;
            }
            let patience = self.bounds.sampled_periods << repetition.failures.min(u16::BITS);
            if let Some(proved) = self.discover(&repetition.shape, patience)? {
                self.history.note_success(&repetition);
                return Ok(Some(self.remember(proved)));
            } else if self.turn.work.left() > 0 {
                self.history.note_failure(&repetition);
            }
        }
        for KnownRule { shape, defers, .. } in known.into_iter().rev() {
            let rule =
                if defers { self.prover().prove_deferring(&shape) } else { self.prover().prove(&shape) };
            let Ok(rule) = rule else { continue };
            let proved = Proved { shape: Shape::clone(&shape), rule };
            if self.apply(&proved, 1)? {
                return Ok(Some(self.remember(proved)));
            }
        }
        Ok(None)
    }

    pub(super) fn prover(&self) -> Prover<'_, 'a> {
        Prover::new(self.machine, &self.watcher.chart, &self.bounds, &self.turn.work)
    }

    /// Applies the best rule for the shape or for a multiple of it. `patience` bounds the multiple.
    pub(super) fn discover(&mut self, shape: &Shape, patience: u64) -> Result<Option<Proved>, Halt> {
        let (mut rules, mut shapes) = (Vec::new(), Vec::new());
        let mut next = Some(shape.clone());
        // Rules with formulas for everything are preferred, since they can be steps of longer periods.
        while let Some(tried) = next.take().filter(|_| shapes.len() <= MOST_MULTIPLES) {
            let patience = patience / (tried.times / shape.times);
            let multiple = match self.prover().prove(&tried) {
                Ok(rule) => {
                    let periods = match rule.end {
                        Some((_, Source::Expansion { periods, .. })) => Some(periods),
                        Some((_, Source::Test)) | None => None,
                    };
                    rules.push(Proved { shape: tried.clone(), rule });
                    let Some(periods) = periods else {
                        shapes.clear();
                        break;
                    };
                    (2..=patience).contains(&periods).then_some(periods)
                }
                Err(Refusal::NoFormula) if shapes.is_empty() => {
                    self.prover().multiple(&tried, patience).unwrap_or(None)
                }
                Err(Refusal::NoFormula | Refusal::Large) => None,
                Err(refusal) => {
                    self.refuse(refusal);
                    break;
                }
            };
            next = multiple.map(|multiple| tried.multiple(multiple));
            shapes.push(tried);
        }
        let has_formulas = !rules.is_empty();
        for shape in shapes {
            match self.prover().prove_deferring(&shape) {
                // A sum of remainders is no linear recurrence, and a rule for each stretch can nest.
                Ok(rule) if rule.defers() && (!has_formulas || rule.reduces_its_variables()) => {
                    rules.push(Proved { shape, rule })
                }
                Ok(_) => {}
                Err(refusal) => self.refuse(refusal),
            }
        }

        // A choice among the rules that a short turn has left would stay with the loop.
        if self.turn.work.left() == 0 {
            self.refuse(Refusal::Work);
            return Ok(None);
        }
        rules.sort_by_key(|proved| Reverse(proved.reach()));
        for proved in rules {
            if self.apply(&proved, self.bounds.fewest_periods)? {
                return Ok(Some(proved));
            }
        }
        Ok(None)
    }

    fn remember(&mut self, Proved { shape, rule }: Proved) -> Option<Step> {
        self.watcher.clock += 1;
        let (last_applied, defers) = (self.watcher.clock, rule.defers());
        let rules = self.watcher.rules.entry(self.machine.pc).or_default();
        let shape = Rc::new(shape);
        match rules.iter_mut().find(|known| known.shape.hash == shape.hash) {
            Some(known) => (known.last_applied, known.defers) = (last_applied, known.defers || defers),
            None => {
                if rules.len() == self.bounds.rules_per_head {
                    let oldest = rules.iter().map(|known| known.last_applied).min();
                    rules.retain(|known| Some(known.last_applied) != oldest);
                }
                rules.push(KnownRule { shape: shape.clone(), defers, last_applied });
                self.turn.has_learnt = true;
                self.learnt_with.insert(self.machine.pc, self.turn.allowance);
            }
        }
        (!defers).then_some(Step::Repeat(shape))
    }

    /// Tells whether so many periods or more have been skipped.
    fn apply(&mut self, Proved { shape, rule }: &Proved, fewest: u64) -> Result<bool, Halt> {
        if rule.end.is_none() {
            self.note_endless(shape, rule);
        }
        let fewest = if rule.defers() { self.bounds.fewest_deferred_periods / shape.times } else { fewest };
        let skip = match self.prover().evaluate(rule, fewest) {
            Ok(skip) => skip,
            Err(Refusal::Memory) => return Err(Limit::Memory.into()),
            Err(refusal) => {
                let is_endless = rule.end.is_none()
                    && self.machine.settings.fuel.is_none()
                    && refusal == Refusal::NoFormula;
                self.refuse(if is_endless { Refusal::Endless } else { refusal });
                return Ok(false);
            }
        };
        let is_cycle = matches!(shape.steps[..], [Step::Round]);
        let kinds = [
            (PERIOD, true),
            (MULTIPLE, shape.times > 1 && !is_cycle),
            (NESTED, shape.is_nested()),
            (DEFERRING, rule.defers()),
            (CYCLE, is_cycle),
            (RECURSION, skip.calls > 0),
        ];
        for (name, applies) in kinds {
            self.watcher.statistics.add(Topic::Optimisation, name, applies.into());
        }
        self.watcher.statistics.add(Topic::Tier, "rounds skipped by rules", skip.paths);
        self.turn.outlook.note_skip(self.machine.pc, skip.paths);
        let has_summary = self.watcher.chart.loop_at(self.machine.pc).summary.is_some();
        if !has_summary || shape.steps.len() > 1 || shape.times > 1 {
            self.turn.saved_paths = self.turn.saved_paths.saturating_add(skip.paths);
        }
        self.commit(skip)?;
        Ok(true)
    }

    fn commit(&mut self, skip: Skip) -> Result<(), Halt> {
        let machine = &mut *self.machine;
        machine.spend_for_skip(&skip.fuel);
        machine.elide_calls(skip.calls);
        for (address, value) in skip.others {
            machine.memory.slots[address] = value;
        }
        // Every variable gets its value even if memory runs out on the way, so the state is that of some round.
        let mut written = Ok(());
        for (address, integer) in skip.integers {
            written = written.and(machine.set_integer(address, integer));
        }
        written
    }
}

impl Proved {
    /// Orders rules by how far they go.
    fn reach(&self) -> (bool, IBig) {
        match &self.rule.end {
            Some((periods, _)) => (false, periods * self.shape.times),
            None => (true, IBig::ZERO),
        }
    }
}
