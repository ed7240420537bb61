//! What the page needs to know when it starts: the languages, and the examples.

use serde_json::{Value, json};

use crate::driver::{keywords, strategies};
use crate::support::embedded::EXAMPLES;
use crate::{Language, Options};

pub(super) fn list(defaults: &Options) -> Value {
    let languages = Language::ALL.iter().map(|&language| {
        json!({
            "lang": language.extension(),
            "name": language.to_string(),
            "keywords": keywords(language),
            "strategies": strategies(language).iter().map(|it| it.name()).collect::<Vec<_>>(),
        })
    });
    let examples = EXAMPLES.iter().filter_map(|file| {
        let language = Language::of_path(file.path.as_ref())?;
        Some(json!({ "path": file.path, "lang": language.extension(), "source": file.text }))
    });
    json!({
        "languages": languages.collect::<Vec<_>>(),
        "examples": examples.collect::<Vec<_>>(),
        "timeout": defaults.timeout.as_secs_f64(),
    })
}
