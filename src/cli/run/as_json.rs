//! The one object of `run --json`. Its output waits as JSON text, at a tenth of the memory of a list of strings.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use mentre_outcome::{Refusal, bytes_to_keep};
use serde_json::{Map, Value};

use crate::cli::streams::{Stdout, interrupt};

/// The items of the array, each after a comma. Whoever prints the object takes them, so it is printed once.
type Items = Arc<Mutex<Option<Vec<u8>>>>;

pub struct KeptOutput {
    items: Items,
    bytes_left: u64,
    is_last_line_open: bool,
}

impl KeptOutput {
    pub fn new(memory_limit: u64) -> Self {
        let items = Arc::new(Mutex::new(Some(Vec::new())));
        let shared = Arc::clone(&items);
        interrupt::on_interrupt(move || {
            let object = [("status".into(), "interrupted".into()), ("output".into(), Value::Null)];
            let _ = print(&shared, Map::from_iter(object));
        });
        Self { items, bytes_left: memory_limit, is_last_line_open: false }
    }

    pub fn push(&mut self, line: &str) -> Result<(), Refusal> {
        // It is charged as a string, so that an endless output ends at the same line in every command.
        self.bytes_left = self.bytes_left.checked_sub(bytes_to_keep(line)).ok_or(Refusal::Full)?;
        if let Some(items) = lock(&self.items).as_mut() {
            items.push(b',');
            serde_json::to_writer(items, line).expect("a vector takes every write");
        }
        Ok(())
    }

    /// As [`mentre_outcome::Console::write`].
    pub fn write(&mut self, text: &str) -> Result<(), Refusal> {
        for piece in text.split_inclusive('\n') {
            let words = piece.strip_suffix('\n').unwrap_or(piece);
            if self.is_last_line_open {
                self.extend_last_line(words)?
            } else {
                self.push(words)?
            }
            self.is_last_line_open = words.len() == piece.len();
        }
        Ok(())
    }

    fn extend_last_line(&mut self, words: &str) -> Result<(), Refusal> {
        // A line that grows may reserve twice its length.
        self.bytes_left = self.bytes_left.checked_sub(2 * words.len() as u64).ok_or(Refusal::Full)?;
        if let Some(items) = lock(&self.items).as_mut() {
            let closing_quote = items.len() - 1;
            serde_json::to_writer(&mut *items, words).expect("a vector takes every write");
            // Without the two quotes that meet there, the two strings are one.
            items.drain(closing_quote..closing_quote + 2);
        }
        Ok(())
    }

    /// Prints `object` with the kept lines as its `output`.
    pub fn print_with(&self, object: Map<String, Value>) -> io::Result<()> {
        print(&self.items, object)
    }
}

fn print(items: &Items, object: Map<String, Value>) -> io::Result<()> {
    // Held to the end, so that the process cannot end between the other thread's first byte and its last.
    let mut waiting = lock(items);
    let Some(items) = waiting.take() else { return Ok(()) };
    for (index, (key, value)) in object.iter().enumerate() {
        write!(Stdout, "{}{}:", if index == 0 { '{' } else { ',' }, Value::from(key.as_str()))?;
        if key == "output" {
            [b"[", items.get(1..).unwrap_or_default(), b"]"]
                .iter()
                .try_for_each(|part| Stdout.write_all(part))?;
        } else {
            Stdout.write_all(value.to_string().as_bytes())?;
        }
    }
    Stdout::line("}")
}

fn lock(items: &Items) -> MutexGuard<'_, Option<Vec<u8>>> {
    items.lock().unwrap_or_else(PoisonError::into_inner)
}
