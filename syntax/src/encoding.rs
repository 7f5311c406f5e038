//! Bytes to text, for programs and for their input.

use std::borrow::Cow;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const BINARY: &str = "this is a binary file, not the text of a program";

/// The text of a whole file, or why it has none.
pub(crate) fn decode_file(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err("this file is in UTF-32: save it as UTF-8".into());
    }
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => decode_bytes(&bytes[mark..]),
        Some((encoding, mark)) => decode_exactly(encoding, &bytes[mark..]).ok_or_else(|| {
            format!("this file has the byte-order mark of {0}, but is not valid {0}", encoding.name())
        })?,
        None => match unmarked_utf16(bytes) {
            Some(encoding) => decode_exactly(encoding, bytes).ok_or(BINARY)?,
            None => decode_bytes(bytes),
        },
    };
    if let Some(zero) = text.find('\0') {
        return Err(format!("{BINARY}: it has a NUL byte in line {}", text[..zero].split('\n').count()));
    }
    if is_full_of_controls(&text) { Err(BINARY.into()) } else { Ok(text) }
}

/// Decodes UTF-8 or Windows-1252. A file that was edited on two systems can have both, and is then mostly UTF-8.
fn decode_bytes(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let wide =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii());
    if wide.count() < bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum() {
        return windows_1252(bytes);
    }
    let pieces = bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), windows_1252(chunk.invalid())]);
    pieces.collect::<String>().into()
}

fn windows_1252(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

fn decode_exactly<'b>(encoding: &'static Encoding, bytes: &'b [u8]) -> Option<Cow<'b, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

/// In UTF-16 every ASCII character has a zero byte, always on the same side. Other text has none.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    let is_common = first.max(second) * 16 > head.len();
    is_common.then_some(if second >= first { UTF_16LE } else { UTF_16BE })
}

/// A stray control character is left for the parser, which can point at it.
fn is_full_of_controls(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 27..=31)).count();
    controls > 2 + text.len() / 32
}

/// Decodes input piece by piece as it arrives, in the encodings that programs may have.
#[derive(Default)]
pub struct InputDecoder {
    state: State,
    /// Bytes that wait for the encoding to show, or for the rest of their character.
    pending: Vec<u8>,
}

#[derive(Default)]
enum State {
    #[default]
    Undecided,
    /// The input is UTF-8, and any byte that is not valid there is Windows-1252.
    Bytes,
    Utf16(Decoder),
}

impl InputDecoder {
    /// Appends to `text` what `bytes` complete. Empty `bytes` mean the end of the input.
    ///
    /// A word and the separator after it are never held back, so a dialogue does not stall.
    pub fn decode(&mut self, bytes: &[u8], text: &mut String) {
        let is_last = bytes.is_empty();
        self.pending.extend_from_slice(bytes);
        if matches!(self.state, State::Undecided) && (is_last || self.shows_encoding()) {
            self.decide();
        }
        match &mut self.state {
            State::Undecided => {}
            State::Bytes => self.decode_bytes(is_last, text),
            State::Utf16(decoder) => {
                text.reserve(decoder.max_utf8_buffer_length(self.pending.len()).unwrap_or_default());
                // With that much room the decoder takes everything.
                let _ = decoder.decode_to_string(&self.pending, text, is_last);
                self.pending.clear();
                if is_last {
                    self.state = State::Bytes;
                }
            }
        }
    }

    fn shows_encoding(&self) -> bool {
        let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        self.pending.len() >= 4 || self.pending.len() >= 2 && self.pending.iter().all(is_plain)
    }

    fn decide(&mut self) {
        let marked = Encoding::for_bom(&self.pending).map(|(encoding, mark)| {
            self.pending.drain(..mark);
            encoding
        });
        self.state = match marked.or_else(|| unmarked_utf16(&self.pending)) {
            Some(encoding) if encoding != UTF_8 => State::Utf16(encoding.new_decoder_without_bom_handling()),
            _ => State::Bytes,
        };
    }

    fn decode_bytes(&mut self, is_last: bool, text: &mut String) {
        let mut unfinished = 0;
        let mut chunks = self.pending.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            text.push_str(chunk.valid());
            let may_go_on = str::from_utf8(chunk.invalid()).is_err_and(|error| error.error_len().is_none());
            if may_go_on && !is_last && chunks.peek().is_none() {
                unfinished = chunk.invalid().len();
            } else {
                text.push_str(&windows_1252(chunk.invalid()));
            }
        }
        self.pending.drain(..self.pending.len() - unfinished);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn saved_in_every_way(text: &str) -> Vec<Vec<u8>> {
        let mut files = vec![WINDOWS_1252.encode(text).0.into_owned()];
        for text in [text.to_owned(), format!("\u{feff}{text}")] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        files
    }

    #[test]
    fn every_encoding_gives_the_same_program() {
        for bytes in saved_in_every_way("però := 2 × 3") {
            assert_eq!(decode_file(&bytes).unwrap(), "però := 2 × 3");
        }
    }

    #[test]
    fn a_stray_byte_does_not_garble_utf8() {
        assert_eq!(decode_file(b"// per\xf2\n\xc2\xac tt").unwrap(), "// però\n¬ tt");
        assert_eq!(decode_file(b"\xe8 := \xe0 \xd7\x963").unwrap(), "è := à ×–3");
    }

    #[test]
    fn input_may_be_cut_anywhere() {
        let input = "–12\u{a0}3\r\n4";
        for bytes in saved_in_every_way(input) {
            for size in 1..=bytes.len() {
                let (mut decoder, mut text) = (InputDecoder::default(), String::new());
                bytes.chunks(size).chain([&[][..]]).for_each(|piece| decoder.decode(piece, &mut text));
                assert_eq!(text, input, "{bytes:?} in pieces of {size}");
            }
        }
    }

    #[test]
    fn a_typed_line_is_not_held_back() {
        let mut text = String::new();
        InputDecoder::default().decode(b"5\n", &mut text);
        assert_eq!(text, "5\n");
    }

    #[test]
    fn binary_files_are_refused() {
        for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"[..], b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0"] {
            assert!(decode_file(bytes).unwrap_err().contains("binary"));
        }
    }
}
