//! Parsing, compiling and each engine, on the workloads at their small sizes.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use mentre::{Engine, Language, Options, Program, Status};
use serde_json::Value;

const TIMED: [&str; 6] = ["collatz", "fib", "procs", "states", "medians", "bigfib"];

struct Workload {
    name: String,
    language: Language,
    text: String,
    input: String,
    expected: Value,
}

impl Workload {
    fn parse(&self) -> Program {
        Program::parse(&self.text, self.language).expect("a workload parses")
    }
}

fn workloads() -> Vec<Workload> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
    let suite: Vec<Value> = serde_json::from_slice(&fs::read(folder.join("suite.json")).unwrap()).unwrap();
    let load = |name: &str| {
        let entry = suite.iter().find(|entry| entry["name"] == name)?;
        let program = entry["program"].as_str()?;
        Some(Workload {
            name: name.into(),
            language: Language::of_file(program)?,
            text: fs::read_to_string(folder.join(name).join(program)).ok()?,
            input: entry["small_n"].to_string(),
            expected: entry["small_expected"].clone(),
        })
    };
    TIMED.map(|name| load(name).expect("the suite has the workload")).into()
}

/// The workloads, and a program long enough for the cost of each statement to show.
fn texts() -> Vec<Workload> {
    let text = (0..10_000).map(|i| format!("if x < {i} then y := y + x * {i} else x := x - 1;\n")).collect();
    let long = Workload {
        name: "long".into(),
        language: Language::While,
        text,
        input: String::new(),
        expected: Value::Null,
    };
    workloads().into_iter().chain([long]).collect()
}

fn parsing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("parse");
    for workload in texts() {
        group.throughput(Throughput::Bytes(workload.text.len() as u64));
        group.bench_function(&workload.name, |bencher| bencher.iter(|| drop(black_box(workload.parse()))));
    }
}

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    for workload in texts() {
        let program = workload.parse();
        group.bench_function(&workload.name, |bencher| {
            bencher.iter(|| program.compile(Engine::Vm, &Options::new()).unwrap());
        });
    }
}

/// Native code is made during a run, so the times of `auto` and `jit` include Cranelift's.
fn running(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    for workload in workloads() {
        let (program, input) = (workload.parse(), Options::new().input(&workload.input));
        for &engine in Engine::ALL.iter().filter(|engine| engine.is_available()) {
            let compiled = program.compile(engine, &Options::new()).unwrap();
            group.bench_function(BenchmarkId::new(engine.word(), &workload.name), |bencher| {
                bencher.iter(|| {
                    let outcome = compiled.run(&input).unwrap();
                    assert!(
                        outcome.status == Status::Done && Value::from(outcome.output) == workload.expected
                    );
                });
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = parsing, compiling, running
}
criterion_main!(benches);
