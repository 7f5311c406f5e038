//! Spreads trials over threads, and hands their results back in the order of their numbers.

use std::collections::{BTreeMap, VecDeque};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use mentre::on_large_stack;
use mentre_difftest::Trial;

use crate::cli::exit::Failure;
use crate::cli::testing::Evidence;

/// How many trials each thread may be ahead of the oldest unfinished one. It bounds the memory held.
const LEAD: usize = 64;

/// A trial, and all that is known of its finding if it has one.
pub type Tried = Result<(Trial, Option<Evidence>), Failure>;
/// Tries the program with a given number.
pub type Worker = Box<dyn FnMut(u64) -> Tried + Send>;

type NumberedTrial = (u64, Tried);

pub struct Campaign<N> {
    numbers: N,
    waiting: Sender<u64>,
    /// Numbers that were handed out, oldest first.
    issued: VecDeque<u64>,
    results: Receiver<NumberedTrial>,
    early: BTreeMap<u64, Tried>,
    window: usize,
    threads: Vec<JoinHandle<Option<()>>>,
}

impl<N: Iterator<Item = u64>> Campaign<N> {
    pub fn start(workers: Vec<Worker>, numbers: N) -> Result<Self, Failure> {
        let ((waiting, queue), (finished, results)) = (mpsc::channel(), mpsc::channel());
        let (queue, window) = (Arc::new(Mutex::new(queue)), LEAD * workers.len());
        let mut threads = Vec::new();
        for mut worker in workers {
            let (queue, finished) = (Arc::clone(&queue), finished.clone());
            let next = move || queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
            let work = move || {
                std::iter::from_fn(next).try_for_each(|number| finished.send((number, worker(number))).ok())
            };
            let thread = std::thread::Builder::new().spawn(move || on_large_stack(work));
            threads.push(thread.map_err(|error| {
                Failure::new(format!("cannot start a thread: {error}; try fewer --jobs"))
            })?);
        }
        Ok(Self {
            numbers,
            waiting,
            issued: VecDeque::new(),
            results,
            early: BTreeMap::new(),
            window,
            threads,
        })
    }

    /// Each thread stops after its present trial, and no more results come.
    pub fn abandon(&mut self) {
        self.results = mpsc::channel().1;
        self.issued.clear();
        self.window = 0;
        self.threads.clear();
    }

    /// Waits for the threads to dismiss their workers, unless some still have trials in hand.
    pub fn finish(self) {
        drop(self.waiting);
        if self.issued.is_empty() {
            for thread in self.threads {
                let _ = thread.join();
            }
        }
    }
}

impl<N: Iterator<Item = u64>> Iterator for Campaign<N> {
    type Item = NumberedTrial;

    fn next(&mut self) -> Option<NumberedTrial> {
        for number in self.numbers.by_ref().take(self.window - self.issued.len()) {
            self.issued.push_back(number);
            let _ = self.waiting.send(number);
        }
        let oldest = self.issued.pop_front()?;
        loop {
            if let Some(trial) = self.early.remove(&oldest) {
                return Some((oldest, trial));
            }
            let (number, trial) = self.results.recv().expect("a thread has this number in hand");
            self.early.insert(number, trial);
        }
    }
}
