//! The sums of a campaign. They do not depend on the order of its trials, so shards add up to the whole.

use std::collections::BTreeMap;

use crate::trial::Trial;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub programs: u64,
    pub disagreements: u64,
    pub inconclusive: u64,
    /// A run is that of one engine on one program.
    pub runs: u64,
    pub languages: BTreeMap<String, u64>,
    pub outcomes: BTreeMap<String, u64>,
    /// For each limit, the programs that were compared at it.
    pub limits: BTreeMap<String, u64>,
    /// For each topic, how often each of its events happened.
    pub counts: BTreeMap<String, BTreeMap<String, u64>>,
}

impl Tally {
    pub fn add(&mut self, trial: &Trial) {
        self.programs += 1;
        self.disagreements += u64::from(trial.finding.is_some());
        self.inconclusive += u64::from(trial.is_inconclusive && trial.finding.is_none());
        self.runs += trial.runs;
        *entry(&mut self.languages, &trial.language) += 1;
        *entry(&mut self.outcomes, &trial.outcome) += 1;
        for limit in &trial.limits {
            *entry(&mut self.limits, limit) += 1;
        }
        for (topic, name, times) in &trial.counts {
            let count = entry(entry(&mut self.counts, topic), name);
            *count = count.saturating_add(*times);
        }
    }

    pub fn count(&self, topic: &str, name: &str) -> u64 {
        self.counts.get(topic).and_then(|names| names.get(name)).copied().unwrap_or(0)
    }
}

fn entry<'m, V: Default>(map: &'m mut BTreeMap<String, V>, key: &str) -> &'m mut V {
    map.entry(key.to_owned()).or_default()
}
