//! Standard output, buffered for speed, yet never held back for long.
//!
//! Engines never stop to flush, so other threads write out what a silent program has left in the buffer.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{mem, process, thread};

use super::{interrupt, status_line};
use crate::cli::exit::Failure;

const CAPACITY: usize = 1 << 16;
pub(super) const LONGEST_WAIT: Duration = Duration::from_millis(25);

static BUFFER: Mutex<Buffer> = Mutex::new(Buffer { bytes: Vec::new(), fault: None, outlives_reader: false });

/// Where every command writes its results.
pub struct Stdout;

impl Stdout {
    /// Writes the text and its line end in one piece, so that an interruption cannot part them.
    pub fn line(text: &str) -> io::Result<()> {
        interrupt::listen();
        let mut buffer = lock();
        if buffer.bytes.len() + text.len() >= CAPACITY || buffer.fault.is_some() {
            return buffer.push(text.as_bytes()).and_then(|()| buffer.push(b"\n"));
        }
        buffer.bytes.extend_from_slice(text.as_bytes());
        buffer.bytes.push(b'\n');
        Ok(())
    }

    /// From now on a closed pipe only discards the output.
    pub fn outlive_reader() {
        lock().outlives_reader = true;
    }

    /// Writes out the buffer and admits nothing more, for a process that is about to end.
    pub(super) fn seal() {
        let mut buffer = lock();
        let _ = buffer.drain();
        mem::forget(buffer);
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        interrupt::listen();
        lock().push(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        lock().drain()
    }
}

pub(super) fn flush_regularly() {
    loop {
        if let Err(error) = Stdout.flush() {
            // The command may never print again, but if it does it ends more tidily by itself.
            thread::sleep(4 * LONGEST_WAIT);
            interrupt::run_hooks();
            process::exit(Failure::Write(error).report(false) as i32);
        }
        thread::sleep(LONGEST_WAIT);
    }
}

fn lock() -> MutexGuard<'static, Buffer> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Buffer {
    bytes: Vec<u8>,
    /// A failed write is final, whichever thread made it.
    fault: Option<io::Error>,
    outlives_reader: bool,
}

impl Buffer {
    fn push(&mut self, piece: &[u8]) -> io::Result<()> {
        for chunk in piece.chunks(CAPACITY) {
            if self.bytes.len() + chunk.len() > CAPACITY || self.fault.is_some() {
                self.drain()?;
            }
            self.bytes.extend_from_slice(chunk);
        }
        Ok(())
    }

    fn drain(&mut self) -> io::Result<()> {
        if self.fault.is_none() && !self.bytes.is_empty() {
            let mut screen = status_line::make_room();
            screen.is_line_open = !self.bytes.ends_with(b"\n");
            let mut stdout = io::stdout().lock();
            self.fault = stdout.write_all(&self.bytes).and_then(|()| stdout.flush()).err();
            self.fault.take_if(|fault| self.outlives_reader && fault.kind() == io::ErrorKind::BrokenPipe);
            self.bytes.clear();
        }
        self.fault.as_ref().map_or(Ok(()), |fault| Err(io::Error::new(fault.kind(), fault.to_string())))
    }
}
