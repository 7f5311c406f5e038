//! Ctrl-C, a hang-up, and the requests to quit and to terminate. All end the process, once what was printed has been written.
//!
//! Ctrl-C first gives a run some time to stop, and to say where it was.

use std::sync::{Mutex, Once, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};

use mentre_outcome::Cancellation;

use super::stdout::flush_regularly;
use super::{Stdout, status_line};
use crate::cli::background::in_background;

/// A reader that has stopped reading, as a pager does, must not make Ctrl-C hang.
const LONGEST_WIND_UP: Duration = Duration::from_secs(2);
/// One operation on huge integers is not interrupted, so a run may not answer for long.
const LONGEST_STOP: Duration = Duration::from_secs(1);
/// A parent such as `timeout` passes on the signal that its whole group has got, so one Ctrl-C may come twice.
const ECHO: Duration = Duration::from_millis(50);

type Hook = Box<dyn FnOnce() + Send>;

static HOOKS: Mutex<Vec<Hook>> = Mutex::new(Vec::new());
static RUN: Mutex<Option<Cancellation>> = Mutex::new(None);

/// Has Ctrl-C cancel `run` during `work`. If it has, the caller must [`end`] the process.
pub fn cancelling<T>(run: &Cancellation, work: impl FnOnce() -> T) -> T {
    let register = |run| *RUN.lock().unwrap_or_else(PoisonError::into_inner) = run;
    register(Some(run.clone()));
    listen();
    let result = work();
    register(None);
    result
}

fn answer_ctrl_c() {
    static FIRST: OnceLock<Instant> = OnceLock::new();
    if FIRST.set(Instant::now()).is_ok() {
        let run = RUN.lock().unwrap_or_else(PoisonError::into_inner);
        let end_later = || {
            std::thread::sleep(LONGEST_STOP);
            end();
        };
        if let Some(run) = run.as_ref().filter(|_| in_background(end_later).is_ok()) {
            return run.request();
        }
    } else if FIRST.get().is_some_and(|first| first.elapsed() < ECHO) {
        return;
    }
    end();
}

/// Ends the process as Ctrl-C does.
pub fn end() -> ! {
    wind_up();
    // Dying of the signal, unlike an exit status, also stops a shell's loop around us.
    #[cfg(unix)]
    let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGINT);
    std::process::exit(130)
}

/// For a thread that must do nothing more, since another is about to end the process.
pub fn await_end() -> ! {
    loop {
        std::thread::park();
    }
}

/// Has `hook` run on another thread if the process is cut short, by a signal or by the loss of its output. The
/// latest hook runs first.
pub fn on_interrupt(hook: impl FnOnce() + Send + 'static) {
    HOOKS.lock().unwrap_or_else(PoisonError::into_inner).push(Box::new(hook));
    listen();
}

pub(super) fn run_hooks() {
    let hooks = std::mem::take(&mut *HOOKS.lock().unwrap_or_else(PoisonError::into_inner));
    hooks.into_iter().rev().for_each(|hook| hook());
}

/// Starts the threads that answer signals and flush the output.
pub(super) fn listen() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(install);
}

#[cfg(unix)]
fn install() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;

    // The handlers come only once there is a thread to answer them: without one they would swallow the signals.
    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let answering = in_background(move || {
        // Most runs are over by then, and are spared a second thread. Without it the output is only later.
        std::thread::sleep(super::stdout::LONGEST_WAIT);
        let _ = in_background(flush_regularly);
        for signal in signals.forever() {
            if signal == SIGINT {
                answer_ctrl_c();
            } else {
                wind_up();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    if answering.is_ok() {
        for signal in [SIGINT, SIGTERM, SIGQUIT, SIGHUP] {
            if signal != SIGHUP || !ignores_hang_up() {
                let _ = handle.add_signal(signal);
            }
        }
    }
}

/// Under `nohup` it does, and a handler would undo that. No safe interface asks for a signal's disposition.
#[cfg(unix)]
#[allow(unsafe_code)]
fn ignores_hang_up() -> bool {
    // SAFETY: All zeros are a valid `sigaction`. With a null action the call changes nothing, and only fills `old`.
    unsafe {
        let mut old: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut old) == 0 && old.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn install() {
    let _ = in_background(flush_regularly);
    let _ = ctrlc::set_handler(answer_ctrl_c);
}

/// A second caller waits for the first.
fn wind_up() {
    static WINDING_UP: Once = Once::new();
    WINDING_UP.call_once(|| {
        let (done, waiting) = mpsc::channel();
        let _ = in_background(move || {
            status_line::close();
            run_hooks();
            Stdout::seal();
            let _ = done.send(());
        });
        let _ = waiting.recv_timeout(LONGEST_WIND_UP);
    });
}
