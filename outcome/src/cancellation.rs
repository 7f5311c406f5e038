//! Asking a run to stop, from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// A flag that engines poll. Clones share it, and once raised it stays so.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<Token>);

#[derive(Debug, Default)]
struct Token {
    flag: AtomicBool,
    polls_left: Option<AtomicU64>,
}

impl Cancellation {
    /// Raises itself after so many calls of [`Self::is_requested`], which bounds a run on the VM without a clock.
    #[doc(hidden)]
    pub fn after_polls(polls: u64) -> Self {
        Self(Arc::new(Token { flag: AtomicBool::new(false), polls_left: Some(polls.into()) }))
    }

    pub fn request(&self) {
        self.0.flag.store(true, Ordering::Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        if self.0.polls_left.as_ref().is_some_and(|left| left.fetch_sub(1, Ordering::Relaxed) == 0) {
            self.request();
        }
        self.0.flag.load(Ordering::Relaxed)
    }

    /// For native code, which reads the flag's byte itself. It stays in place while any clone lives.
    pub fn flag(&self) -> &AtomicBool {
        &self.0.flag
    }
}

impl PartialEq for Cancellation {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Cancellation {}
