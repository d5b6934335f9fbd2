//! Names that people type, and what they may have meant.

use crate::settings::{Param, fold_name};

/// The parameter of this name, or a message with the nearest one.
pub(crate) fn find_param(name: &str) -> Result<Param, String> {
    Param::named(name).ok_or_else(|| {
        let hint = suggestion(name, Param::ALL.iter().map(|param| param.name()));
        format!("there is no parameter {:?}{hint}", name.trim())
    })
}

/// `; did you mean "…"?` with the nearest of `names`, or nothing if none is near.
pub(crate) fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed: String = fold_name(typed).chars().take(64).collect();
    let likeness = |name: &str| {
        let name = fold_name(name);
        let part = if typed.len() > 2 && name.contains(&typed) { 0.8 } else { 0.0 };
        strsim::jaro_winkler(&typed, &name).max(part)
    };
    let scored = names.into_iter().map(|name| (likeness(name), name));
    scored
        .filter(|&(likeness, _)| likeness >= 0.8)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map_or_else(String::new, |(_, name)| format!("; did you mean {name:?}?"))
}
