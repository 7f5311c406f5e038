//! The schemas of the rules, which belong to no program.

use std::io::Write;

use mentre_outcome::{Brief, Language, Pass, Scope, Semantics};
use mentre_render::schemas;
use mentre_semantics_ref::JudgementForm;
use mentre_semantics_ref::schema::{Chapter, chapters};

use super::{View, ViewError};

/// Which schemas to print.
#[derive(Clone, Debug)]
pub struct Rules {
    /// Without a language they are the transitions of the stack machine.
    pub language: Option<Language>,
    pub semantics: Option<Semantics>,
    /// Either of these two has every rule of `while` in the form that a program with declarations gets.
    pub scope: Option<Scope>,
    pub pass: Option<Pass>,
    /// Without any, all are printed.
    pub names: Vec<String>,
}

impl Rules {
    pub fn write(&self, view: &View, out: &mut dyn Write) -> Result<(), ViewError> {
        let mut chapters = self.chapters()?;
        let known: Vec<&str> =
            chapters.iter().flat_map(|chapter| &chapter.schemas).map(|schema| schema.name).collect();
        let mut wanted = Vec::new();
        for name in &self.names {
            // In `while`, capitals tell a rule from the equation of the same name.
            let found = known
                .iter()
                .find(|known| *known == name)
                .or(known.iter().find(|it| it.eq_ignore_ascii_case(name)));
            wanted.push(*found.ok_or_else(|| self.unknown(name))?);
        }
        for chapter in &mut chapters {
            chapter.schemas.retain(|schema| wanted.is_empty() || wanted.contains(&schema.name));
        }
        chapters.retain(|chapter| !chapter.schemas.is_empty());
        let subject = self.language.map_or("the stack machine".to_owned(), |language| language.to_string());
        match view.page_format() {
            Some(format) => schemas::write(out, format, &subject, &chapters)?,
            None => schemas::write_json(out, &chapters)?,
        }
        Ok(())
    }

    fn chapters(&self) -> Result<Vec<Chapter>, ViewError> {
        let Some(language) = self.language else { return Ok(vec![schemas::machine()]) };
        if let Some(semantics) = self.semantics.filter(|semantics| !language.semantics().contains(semantics))
        {
            return Err(ViewError::refused(format!("`{language}` has no {} semantics", semantics.word())));
        }
        let has_setting = self.scope.is_some() || self.pass.is_some();
        if has_setting && language != Language::While {
            return Err(ViewError::refused(format!(
                "--scope and --pass choose a form for the rules of `while`; those of `{language}` have only one"
            )));
        }
        if let Some(pass) = self.pass.filter(|pass| !language.passes().contains(pass)) {
            return Err(ViewError::refused(format!("`{language}` has no --pass {pass}")));
        }
        let scope = self.scope.unwrap_or(Scope::Static);
        let has_stores = scope == Scope::Static || self.pass == Some(Pass::Reference);
        let form = if has_stores { JudgementForm::Stores } else { JudgementForm::Procedures };
        Ok(chapters(language, self.semantics, has_setting.then_some((form, scope))))
    }

    fn unknown(&self, name: &str) -> ViewError {
        let has_it = |chapters: &[Chapter]| {
            chapters.iter().flat_map(|it| &it.schemas).any(|schema| schema.name == name)
        };
        let mut languages = self.language.iter().chain(Language::ALL);
        let hint = match languages.find(|&&language| has_it(&chapters(language, None, None))) {
            Some(&language) if Some(language) == self.language => "; another semantics has one".to_owned(),
            Some(language) => format!("; --lang {language} has one"),
            None if has_it(&[schemas::machine()]) => "; --machine has one".to_owned(),
            None => "; without a name, all are listed".to_owned(),
        };
        ViewError::refused(format!("there is no rule `{}` here{hint}", Brief(name)))
    }
}
