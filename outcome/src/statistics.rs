//! What an engine did on the way to an outcome.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::worded::worded_enum;

worded_enum! {
    /// A family of counted events. Each crate lists the names that it can count.
    Topic {
        Rule = "rule",
        Instruction = "instruction",
        Optimisation = "optimisation",
        /// What was compiled to native code, entered and summarised.
        Tier = "tier",
        SideExit = "side exit",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// The time that the JIT took while the run stood still.
    pub native_compile_time: Duration,
    /// The time that it took on another thread while the run went on.
    pub background_compile_time: Duration,
    pub counts: BTreeMap<(Topic, &'static str), u64>,
}

impl Statistics {
    pub fn add(&mut self, topic: Topic, name: &'static str, times: u64) {
        if times > 0 {
            let count = self.counts.entry((topic, name)).or_default();
            *count = count.saturating_add(times);
        }
    }

    pub fn count(&self, topic: Topic, name: &'static str) -> u64 {
        self.counts.get(&(topic, name)).copied().unwrap_or(0)
    }

    pub fn absorb(&mut self, other: &Self) {
        self.native_compile_time += other.native_compile_time;
        self.background_compile_time += other.background_compile_time;
        for (&(topic, name), &times) in &other.counts {
            self.add(topic, name, times);
        }
    }
}
