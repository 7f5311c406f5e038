//! The process in which engines run for `diff` and `fuzz`, so that a crash or a hang takes nothing else along.
//!
//! Requests come on standard input and replies go to standard output, each as one line of JSON.

use std::io::{self, Write};
use std::sync::mpsc;

use clap::Args;
use mentre_difftest::{
    Case, Comparison, EngineMatrix, GeneratorOptions, Harness, RunStart, Selection, Trial,
};
use serde::{Deserialize, Serialize};

use super::background::in_background;
use super::exit::{Exit, Failure};

#[derive(Args)]
#[command(hide = true)]
pub struct Arguments {}

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Announcing every run costs time, so a campaign asks for it only after a crash.
    Trial {
        generator: GeneratorOptions,
        seed: u64,
        number: u64,
        announces: bool,
    },
    Compare {
        case: Case,
        selection: Selection,
        fuel_bound: u64,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Generated(Case),
    Running {
        engine: String,
        start: RunStart,
    },
    /// There is no trial if the options admit no program.
    Trial(Option<Trial>),
    Compared(Result<Comparison, String>),
}

pub fn main(_: Arguments) -> Result<Exit, Failure> {
    let (sender, requests) = mpsc::channel();
    // Requests are read on a thread of their own, so that a worker whose engine hangs still ends with the process that started it.
    in_background(move || {
        let _ = io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        std::process::exit(0);
    })?;
    let mut matrix = mentre::engine_matrix::all_engines();
    let patient_sampler = matrix.sampler;
    for line in requests {
        let request =
            serde_json::from_str(&line).map_err(|error| Failure::new(format!("not a request: {error}")))?;
        let is_trial = matches!(request, Request::Trial { .. });
        matrix.sampler = if is_trial { super::sample::sample_briefly } else { patient_sampler };
        send(&answer(request, &matrix));
    }
    Ok(Exit::Success)
}

fn answer(request: Request, matrix: &EngineMatrix) -> Reply {
    let announces = !matches!(request, Request::Trial { announces: false, .. });
    let mut announce = |engine: &str, start| {
        if announces {
            send(&Reply::Running { engine: engine.into(), start });
        }
    };
    let mut harness = Harness::new(matrix, &mut announce);
    match request {
        Request::Trial { generator, seed, number, .. } => {
            Reply::Trial(generator.program(seed, number, &*matrix.oracle).map(|mutable| {
                if announces {
                    send(&Reply::Generated(mutable.to_case()));
                }
                harness.trial(&mutable, seed, number)
            }))
        }
        Request::Compare { case, selection, fuel_bound } => {
            Reply::Compared(harness.compare(&case, &selection, fuel_bound).map_err(|error| error.message))
        }
    }
}

fn send(reply: &Reply) {
    let mut line = serde_json::to_vec(reply).expect("a reply is plain data");
    line.push(b'\n');
    if io::stdout().write_all(&line).is_err() {
        std::process::exit(0);
    }
}
