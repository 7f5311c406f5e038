//! Builds a unit on another thread, from a copy of what is known, while the run goes on.
//!
//! The run has moved on by the time that the unit comes. That is safe, since a unit checks all that it
//! has speculated. If the run ends first, the thread is left to finish by itself.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::build::{Attempt, build};
use crate::native::Generator;

use crate::region::{Catalogue, EntryValues, Request};

pub struct Job(JoinHandle<Finished>);

pub struct Finished {
    pub attempt: Attempt,
    /// It has the callees that the unit has added.
    pub catalogue: Catalogue,
    pub time: Duration,
}

impl Job {
    /// Gives `None` if the system has no thread to give.
    pub fn start(request: &Request, catalogue: &Catalogue, generator: &Generator) -> Option<Self> {
        let Request { options, instrumentation, start, is_profiled, allowance, .. } = *request;
        let (program, profile) = (request.program.clone(), request.profile.to_vec());
        let (operation_history, unit_history) =
            (request.operation_history.clone(), request.unit_history.clone());
        let values = request.entry_values.map(|it| (it.globals.to_vec(), it.locals.to_vec(), it.frame));
        let (mut catalogue, generator) = (catalogue.clone(), generator.clone());
        let work = move || {
            let clock = Instant::now();
            let entry_values = values.as_ref().map(|(globals, locals, frame)| EntryValues {
                globals,
                locals,
                frame: *frame,
            });
            let request = Request {
                program: &program,
                options,
                instrumentation,
                start,
                profile: &profile,
                is_profiled,
                entry_values,
                operation_history: &operation_history,
                unit_history: &unit_history,
                allowance,
            };
            let attempt = build(request, &mut catalogue, &generator);
            Finished { attempt, catalogue, time: clock.elapsed() }
        };
        thread::Builder::new().name("jit".into()).spawn(work).ok().map(Self)
    }

    pub fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    pub fn wait(self) -> Finished {
        self.0.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
