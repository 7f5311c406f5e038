//! Says why a run did not finish.

use mentre_outcome::{Limit, Limits, Status};

use crate::Problem;
use crate::job::Job;

impl Job {
    /// Where and why the run stopped. There is nothing to say of one that is done, or that its user stopped.
    pub fn explain(&self, status: &Status) -> Option<Problem> {
        match status {
            Status::Done | Status::OutputClosed | Status::Cancelled => None,
            Status::Stuck(stuck) => Some(Problem::stuck(stuck, self.source())),
            Status::OutOfFuel => Some(Problem::out_of_fuel(self.settings.fuel.unwrap_or_default())),
            Status::Limit(limit) => Some(Problem::limit(describe_limit(*limit, &self.settings.limits))),
        }
    }
}

/// Names the limit, its value and the option that raises it.
pub fn describe_limit(limit: Limit, limits: &Limits) -> String {
    let (exceeded, option) = match limit {
        Limit::CallDepth => (format!("more than {} calls are under way", limits.depth), "--max-depth"),
        Limit::IntegerSize => (format!("an integer needs more than {} bits", limits.bits), "--max-bits"),
        Limit::Memory => {
            (format!("the run needs more than {} of memory", size(limits.memory)), "--max-memory")
        }
    };
    format!("{exceeded}; {option} raises this limit")
}

fn size(bytes: u64) -> String {
    const UNITS: [&str; 6] = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} B"),
        power => format!("{:.2} {}", bytes as f64 / 1024_u64.pow(power) as f64, UNITS[power as usize - 1]),
    }
}

#[test]
fn sizes_are_in_the_largest_unit_that_they_fill() {
    let shown = [0, 1023, 1536, 4 << 30, u64::MAX].map(size);
    assert_eq!(shown, ["0 B", "1023 B", "1.50 KiB", "4.00 GiB", "16.00 EiB"]);
}
