//! The table in `forms.txt`, and random programs made from it in two texts at once.

use std::collections::HashMap;

use fastrand::Rng;
use mentre_outcome::Language;

pub const TABLE: &str = include_str!("forms.txt");

#[derive(Debug)]
pub struct Form {
    languages: &'static str,
    sort: char,
    level: u32,
    flags: Vec<&'static str>,
    pub written: String,
    pub expansion: String,
}

/// Gives a form for each word of each line.
pub fn all() -> Vec<Form> {
    let mut forms = Vec::new();
    for line in TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with(['/', '#'])) {
        let columns: Vec<&str> = line.split(" ¦ ").collect();
        let head: Vec<&str> = columns[0].split(' ').collect();
        for word in columns.get(3).unwrap_or(&"").split(' ') {
            let written = columns[1].replace('@', word).replace('⏎', "\n").replace('␣', " ");
            forms.push(Form {
                languages: head[0],
                sort: head[1].parse().unwrap(),
                level: head[2].parse().unwrap(),
                flags: head[3..].to_vec(),
                expansion: if columns[2] == "=" { written.clone() } else { columns[2].to_owned() },
                written,
            });
        }
    }
    forms
}

impl Form {
    pub fn is_in(&self, language: Language) -> bool {
        self.languages.contains(match language {
            Language::While => 'w',
            Language::Nat => 'n',
            Language::L1 => '1',
            Language::Lw => 'l',
            Language::Small => 's',
        })
    }

    pub fn is(&self, flag: &str) -> bool {
        self.flags.contains(&flag)
    }

    fn fits(&self, hole: char) -> bool {
        self.sort == hole || (self.sort, hole) == ('T', 'S')
    }
}

/// A phrase as it is written, and as it is meant.
#[derive(Clone, Debug)]
pub struct Sample {
    pub written: String,
    pub expansion: String,
    /// The two texts have the same tree.
    pub is_exact: bool,
    level: u32,
}

/// Gives a program that has `wanted` in it, with random operands and in a random context.
pub fn sample(forms: &[Form], wanted: &Form, language: Language, random: &mut Rng) -> Sample {
    loop {
        let is_closed = wanted.is("closed") || !wanted.is("open") && !wanted.is("layout") && random.bool();
        let other_style = if is_closed { "open" } else { "closed" };
        let is_usable = |form: &&Form| form.is_in(language) && !form.is("wrong") && !form.is(other_style);
        let usable: Vec<&Form> = forms.iter().filter(is_usable).collect();
        // The first program of each language declares what the other forms use.
        let root =
            if wanted.sort == 'P' { wanted } else { usable.iter().find(|form| form.sort == 'P').unwrap() };
        let depth = random.u32(1..=3);
        let pending = Some(wanted).filter(|form| form.sort != 'P');
        let mut generator = Generator { usable: &usable, pending, language, random };
        let program = generator.fill(root, depth);
        if generator.pending.is_none() {
            return program;
        }
    }
}

struct Generator<'g> {
    usable: &'g [&'g Form],
    /// This form has yet to be placed.
    pending: Option<&'g Form>,
    language: Language,
    random: &'g mut Rng,
}

impl Generator<'_> {
    fn phrase(&mut self, sort: char, depth: u32) -> Sample {
        if let Some(wanted) = self.pending.take_if(|form| form.fits(sort) && self.random.u32(0..=depth) == 0)
        {
            return self.fill(wanted, 1);
        }
        // Near the leaves only forms remain whose holes are of a simpler sort.
        let deeper: &[&str] = match (depth, sort) {
            (0, 'A') => &["$A", "$B"],
            (0, _) => &["$S", "$T", "$B"],
            _ => &[],
        };
        let is_candidate =
            |form: &&&Form| form.fits(sort) && !deeper.iter().any(|hole| form.written.contains(hole));
        let candidates: Vec<_> = self.usable.iter().filter(is_candidate).collect();
        let form = candidates[self.random.usize(..candidates.len())];
        self.fill(form, depth.saturating_sub(1))
    }

    fn fill(&mut self, form: &Form, depth: u32) -> Sample {
        let mut holes: HashMap<&str, Sample> = HashMap::new();
        for (name, ..) in pieces(&form.written).1 {
            holes.entry(name).or_insert_with(|| self.phrase(name.chars().next().unwrap(), depth));
        }
        let bracketed = |name: &str, text: &str| match &name[..1] {
            "X" => text.to_owned(),
            "S" | "T" if self.language == Language::Lw => format!("{{ {text} }}"),
            _ => format!("( {text} )"),
        };
        let (start, rest) = pieces(&form.written);
        let written = rest.into_iter().fold(start.to_owned(), |text, (name, level, after)| {
            let Sample { written, level: own, .. } = &holes[name];
            text + &if *own < level { bracketed(name, written) } else { written.clone() } + after
        });
        let (start, rest) = pieces(&form.expansion);
        let expansion = rest.into_iter().fold(start.to_owned(), |text, (name, _, after)| {
            text + &bracketed(name, &holes[name].expansion) + after
        });
        let is_exact = !form.is("behaves") && holes.values().all(|hole| hole.is_exact);
        Sample { written, expansion, is_exact, level: form.level }
    }
}

/// Splits a template into its start, and each hole's name and level with the text after it.
fn pieces(template: &str) -> (&str, Vec<(&str, u32, &str)>) {
    let mut parts = template.split('$');
    let start = parts.next().unwrap();
    let holes = parts.map(|part| match part[2..].strip_prefix('^') {
        Some(rest) => (&part[..2], rest[..1].parse().unwrap(), &rest[1..]),
        None => (&part[..2], 0, &part[2..]),
    });
    (start, holes.collect())
}
