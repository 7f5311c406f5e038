//! Finds an independent loop that has run long enough to be worth threads.
//!
//! A loop that is seen twice, with its counter further on and all else unchanged, has run for the time between. It is
//! likely to last as long again.

use std::ops::Range;
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use mentre_outcome::{Statistics, Topic};
use mentre_vm::spread::{Activation, LoopIndex, Plan, Progress};
use mentre_vm::{Machine, Pc};

/// A loop whose rounds take longer may have too few of them, so one within it is preferred.
const LONG_ROUND: Duration = Duration::from_millis(500);
/// Loops are sought in so many of the innermost calls, and so many are examined at a time.
const MOST_CALLS: usize = 64;
const MOST_LOOPS: usize = 6;

pub struct Target {
    pub activation: Activation,
    /// About what a round takes.
    pub round: Duration,
}

pub enum Sight {
    /// It comes with the time for which it has been seen.
    Ripe(Target, Duration),
    /// Some loop may be ripe after so long.
    Young(Duration),
    Nothing,
}

struct Sighting {
    activation: Activation,
    progress: Progress,
    time: Instant,
}

#[derive(Default)]
pub struct Scout {
    loops: LoopIndex,
    /// For each head that has been examined, whether its loop is independent.
    verdicts: HashMap<Pc, bool>,
    sightings: Vec<Sighting>,
}

impl Scout {
    pub fn has_candidate(&mut self, hot: Range<Pc>, machine: &Machine, statistics: &mut Statistics) -> bool {
        let loops = [self.loops.enclosing(machine, MOST_CALLS), self.loops.within(machine, hot)].concat();
        !self.plans(loops, machine, statistics).is_empty()
    }

    pub fn observe(&mut self, machine: &Machine, ripe_age: Duration, statistics: &mut Statistics) -> Sight {
        let (loops, now) = (self.loops.enclosing(machine, MOST_CALLS), Instant::now());
        let (earlier, mut sight) = (std::mem::take(&mut self.sightings), Sight::Nothing);
        let mut has_lost_all = !earlier.is_empty();
        for (activation, plan) in self.plans(loops, machine, statistics) {
            let Some(progress) = plan.progress(machine) else { continue };
            let first = earlier.iter().find(|it| it.activation == activation);
            let seen = first.and_then(|first| Some((first, progress.rounds_since(&first.progress)?)));
            has_lost_all &= seen.is_none();
            let (progress, time, rounds) =
                seen.map_or((progress, now, 0), |(it, rounds)| (it.progress.clone(), it.time, rounds));
            let age = now - time;
            match &sight {
                Sight::Ripe(outer, _) if outer.round < LONG_ROUND => {}
                _ if age >= ripe_age && rounds > 0 => {
                    let round = age.div_f64(rounds as f64);
                    sight = Sight::Ripe(Target { activation: activation.clone(), round }, age);
                }
                Sight::Ripe(..) => {}
                Sight::Young(sooner) => sight = Sight::Young(ripe_age.max(age / 2).min(*sooner)),
                Sight::Nothing => sight = Sight::Young(ripe_age.max(age / 2)),
            }
            self.sightings.push(Sighting { activation, progress, time });
        }
        // Loops that keep starting again get fewer and fewer chances.
        if has_lost_all {
            self.forget();
            return Sight::Nothing;
        }
        sight
    }

    pub fn forget(&mut self) {
        self.sightings.clear();
    }

    /// Any independent loop that the machine is in.
    pub fn draw(
        &mut self,
        machine: &Machine,
        random: &mut fastrand::Rng,
        statistics: &mut Statistics,
    ) -> Option<Target> {
        let loops = self.loops.enclosing(machine, MOST_CALLS);
        let (activation, _) = random.choice(self.plans(loops, machine, statistics))?;
        Some(Target { activation, round: Duration::ZERO })
    }

    fn plans(
        &mut self,
        loops: Vec<Activation>,
        machine: &Machine,
        statistics: &mut Statistics,
    ) -> Vec<(Activation, Plan)> {
        let (mut plans, mut examined) = (Vec::new(), 0);
        for activation in loops {
            if examined == MOST_LOOPS || self.verdicts.get(&activation.head) == Some(&false) {
                continue;
            }
            examined += 1;
            let plan = Plan::of(machine, &activation);
            // A step that is 0 just now, say, is no reason to give up on a loop that has been independent.
            self.verdicts.entry(activation.head).or_insert_with(|| {
                plan.as_ref()
                    .inspect_err(|dependence| statistics.add(Topic::Tier, dependence.name(), 1))
                    .is_ok()
            });
            plans.extend(plan.ok().map(|plan| (activation, plan)));
        }
        plans
    }
}
