//! Takes native code that counts no rounds back to the VM, ever more seldom.
//!
//! A thread asks the run for its place, which native code can only give by leaving. That costs nothing in between.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use mentre_outcome::Cancellation;

const STACK_BYTES: usize = 64 << 10;

pub struct Alarm {
    wait: Duration,
    has_rung: Arc<AtomicBool>,
    /// The thread ends when this is dropped.
    waits: Sender<Duration>,
}

impl Alarm {
    /// Gives `None` if the system has no thread to give.
    pub fn set(wait: Duration, run: Cancellation) -> Option<Self> {
        let (has_rung, (waits, next_wait)) = (Arc::<AtomicBool>::default(), mpsc::channel());
        let (bell, mut present) = (has_rung.clone(), wait);
        let ring = move || {
            loop {
                match next_wait.recv_timeout(present) {
                    Ok(next) => present = next,
                    // It rings until it is heard, since the VM or another run may have answered for native code.
                    Err(RecvTimeoutError::Timeout) => {
                        bell.store(true, SeqCst);
                        run.ask_for_place();
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        };
        thread::Builder::new().name("alarm".into()).stack_size(STACK_BYTES).spawn(ring).ok()?;
        Some(Self { wait, has_rung, waits })
    }

    /// The time that it has waited, if that is over.
    pub fn has_rung(&self) -> Option<Duration> {
        self.has_rung.load(SeqCst).then_some(self.wait)
    }

    pub fn reset(&mut self, wait: Duration) {
        self.wait = wait;
        _ = self.waits.send(wait);
        self.has_rung.store(false, SeqCst);
    }
}
