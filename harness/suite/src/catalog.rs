//! The languages that a run knows: built in, configured, or named on the command line.

use std::collections::BTreeMap;
use std::sync::Arc;

use facit_language::Language;

use crate::error::{Error, Result, choices};

#[derive(Clone, Default)]
pub struct Catalog {
    built_in: Vec<&'static dyn Language>,
    /// The extension of every known language, by id.
    extensions: BTreeMap<Arc<str>, String>,
    /// Whether a case may name a language that nothing defines.
    open: bool,
    /// The language of a case that has none by key or by folder.
    fallback: Option<Arc<str>>,
}

impl Catalog {
    pub fn of(built_in: &[&'static dyn Language]) -> Self {
        let extensions = built_in.iter().map(|language| (language.id().into(), language.extension().into())).collect();
        Self { built_in: built_in.to_vec(), extensions, ..Self::default() }
    }

    /// Adds the language `id`, or gives a known one another extension.
    pub fn define(&mut self, id: &str, extension: Option<&str>) {
        let extension = extension.unwrap_or(self.extension(id)).trim_start_matches('.').to_owned();
        self.extensions.insert(id.into(), extension);
    }

    /// Lets a command from the command line run languages that nothing defines, `named` among them.
    #[must_use]
    pub fn open_to(mut self, named: &[String]) -> Self {
        for id in named.iter().filter(|id| is_name(id)) {
            self.extensions.entry(id.as_str().into()).or_insert_with(|| id.clone());
        }
        let fallback = if let [only] = named { self.find(only) } else { None };
        Self { open: true, fallback, ..self }
    }

    /// Where there is just one language, no case need name it.
    #[must_use]
    pub fn with_sole_fallback(self) -> Self {
        let fallback = self.extensions.keys().next().filter(|_| self.extensions.len() == 1).cloned();
        Self { fallback, ..self }
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> + Clone {
        self.extensions.keys().map(|id| &**id)
    }

    pub fn built_in(&self, id: &str) -> Option<&'static dyn Language> {
        self.built_in.iter().copied().find(|language| language.id() == id)
    }

    pub fn built_ins(&self) -> &[&'static dyn Language] {
        &self.built_in
    }

    /// The extension of source files, which is the id unless something says otherwise.
    pub fn extension<'a>(&'a self, id: &'a str) -> &'a str {
        self.extensions.get(id).map_or(id, String::as_str)
    }

    /// The language that a folder is named like.
    pub fn of_folder(&self, name: &str) -> Option<Arc<str>> {
        self.find(name).or_else(|| self.find(&name.to_lowercase()))
    }

    pub fn fallback(&self) -> Option<Arc<str>> {
        self.fallback.clone()
    }

    /// The language `id`, or an error that offers the nearest one.
    pub fn resolve(&self, id: &str) -> Result<Arc<str>> {
        if let Some(known) = self.find(id) {
            return Ok(known);
        }
        let is_slip = facit_language::nearest(id, self.ids()).is_some();
        if self.open && is_name(id) && !is_slip {
            return Ok(id.into());
        }
        let help = choices(id, "languages", self.ids());
        let own = "a language of your own needs a [language.ID] table in harness.toml, or --lang with --cmd";
        Err(Error::new(format!("unknown language `{id}`")).help(if is_slip { help } else { format!("{help}; {own}") }))
    }

    fn find(&self, id: &str) -> Option<Arc<str>> {
        self.extensions.get_key_value(id).map(|(id, _)| Arc::clone(id))
    }
}

/// Whether `text` can name a language or an implementation: it must be one word of a baseline, and part of a file name.
pub fn is_name(text: &str) -> bool {
    let fits = |character: char| character.is_alphanumeric() || "-_.+#@".contains(character);
    text.starts_with(|first: char| first.is_alphanumeric() || first == '_') && text.chars().all(fits)
}
