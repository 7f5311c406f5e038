//! What must hold of any bytes. The fuzz target calls this, and so do the tests of `mentre-syntax`.

use bumpalo::Bump;
use mentre_outcome::{Dialect, Language, Settings, Unset};
use mentre_syntax::tree::Program;
use mentre_syntax::{
    Bodies, Diagnostic, InputDecoder, ParseOptions, Source, Style, check_settings, dump, parse, print,
    same_tree,
};

/// Reads `data` as a program and as input. Its last byte picks the language, the layout, a dialect and a style to print in.
pub fn check(data: &[u8]) {
    let Some((&choice, bytes)) = data.split_last() else { return };
    let choice = usize::from(choice);
    decode_as_input(bytes, choice + 1);
    let Ok(source) = Source::decode("", bytes) else { return };
    let language = Language::ALL[choice % 5];
    let is_unusual = language == Language::While && choice >= 128;
    let unusual = Dialect { greedy: true, local_variables: true, unset: Unset::Stuck, ..Dialect::USUAL };
    let dialect = if is_unusual { unusual } else { Dialect::USUAL };
    let options = ParseOptions { layout: choice / 5 % 2 == 1, dialect, ..language.into() };
    match parse(&Bump::new(), source.text(), options) {
        Ok(parsed) => {
            let settings = Settings { start: parsed.start, ..Settings::default_for(language) };
            assert_placed(&parsed.warnings, &source);
            assert_placed(&check_settings(&parsed.program, &settings).unwrap(), &source);
            dump(&parsed.program, &source);
            assert_reads_back(&parsed.program, Bodies::ALL[choice / 10 % Bodies::ALL.len()], dialect);
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            assert_placed(&errors, &source);
        }
    }
}

fn decode_as_input(bytes: &[u8], piece: usize) {
    let (mut decoder, mut text) = (InputDecoder::default(), String::new());
    bytes.chunks(piece).chain([&[][..]]).for_each(|piece| decoder.decode(piece, &mut text));
    if bytes.iter().all(|byte| matches!(byte, 1..128)) {
        assert_eq!(text.as_bytes(), bytes);
    }
}

fn assert_placed(diagnostics: &[Diagnostic], source: &Source) {
    for diagnostic in diagnostics {
        for span in diagnostic.related.iter().map(|&(span, _)| span).chain([diagnostic.span.unwrap()]) {
            assert!(source.text().get(span.start as usize..span.end as usize).is_some(), "{diagnostic:?}");
            assert!(source.text().get(source.marked_by(span)).is_some(), "{diagnostic:?}");
        }
    }
}

fn assert_reads_back(program: &Program, bodies: Bodies, dialect: Dialect) {
    // A keyword is a name only in some places, and printing may put it in another.
    let is_keyword =
        |name: &&str| include_str!("words.dict").contains(&format!(" {} \"", name.to_lowercase()));
    if program.symbols.iter().any(is_keyword) {
        return;
    }
    // The printed text declares every local, and has no `bool` to say that the program is not plain.
    let dialect = Dialect { local_variables: false, ..dialect };
    let (text, arena) = (print(program, &Style { bodies, dialect, ..Style::default() }), Bump::new());
    let (language, layout) = (program.language, bodies == Bodies::Layout);
    let again = parse(&arena, &text, ParseOptions { language, layout, dialect, starts_with_integers: false });
    let again = again.unwrap_or_else(|errors| panic!("{text}\n{errors:?}"));
    assert!(same_tree(program, &again.program), "{text}");
}
