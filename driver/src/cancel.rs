//! Stopping a run from outside.

use mentre_outcome::Cancellation;

/// Stops the runs that were given it through [`Options::cancel_with`](crate::Options::cancel_with).
///
/// Clones are the same token, so send one to the thread that decides. Every engine looks at it in each loop
/// and call, native code too. One operation on a huge integer is finished first.
///
/// ```
/// use std::sync::mpsc;
/// use std::thread;
///
/// use mentre_driver::{CancelToken, Engine, Language, Options, Program, Status};
///
/// let endless = Program::parse("print 1; while true do x := (x + 1) % 7", Language::While)?;
/// let compiled = endless.compile(Engine::Auto, &Options::new())?;
/// let token = CancelToken::new();
/// let options = Options::new().cancel_with(&token);
///
/// let (started, has_started) = mpsc::channel();
/// thread::spawn(move || has_started.recv().map(|()| token.cancel()));
/// let outcome = compiled.stream(&options, |_line| started.send(()).unwrap())?;
/// assert_eq!(outcome.status, Status::Cancelled);
/// # Ok::<(), mentre_driver::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(pub(crate) Cancellation);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that has this token to stop, also those that start later. It does not wait for them.
    pub fn cancel(&self) {
        self.0.request();
    }
}
