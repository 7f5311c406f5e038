//! Builds a unit on another thread, from a copy of what is known, while the run goes on.
//!
//! The run has moved on by the time that the unit comes. That is safe, since a unit checks all that it
//! has guessed. If the run ends first, the thread is left to finish by itself.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::build::{Built, NotBuilt, build};
use crate::native::Generator;
use crate::optimise::seed::Sample;
use crate::region::{Catalogue, Request};

pub struct Job(JoinHandle<Finished>);

pub struct Finished {
    pub result: Result<Built, NotBuilt>,
    /// With the callees that the unit has added.
    pub catalogue: Catalogue,
    pub time: Duration,
}

impl Job {
    /// Gives `None` if the system has no thread to give.
    pub fn start(request: &Request, catalogue: &Catalogue, generator: &Generator) -> Option<Self> {
        let Request { options, start, is_traced, deadline, .. } = *request;
        let (program, profile) = (request.program.clone(), request.profile.to_vec());
        let (doubts, lessons) = (request.doubts.clone(), request.lessons.clone());
        let sample = request.sample.map(|it| (it.globals.to_vec(), it.locals.to_vec(), it.frame));
        let (mut catalogue, generator) = (catalogue.clone(), generator.clone());
        let work = move || {
            let clock = Instant::now();
            let sample =
                sample.as_ref().map(|(globals, locals, frame)| Sample { globals, locals, frame: *frame });
            let (program, profile, doubts, lessons) = (&program, &profile[..], &doubts, &lessons);
            let request =
                Request { program, options, start, profile, is_traced, sample, doubts, lessons, deadline };
            let result = build(request, &mut catalogue, &generator);
            Finished { result, catalogue, time: clock.elapsed() }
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
