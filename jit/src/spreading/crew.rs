//! Who runs the chunks: the threads of a pool, or for tests the run's own thread.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use mentre_outcome::Cancellation;
use mentre_vm::spread::{Chunk, ChunkResult, SpreadLoop};
use rayon_core::{ThreadPool, ThreadPoolBuilder};

use crate::address_space::AddressSpace;

/// Deeper recursion goes on from the VM's frames.
const STACK_BYTES: usize = 32 << 20;
/// This covers a thread's stack, its allocator's arena and its code.
const ADDRESS_SPACE_PER_THREAD: u64 = 256 << 20;

/// Runs a chunk on a worker, and gives the time that went into compiling too. After `None` it must not be called again.
pub type Run<'r> = &'r mut dyn FnMut(&Chunk) -> Option<(ChunkResult, Duration)>;
/// All that is done with one worker.
pub type Shift<'s> = &'s mut dyn FnMut(Run);
/// Sets a worker up for a shift, unless there is no room for one.
pub type Work<'w> = &'w (dyn Fn(&SpreadLoop, Shift) + Sync);

pub enum Arrival {
    /// It comes with the time that its rounds took.
    Done(ChunkResult, Duration),
    /// The chunk has met something unusual.
    Failed,
    NotYet,
}

/// Results are taken in the order in which their chunks were handed out.
pub trait Crew {
    fn hand_out(&mut self, chunk: Chunk);
    fn wait_for_next(&mut self, longest: Duration) -> Arrival;
    /// Forgets all chunks that are out.
    fn withdraw(&mut self);
}

pub struct Pool(ThreadPool);

impl Pool {
    /// Gives `None` if the system has no room or no threads to give.
    pub fn new(threads: usize, memory_limit: u64) -> Option<Self> {
        if !AddressSpace::holds(memory_limit, threads as u64 * ADDRESS_SPACE_PER_THREAD) {
            return None;
        }
        let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
        builder.thread_name(|number| format!("worker {number}")).build().ok().map(Self)
    }

    /// When `lead` ends, all chunks that still run are cancelled through `stop`, which must be the workers' token.
    pub fn with_crew<T>(
        &self,
        spread: &SpreadLoop,
        stop: &Cancellation,
        work: Work,
        lead: &mut dyn FnMut(&mut dyn Crew) -> T,
    ) -> T {
        let (jobs, queue) = crossbeam_channel::unbounded();
        self.0.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| serve(&queue, spread, work));
            lead(&mut Threads { jobs, queue: &queue, replies: VecDeque::new(), stop })
        })
    }
}

type Job = (Chunk, Sender<(ChunkResult, Duration)>);

/// A job that fails is dropped without a reply, and the next gets a new worker.
fn serve(queue: &Receiver<Job>, spread: &SpreadLoop, work: Work) {
    for first in queue {
        let mut first = Some(first);
        work(spread, &mut |run| {
            for (chunk, reply) in first.take().into_iter().chain(queue) {
                let Some(done) = timed(run, &chunk) else { return };
                _ = reply.send(done);
            }
        });
    }
}

fn timed(run: Run, chunk: &Chunk) -> Option<(ChunkResult, Duration)> {
    let clock = Instant::now();
    let (result, compiling) = run(chunk)?;
    Some((result, clock.elapsed().saturating_sub(compiling)))
}

struct Threads<'t> {
    jobs: Sender<Job>,
    queue: &'t Receiver<Job>,
    replies: VecDeque<Receiver<(ChunkResult, Duration)>>,
    stop: &'t Cancellation,
}

impl Crew for Threads<'_> {
    fn hand_out(&mut self, chunk: Chunk) {
        let (reply, received) = crossbeam_channel::bounded(1);
        _ = self.jobs.send((chunk, reply));
        self.replies.push_back(received);
    }

    fn wait_for_next(&mut self, longest: Duration) -> Arrival {
        let arrival = match self.replies[0].recv_timeout(longest) {
            Ok((result, time)) => Arrival::Done(result, time),
            Err(RecvTimeoutError::Disconnected) => Arrival::Failed,
            Err(RecvTimeoutError::Timeout) => return Arrival::NotYet,
        };
        self.replies.pop_front();
        arrival
    }

    fn withdraw(&mut self) {
        self.queue.try_iter().for_each(drop);
        self.replies.clear();
    }
}

/// The scope waits for its threads even if the leader panics.
impl Drop for Threads<'_> {
    fn drop(&mut self) {
        self.withdraw();
        self.stop.request();
    }
}

/// Each chunk is run when its result is wanted, but from the state that was foreseen when it was handed out.
pub fn without_threads<T>(
    spread: &SpreadLoop,
    work: Work,
    lead: &mut dyn FnMut(&mut dyn Crew) -> T,
) -> Option<T> {
    let mut ending = None;
    work(spread, &mut |run| ending = Some(lead(&mut OwnThread { run, chunks: VecDeque::new() })));
    ending
}

struct OwnThread<'r> {
    run: Run<'r>,
    chunks: VecDeque<Chunk>,
}

impl Crew for OwnThread<'_> {
    fn hand_out(&mut self, chunk: Chunk) {
        self.chunks.push_back(chunk);
    }

    fn wait_for_next(&mut self, _: Duration) -> Arrival {
        let chunk = self.chunks.pop_front().expect("a chunk is out");
        timed(self.run, &chunk).map_or(Arrival::Failed, |(result, time)| Arrival::Done(result, time))
    }

    fn withdraw(&mut self) {
        self.chunks.clear();
    }
}
