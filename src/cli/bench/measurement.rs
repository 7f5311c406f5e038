//! Times, their spread, and whether the engines agreed.

use mentre::Engine;
use serde_json::{Value, json};

/// The runs of one program on one engine.
#[derive(Clone, Debug, Default)]
pub struct Measurement {
    pub status: String,
    pub reason: Option<String>,
    /// Of the whole outcome.
    pub digest: u64,
    /// Seconds for each run: to bytecode and to native code.
    pub compile: Vec<f64>,
    /// Seconds for each run, without compiling.
    pub run: Vec<f64>,
}

impl Measurement {
    pub fn encode(&self) -> Value {
        json!([self.status, self.reason, self.digest, self.compile, self.run])
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (status, reason, digest, compile, run) = serde_json::from_slice(bytes).ok()?;
        Some(Self { status, reason, digest, compile, run })
    }

    /// A run that ends at a limit says little about speed, and engines may meet the one on memory at different points.
    pub fn is_conclusive(&self) -> bool {
        self.status != "limit"
    }

    pub fn total(&self) -> Spread {
        let totals: Vec<f64> =
            self.compile.iter().zip(&self.run).map(|(compile, run)| compile + run).collect();
        Spread::of(&totals)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub median: f64,
    pub least: f64,
    pub most: f64,
    /// The sample's standard deviation. One run has none.
    pub deviation: Option<f64>,
}

impl Spread {
    /// Takes at least one sample.
    pub fn of(samples: &[f64]) -> Self {
        let mut sorted = samples.to_vec();
        sorted.sort_by(f64::total_cmp);
        let count = sorted.len();
        let mean = sorted.iter().sum::<f64>() / count as f64;
        let squares: f64 = sorted.iter().map(|sample| (sample - mean).powi(2)).sum();
        Self {
            median: sorted[(count - 1) / 2].midpoint(sorted[count / 2]),
            least: sorted[0],
            most: sorted[count - 1],
            deviation: (count > 1).then(|| (squares / (count - 1) as f64).sqrt()),
        }
    }
}

pub struct Comparison {
    pub name: String,
    pub makes_choices: bool,
    /// An engine that ran out of time has no measurement.
    pub attempts: Vec<(Engine, Option<Measurement>)>,
}

impl Comparison {
    pub fn measured(&self) -> impl Iterator<Item = &Measurement> {
        self.attempts.iter().filter_map(|(_, measurement)| measurement.as_ref())
    }

    pub fn conclusive(&self) -> impl Iterator<Item = &Measurement> {
        self.measured().filter(|measurement| measurement.is_conclusive())
    }

    /// Absent if the outcomes cannot be compared.
    pub fn agreement(&self) -> Option<bool> {
        let digests: Vec<u64> = self.conclusive().map(|measurement| measurement.digest).collect();
        (digests.len() > 1 && !self.makes_choices).then(|| digests.iter().all(|&digest| digest == digests[0]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spread_is_that_of_the_samples() {
        let spread = Spread::of(&[7.0, 1.0, 3.0, 1.0]);
        assert_eq!(spread, Spread { median: 2.0, least: 1.0, most: 7.0, deviation: Some(8f64.sqrt()) });
        assert_eq!(Spread::of(&[5.0]).deviation, None);
    }

    #[test]
    fn only_conclusive_outcomes_are_compared() {
        let agreement = |outcomes: &[(&str, u64)]| {
            let attempts = outcomes.iter().map(|&(status, digest)| {
                (Engine::Vm, Some(Measurement { status: status.into(), digest, ..Measurement::default() }))
            });
            Comparison { name: String::new(), makes_choices: false, attempts: attempts.collect() }.agreement()
        };
        assert_eq!(agreement(&[("done", 1), ("limit", 2), ("done", 1)]), Some(true));
        assert_eq!(agreement(&[("done", 1), ("done", 1), ("done", 2)]), Some(false));
        assert_eq!(agreement(&[("done", 1), ("limit", 2)]), None);
    }
}
