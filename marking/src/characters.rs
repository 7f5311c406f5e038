//! One character for each sign, whatever a word processor or a PDF has made of it.

use mentre_syntax::Source;
use unicode_normalization::UnicodeNormalization;

/// Each sign, with the characters that stand for it. Those from U+F000 on are Word's Symbol and Wingdings fonts.
const LOOKALIKES: &[(&str, &str)] = &[
    ("\n", "\u{b}\u{85}\u{2028}\u{2029}"),
    (
        "",
        "\u{ad}\u{200b}\u{200c}\u{200d}\u{200e}\u{200f}\u{2060}\u{2061}\u{2062}\u{2063}\u{fe0e}\u{fe0f}\u{feff}\u{1a}",
    ),
    ("-", "‐‑‒–—―−﹣"),
    ("'", "′’‘´ʹʼ`"),
    ("''", "″"),
    ("'''", "‴"),
    (":", "∶"),
    (":=", "≔"),
    ("*", "∗⋆"),
    ("|", "∣"),
    ("…", "⋯⋮"),
    ("⟨", "\u{3008}‹❬⧼\u{f0e1}"),
    ("⟩", "\u{3009}›❭⧽\u{f0f1}"),
    ("⇒", "⟹⇨🡺\u{f0de}\u{f0e8}\u{f0f0}"),
    ("→", "⟶➔➜➝➞⭢🡒🡢🡪\u{f0ae}\u{f0e0}"),
    ("←", "⟵🡐🡨\u{f0ac}\u{f0df}"),
    ("↦", "⟼"),
    ("▷", "⊳▹"),
    ("∅", "⌀\u{f0c6}"),
    ("≤", "\u{f0a3}"),
    ("≥", "\u{f0b3}"),
    ("≠", "\u{f0b9}"),
    ("¬", "\u{f0d8}"),
    ("∧", "\u{f0d9}"),
    ("∨", "\u{f0da}"),
    ("σ", "\u{f073}"),
];

/// The text that is marked, and that messages quote. Its lines are those that an editor shows.
pub fn plain_text(source: &Source) -> Source {
    Source::new(source.name(), plain(source.text()))
}

/// The form in which strings and output are compared. A line may have been broken anywhere in them.
pub(crate) fn squeezed(text: &str) -> String {
    plain(text).split_whitespace().collect()
}

fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    // TeX draws the stroke of ≠ before the bars.
    for character in unescaped(text).replace("\u{338}=", "≠").nfc() {
        match character {
            ' '..='_' | 'a'..='~' | '\n' => plain.push(character),
            _ if let Some((sign, _)) = LOOKALIKES.iter().find(|(_, others)| others.contains(character)) => {
                plain.push_str(sign);
            }
            _ if character.is_whitespace() => plain.push(' '),
            // These are ligatures, the letters of an equation editor, and full-width forms.
            '\u{fb00}'..='\u{fb06}' | '\u{1d400}'..='\u{1d7ff}' | 'ℎ' | '\u{ff01}'..='\u{ff5e}' => {
                plain.extend(std::iter::once(character).nfkc());
            }
            _ => plain.push(character),
        }
    }
    plain
}

/// `trace --ascii` writes a letter outside ASCII as `\u{e8}`.
fn unescaped(text: &str) -> String {
    const LONGEST_CODE: usize = 6;
    let mut parts = text.split("\\u{");
    let mut whole = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let escape = part.split_once('}').filter(|(code, _)| code.len() <= LONGEST_CODE);
        let letter = escape
            .and_then(|(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest)));
        match letter.filter(|(letter, _)| !letter.is_ascii()) {
            Some((letter, rest)) => whole.extend([letter].into_iter().chain(rest.chars())),
            None => whole.extend(["\\u{", part]),
        }
    }
    whole
}
