//! A thread that interrupts native code after a while. It ends when the alarm is dropped.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, Sender};

use crate::native::{Bell, Tripwires};

const STACK_BYTES: usize = 128 << 10;

pub struct Alarm {
    waits: Sender<Duration>,
    tripwires: Arc<Tripwires>,
    bell: Bell,
}

impl Alarm {
    /// Gives `None` if the system has no thread to give.
    pub fn start(tripwires: Arc<Tripwires>, bell: Bell) -> Option<Self> {
        let ((waits, received), wires) = (crossbeam_channel::unbounded(), tripwires.clone());
        let keep_time = move || {
            let mut next = received.recv().ok();
            while let Some(wait) = next {
                next = match received.recv_timeout(wait) {
                    Ok(other) => Some(other),
                    Err(RecvTimeoutError::Disconnected) => None,
                    Err(RecvTimeoutError::Timeout) => {
                        wires.set_ringing(bell, true);
                        received.recv().ok()
                    }
                };
            }
        };
        thread::Builder::new().name("alarm".into()).stack_size(STACK_BYTES).spawn(keep_time).ok()?;
        Some(Self { waits, tripwires, bell })
    }

    /// It replaces the time that was set before, and ends a ringing.
    pub fn set(&self, wait: Duration) {
        self.silence();
        _ = self.waits.send(wait);
    }

    /// Tells whether it was ringing.
    #[inline]
    pub fn silence(&self) -> bool {
        let was_ringing = self.tripwires.is_ringing(self.bell);
        if was_ringing {
            self.tripwires.set_ringing(self.bell, false);
        }
        was_ringing
    }
}
