//! The report of `--stats`.

use std::time::Duration;

use mentre::Engine;
use mentre::unstable::EngineOptions;
use mentre_outcome::{Statistics, Topic};

use crate::cli::streams::terminal::{self, time};

pub struct Times {
    pub parse: Duration,
    pub compile: Duration,
    /// This includes the time that the JIT took on the way.
    pub run: Duration,
}

pub fn report(options: EngineOptions, times: &Times, statistics: &Statistics) {
    let native = statistics.native_compile_time;
    let mut rows = vec![("engine".to_owned(), options.to_string()), ("parse time".into(), time(times.parse))];
    if options.engine != Engine::Reference {
        rows.push(("compile time, bytecode".into(), time(times.compile)));
    }
    if options.may_go_native() {
        rows.push(("compile time, native".into(), time(native)));
    }
    if !statistics.background_compile_time.is_zero() {
        rows.push(("compile time, beside the run".into(), time(statistics.background_compile_time)));
    }
    rows.push(("run time".into(), time(times.run.saturating_sub(native))));
    for (&(topic, name), count) in &statistics.counts {
        let label = match topic {
            Topic::Instruction => continue,
            Topic::Tier => name.to_owned(),
            Topic::Rule | Topic::Optimisation | Topic::SideExit => format!("{topic}: {name}"),
        };
        rows.push((label, count.to_string()));
    }
    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or_default();
    let lines: Vec<String> = rows.iter().map(|(label, value)| format!("{label:width$}  {value}")).collect();
    terminal::report(lines.join("\n"));
}
