//! The one line that a terminal shows while a run is silent. Whatever else is written first takes it away.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthChar;

/// The width of the `^C` that a terminal echoes after the line.
const ECHO: usize = 2;

static SCREEN: Mutex<Screen> =
    Mutex::new(Screen { shown_columns: 0, silent_since: None, is_line_open: false, is_reading: false });

pub struct Screen {
    shown_columns: usize,
    /// It is `None` while no run wants the line.
    silent_since: Option<Instant>,
    /// Output has stopped within a line, which the status line would overwrite.
    pub is_line_open: bool,
    /// The run waits for its input.
    pub is_reading: bool,
}

/// Takes the line away, and keeps it away for as long as the result is held. The silence starts anew.
pub fn make_room() -> MutexGuard<'static, Screen> {
    let mut screen = lock();
    if screen.shown_columns > 0 {
        draw(&format!("\r{:1$}\r", "", std::mem::take(&mut screen.shown_columns) + ECHO));
    }
    screen.silent_since = screen.silent_since.map(|_| Instant::now());
    screen
}

pub fn open() {
    lock().silent_since = Some(Instant::now());
}

pub fn close() {
    make_room().silent_since = None;
}

/// For how long nothing has been written or awaited.
pub fn silence() -> Duration {
    lock().silence()
}

/// Shows the text, if the silence has lasted so long.
pub fn show(text: &str, after: Duration) {
    let mut screen = lock();
    if screen.silence() < after || !is_in_foreground() {
        return;
    }
    let width = terminal_size::terminal_size_of(io::stderr()).map_or(80, |(width, _)| width.0.into());
    let (room, mut columns) = (usize::saturating_sub(width, 1 + ECHO), 0);
    let mut line = String::from("\r");
    for character in text.chars().map(|it| if it.is_control() { ' ' } else { it }) {
        let wider = columns + character.width().unwrap_or(0);
        if wider > room {
            break;
        }
        columns = wider;
        line.push(character);
    }
    line.push_str(&" ".repeat(screen.shown_columns.saturating_sub(columns)));
    screen.shown_columns = screen.shown_columns.max(columns);
    draw(&line);
}

impl Screen {
    fn silence(&self) -> Duration {
        let since = self.silent_since.filter(|_| !self.is_line_open && !self.is_reading);
        since.map_or(Duration::ZERO, |since| since.elapsed())
    }
}

fn lock() -> MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn draw(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A job in the background would draw over the shell's prompt.
#[cfg(unix)]
fn is_in_foreground() -> bool {
    rustix::termios::tcgetpgrp(io::stderr()).ok().is_none_or(|group| group == rustix::process::getpgrp())
}

#[cfg(not(unix))]
fn is_in_foreground() -> bool {
    true
}
