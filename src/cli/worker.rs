//! The process in which engines run for `diff` and `fuzz`, so that a crash or a hang takes nothing else along.
//!
//! Requests come on standard input and replies go to standard output, each as one line of JSON.

use std::io::{self, Write};
use std::sync::mpsc;

use clap::Args;
use mentre_difftest::{Case, Comparison, EngineMatrix, Harness, Recipe, Selection, Trial};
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
        recipe: Recipe,
        seed: u64,
        number: u64,
        announces: bool,
    },
    Compare {
        case: Case,
        selection: Selection,
        patience: u64,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Generated(Case),
    Running {
        engine: String,
        fuel: Option<u64>,
    },
    /// Nothing if the recipe admits no program.
    Trial(Option<Trial>),
    Compared(Result<Comparison, String>),
}

pub fn main(_: Arguments) -> Result<Exit, Failure> {
    let (sender, requests) = mpsc::channel();
    // On a thread of its own, so that a worker whose engine hangs still ends with the process that started it.
    in_background(move || {
        let _ = io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        std::process::exit(0);
    })?;
    let matrix = mentre::engine_matrix::all_engines();
    for line in requests {
        let request =
            serde_json::from_str(&line).map_err(|error| Failure::new(format!("not a request: {error}")))?;
        send(&answer(request, &matrix));
    }
    Ok(Exit::Success)
}

fn answer(request: Request, matrix: &EngineMatrix) -> Reply {
    let announces = !matches!(request, Request::Trial { announces: false, .. });
    let mut announce = |engine: &str, fuel| {
        if announces {
            send(&Reply::Running { engine: engine.into(), fuel });
        }
    };
    let mut harness = Harness::new(matrix, &mut announce);
    match request {
        Request::Trial { recipe, seed, number, .. } => {
            Reply::Trial(recipe.sketch(seed, number, &*matrix.oracle).map(|sketch| {
                if announces {
                    send(&Reply::Generated(sketch.to_case()));
                }
                harness.trial(&sketch, seed, number)
            }))
        }
        Request::Compare { case, selection, patience } => {
            Reply::Compared(harness.compare(&case, &selection, patience).map_err(|error| error.message))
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
