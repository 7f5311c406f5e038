//! Numbers as bytes, seven bits to a byte, so that small ones are short.

#[derive(Default)]
pub(super) struct Encoder(pub Vec<u8>);

impl Encoder {
    #[inline]
    pub fn number(&mut self, number: impl Into<u64>) {
        let mut number = number.into();
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.0.extend_from_slice(text.as_bytes());
    }
}

pub(super) struct Decoder<'a>(pub &'a [u8]);

impl<'a> Decoder<'a> {
    #[inline]
    pub fn wide_number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.0.split_off_first().expect("an encoder has written a number");
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    #[inline]
    pub fn number(&mut self) -> u32 {
        self.wide_number() as u32
    }

    pub fn text(&mut self) -> &'a str {
        let length = self.wide_number() as usize;
        self.0
            .split_off(..length)
            .and_then(|bytes| str::from_utf8(bytes).ok())
            .expect("an encoder has written it")
    }
}
