//! A program's input: the words of `--input`, or standard input as far as it is needed.

use std::collections::VecDeque;
use std::io::{self, BufRead, Write};

use mentre_outcome::{InputItem, Limits, split_input};
use mentre_syntax::InputDecoder;

use super::Stdout;
use super::grouped_digits::Lookout;
use crate::cli::exit::Failure;

/// The words of `--input`.
pub fn words_of_option(given: &str) -> Vec<InputItem> {
    Lookout::default().scan(given, true);
    split_input(given)
}

pub struct Input {
    ready: VecDeque<InputItem>,
    /// The start of a word whose end has not arrived.
    unfinished: String,
    longest_word: usize,
    /// Absent once there is nothing more to read.
    decoder: Option<InputDecoder>,
    lookout: Lookout,
    fault: Option<io::Error>,
}

impl Input {
    pub fn new(given: Option<&str>, limits: &Limits) -> Self {
        // A digit carries more than three bits, so a longer word is no integer within the limit.
        let longest_word = usize::try_from(limits.bits / 3).unwrap_or(usize::MAX).max(1 << 20);
        Self {
            ready: given.map(words_of_option).unwrap_or_default().into(),
            unfinished: String::new(),
            longest_word,
            decoder: given.is_none().then(InputDecoder::default),
            lookout: Lookout::default(),
            fault: None,
        }
    }

    pub fn peek(&mut self) -> InputItem {
        while self.ready.is_empty() && self.decoder.is_some() {
            self.read_more();
        }
        self.ready.front().cloned().unwrap_or(InputItem::End)
    }

    pub fn advance(&mut self) {
        self.ready.pop_front();
    }

    /// To the program, input that could not be read has ended. This tells the two apart.
    pub fn finish(mut self) -> Result<(), Failure> {
        // A run may have read the `1` of a last `1,000` without meeting the end of the input.
        self.lookout.scan("", true);
        self.fault.map_or(Ok(()), |error| Err(Failure::new(format!("cannot read standard input: {error}"))))
    }

    /// Reads to the end. Gives nothing if the words would pass `memory_limit`.
    pub fn into_words(mut self, memory_limit: u64) -> Result<Option<Vec<InputItem>>, Failure> {
        // The word, its text's allocation, the vector's spare room, and a copy of all that for the run.
        const BYTES_PER_WORD: u64 = 200;
        let mut text_bytes = 0;
        while self.decoder.is_some() {
            text_bytes += self.read_more() as u64;
            if 2 * text_bytes + BYTES_PER_WORD * self.ready.len() as u64 > memory_limit {
                return Ok(None);
            }
        }
        let words = std::mem::take(&mut self.ready).into();
        self.finish().map(|()| Some(words))
    }

    /// Gives the number of bytes that came.
    fn read_more(&mut self) -> usize {
        let Some(decoder) = &mut self.decoder else { return 0 };
        // A prompt must show before the wait. If it cannot, the next print says so.
        let _ = Stdout.flush();
        let mut stdin = io::stdin().lock();
        let piece = match stdin.fill_buf() {
            Ok(piece) => piece,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return 0,
            Err(error) => {
                (self.fault, self.decoder) = (Some(error), None);
                return 0;
            }
        };
        let (length, mut text) = (piece.len(), String::new());
        decoder.decode(piece, &mut text);
        stdin.consume(length);
        self.lookout.scan(&text, length == 0);

        for (index, part) in text.split(InputItem::is_separator).enumerate() {
            if index > 0 {
                self.end_word();
            }
            self.unfinished.push_str(part);
        }
        let is_endless = self.unfinished.len() > self.longest_word;
        if is_endless && self.unfinished.trim_start_matches(['+', '-', '−', '–']).starts_with('0') {
            // Cut short, a numeral padded with zeros would pass for a small one.
            self.unfinished.push('…');
        }
        if length == 0 || is_endless {
            self.end_word();
            self.decoder = None;
        }
        length
    }

    fn end_word(&mut self) {
        if !self.unfinished.is_empty() {
            self.ready.push_back(InputItem::of(&self.unfinished));
            self.unfinished.clear();
        }
    }
}
