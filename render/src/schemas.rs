//! Rule schemas, premises over conclusion: those of a language, and the transitions of the stack machine.

use std::io::{self, Write};

use mentre_semantics_ref::schema::{Chapter, Schema};
use serde_json::json;

use crate::line::Line;
use crate::page::Equation;
use crate::{PageFormat, tree};

/// Each transition has the instruction at `pc` for its premise.
pub fn machine() -> Chapter {
    let schemas = mentre_vm::TRANSITIONS.iter().map(|transition| Schema {
        name: transition.mnemonic,
        premises: vec![
            format!("C(pc) = `{}` {}", transition.mnemonic, transition.operands).trim_end().to_owned(),
        ],
        conclusion: transition.judgement.to_owned(),
        side_condition: transition.side_condition.to_owned(),
    });
    let title =
        "Transitions of the stack machine, with code C, operand stack k (top on the right) and store s";
    Chapter { title: title.to_owned(), has_equations: false, schemas: schemas.collect() }
}

/// `subject` is what the rules are of, for the title.
pub fn write(out: &mut dyn Write, format: PageFormat, subject: &str, chapters: &[Chapter]) -> io::Result<()> {
    let mut page = format.open(out, "Rules", subject)?;
    for chapter in chapters {
        page.heading(&chapter.title.replace('`', ""))?;
        for schema in &chapter.schemas {
            let (conclusion, side_condition) =
                (Line::formula(&schema.conclusion), remark(&schema.side_condition));
            if chapter.has_equations {
                page.equation(&Equation {
                    formula: conclusion,
                    name: Some(schema.name),
                    ..Equation::default()
                })?;
                if !side_condition.is_empty() {
                    page.equation(&Equation { depth: 1, formula: side_condition, ..Equation::default() })?;
                }
            } else {
                let premises = schema.premises.iter().map(|premise| Line::formula(premise)).collect();
                page.schema(&tree::schema(premises, conclusion, schema.name, format), &side_condition)?;
            }
        }
    }
    page.finish()
}

/// Writes one object a line.
pub fn write_json(out: &mut dyn Write, chapters: &[Chapter]) -> io::Result<()> {
    let plain = |text: &str| text.replace(['`', '$'], "");
    for chapter in chapters {
        for Schema { name, premises, conclusion, side_condition } in &chapter.schemas {
            let object = json!({
                "chapter": plain(&chapter.title),
                "rule": name,
                "premises": Vec::from_iter(premises.iter().map(|premise| plain(premise))),
                "conclusion": conclusion,
                "side_condition": (!side_condition.is_empty()).then(|| plain(side_condition)),
            });
            writeln!(out, "{object}")?;
        }
    }
    Ok(())
}

/// Prose with formulas between dollar signs.
fn remark(text: &str) -> Line {
    let part = |(index, part)| if index % 2 == 0 { Line::prose(part) } else { Line::formula(part) };
    Line::joined(text.split('$').enumerate().map(part), "")
}
