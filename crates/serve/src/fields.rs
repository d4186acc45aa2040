//! The fields of a query string or a form.

use percent_encoding::percent_decode;

use crate::reply::Refusal;

#[derive(Default)]
pub struct Fields(Vec<(String, String)>);

impl Fields {
    /// Bytes that are not UTF-8 are refused, since replacing them would change the query.
    pub fn decode(&mut self, encoded: &[u8]) -> Result<(), Refusal> {
        let decoded = |part: Option<&[u8]>| {
            let bytes = part.into_iter().flatten().map(|&it| if it == b'+' { b' ' } else { it });
            text(percent_decode(&Vec::from_iter(bytes)).collect())
        };
        for field in encoded.split(|&it| it == b'&').filter(|it| !it.is_empty()) {
            let mut parts = field.splitn(2, |&it| it == b'=');
            self.0.push((decoded(parts.next())?, decoded(parts.next())?));
        }
        Ok(())
    }

    pub fn add(&mut self, name: &str, value: Vec<u8>) -> Result<(), Refusal> {
        text(value).map(|value| self.0.push((name.into(), value)))
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |it| it.0 == name).map(|it| it.1.as_str())
    }

    pub fn single(&self, name: &str) -> Result<Option<&str>, Refusal> {
        let mut values = self.all(name);
        match (values.next(), values.next()) {
            (value, None) => Ok(value),
            _ => Err(Refusal::bad_request(format!("`{name}` is given more than once"))),
        }
    }
}

fn text(bytes: Vec<u8>) -> Result<String, Refusal> {
    String::from_utf8(bytes).map_err(|_| Refusal::bad_request("the request is not UTF-8"))
}
