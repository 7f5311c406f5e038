//! Ctrl-C, and the request to terminate. Both end the process, once what was printed has been written.

use std::sync::{Mutex, Once, PoisonError, mpsc};
use std::time::Duration;

use super::Stdout;
use super::stdout::flush_regularly;
use crate::cli::background::in_background;

/// A reader that has stopped reading, as a pager does, must not make Ctrl-C hang.
const LONGEST_WIND_UP: Duration = Duration::from_secs(2);

type Hook = Box<dyn FnOnce() + Send>;

static HOOKS: Mutex<Vec<Hook>> = Mutex::new(Vec::new());

/// Has `hook` run on another thread if the process is cut short, by a signal or by the loss of its output.
pub fn on_interrupt(hook: impl FnOnce() + Send + 'static) {
    HOOKS.lock().unwrap_or_else(PoisonError::into_inner).push(Box::new(hook));
    listen();
}

pub(super) fn run_hooks() {
    let hooks = std::mem::take(&mut *HOOKS.lock().unwrap_or_else(PoisonError::into_inner));
    hooks.into_iter().for_each(|hook| hook());
}

/// Starts the threads that answer signals and flush the output.
pub(super) fn listen() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(install);
}

#[cfg(unix)]
fn install() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    // The handlers come only once there is a thread to answer them: without one they would swallow the signals.
    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let answering = in_background(move || {
        // Most runs are over by then, and are spared a second thread. Without it the output is only later.
        std::thread::sleep(super::stdout::LONGEST_WAIT);
        let _ = in_background(flush_regularly);
        if let Some(signal) = signals.forever().next() {
            wind_up();
            // Dying of the signal, unlike an exit status, also stops a shell's loop around us.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    if answering.is_ok() {
        let _ = handle.add_signal(SIGINT).and_then(|()| handle.add_signal(SIGTERM));
    }
}

#[cfg(not(unix))]
fn install() {
    let _ = in_background(flush_regularly);
    let _ = ctrlc::set_handler(|| {
        wind_up();
        std::process::exit(130);
    });
}

fn wind_up() {
    let (done, waiting) = mpsc::channel();
    let _ = in_background(move || {
        run_hooks();
        Stdout::seal();
        let _ = done.send(());
    });
    let _ = waiting.recv_timeout(LONGEST_WIND_UP);
}
