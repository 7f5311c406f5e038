//! Asking a run to stop, or where it is, from another thread.

use std::fmt::Debug;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicU8, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::Offset;

const LOWERED: u8 = 0;
const ASKS_FOR_PLACE: u8 = 1;
const STOPS: u8 = 2;
const NO_PLACE: u64 = 0;

/// A flag that engines poll. Clones share it, and a request to stop is never taken back.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    flag: AtomicU8,
    /// One more than the offset.
    place: AtomicU64,
    listeners: Mutex<Vec<Weak<dyn FlagListener>>>,
    polls_left: Option<AtomicU64>,
}

/// Code that reads the flag only while it has been told that the flag is raised.
pub trait FlagListener: Debug + Send + Sync {
    /// It may be called on any thread, but on one at a time.
    fn follow(&self, is_raised: bool);
}

impl Cancellation {
    /// Requests the stop itself after so many polls, which bounds a run on the VM without a clock.
    #[doc(hidden)]
    pub fn after_polls(polls: u64) -> Self {
        Self(Arc::new(Shared { polls_left: Some(polls.into()), ..Shared::default() }))
    }

    #[inline]
    fn count_poll(&self) {
        if self.0.polls_left.as_ref().is_some_and(|left| left.fetch_sub(1, Relaxed) == 0) {
            self.0.flag.store(STOPS, SeqCst);
        }
    }

    pub fn request(&self) {
        if !self.is_requested() {
            self.0.place.store(NO_PLACE, Relaxed);
            self.0.flag.store(STOPS, SeqCst);
        }
        self.tell_listeners();
    }

    #[inline]
    pub fn is_requested(&self) -> bool {
        self.count_poll();
        self.0.flag.load(Relaxed) == STOPS
    }

    /// Has the run note its [`place`](Self::place) when it next polls, and go on.
    pub fn ask_for_place(&self) {
        if self.0.flag.compare_exchange(LOWERED, ASKS_FOR_PLACE, SeqCst, SeqCst).is_ok() {
            self.tell_listeners();
        }
    }

    /// Where the run was when it last found the flag raised.
    pub fn place(&self) -> Option<Offset> {
        self.0.place.load(Relaxed).checked_sub(1).map(|at| at as Offset)
    }

    /// Tells whether the run has to stop.
    #[inline]
    pub fn poll(&self, place: impl FnOnce() -> Offset) -> bool {
        self.count_poll();
        self.0.flag.load(Relaxed) != LOWERED && self.answer(place())
    }

    #[cold]
    fn answer(&self, at: Offset) -> bool {
        self.0.place.store(u64::from(at) + 1, Relaxed);
        if self.0.flag.compare_exchange(ASKS_FOR_PLACE, LOWERED, SeqCst, SeqCst).is_ok() {
            self.tell_listeners();
        }
        self.is_requested()
    }

    /// For native code, which reads the flag's byte itself, and leaves unless it is 0. It stays in place while any
    /// clone lives.
    pub fn flag(&self) -> &AtomicU8 {
        &self.0.flag
    }

    pub fn add_listener(&self, listener: Weak<dyn FlagListener>) {
        let mut listeners = self.listeners();
        listeners.retain(|listener| listener.strong_count() > 0);
        listeners.push(listener);
        drop(listeners);
        self.tell_listeners();
    }

    /// The flag is read under the lock, so whoever comes last tells its last value.
    fn tell_listeners(&self) {
        let listeners = self.listeners();
        let is_raised = self.0.flag.load(SeqCst) != LOWERED;
        listeners.iter().filter_map(Weak::upgrade).for_each(|listener| listener.follow(is_raised));
    }

    fn listeners(&self) -> MutexGuard<'_, Vec<Weak<dyn FlagListener>>> {
        self.0.listeners.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PartialEq for Cancellation {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Cancellation {}
