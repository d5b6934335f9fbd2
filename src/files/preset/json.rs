//! JSON that a person may have edited: keys match in any letter case, and none may be repeated or
//! unknown, since either would silently lose an edit.

use crate::files::suggestion;
use crate::settings::fold_name;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use std::collections::HashSet;
use std::fmt;

pub(super) enum Json {
    Null,
    /// A string, or a number or truth value as text.
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn text(self, what: &str) -> Result<String, String> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Null => Err(format!("{what:?} has no value")),
            _ => Err(format!("{what:?} must be text or a number")),
        }
    }

    pub fn whole_number(self, what: &str) -> Result<u32, String> {
        self.text(what)?.trim().parse().map_err(|_| format!("{what:?} must be a whole number"))
    }

    pub fn list(self, what: &str) -> Result<Vec<Self>, String> {
        match self {
            Self::List(items) => Ok(items),
            Self::Null => Ok(Vec::new()),
            _ => Err(format!("{what:?} must be a list in square brackets")),
        }
    }

    pub fn entries(self, what: &str) -> Result<Vec<(String, Self)>, String> {
        match self {
            Self::Object(entries) => Ok(entries),
            Self::Null => Ok(Vec::new()),
            _ => Err(format!("{what:?} must be an object in curly brackets")),
        }
    }

    /// Removes the value of `key` from an object.
    pub fn take(&mut self, key: &str) -> Option<Self> {
        let Self::Object(entries) = self else { return None };
        let index = entries.iter().position(|(name, _)| fold_name(name) == fold_name(key))?;
        Some(entries.remove(index).1)
    }

    /// The values of `keys` in an object that has no others. A missing one is `Null`.
    pub fn fields<const N: usize>(
        mut self,
        what: &str,
        keys: [&str; N],
    ) -> Result<[Self; N], String> {
        let values = keys.map(|key| self.take(key).unwrap_or(Self::Null));
        match self.entries(what)?.first() {
            Some((key, _)) => Err(format!("a {what} has no key {key:?}{}", suggestion(key, keys))),
            None => Ok(values),
        }
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(JsonVisitor)
    }
}

struct JsonVisitor;

macro_rules! visit_as_text {
    ($($method:ident: $type:ty),+) => {$(
        fn $method<E>(self, value: $type) -> Result<Json, E> {
            Ok(Json::Text(value.to_string()))
        }
    )+};
}

impl<'de> Visitor<'de> for JsonVisitor {
    type Value = Json;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any JSON value")
    }

    visit_as_text!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Json, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose())
            .collect::<Result<_, _>>()
            .map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Json, A::Error> {
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        while let Some(key) = object.next_key::<String>()? {
            if !seen.insert(fold_name(&key)) {
                return Err(A::Error::custom(format!("{key:?} is given twice")));
            }
            entries.push((key, object.next_value()?));
        }
        Ok(Json::Object(entries))
    }
}
