//! What follows `sparql:`: a URL, with or without a preset before it.

use ureq::http::Uri;

use crate::results::SpecificationError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preset {
    /// Queries and updates go to one URL.
    Plain,
    Virtuoso,
    /// RDF4J Server, and GraphDB, which has the same REST interface.
    Rdf4j,
    Fuseki,
}

#[derive(Clone, Debug)]
pub(crate) struct Address {
    /// `None` leaves it to the URL and the server's own word.
    pub preset: Option<Preset>,
    pub url: String,
    pub is_loopback: bool,
}

impl Address {
    /// No error repeats the text, which may hold a password.
    pub(super) fn parse(text: &str) -> Result<Self, SpecificationError> {
        let (preset, url) = match text.split_once('+') {
            Some((name, url)) if !name.contains(':') => (Some(name), url),
            _ => (None, text),
        };
        let preset = match preset {
            None => None,
            Some("plain") => Some(Preset::Plain),
            Some("virtuoso") => Some(Preset::Virtuoso),
            Some("rdf4j" | "graphdb") => Some(Preset::Rdf4j),
            Some("fuseki") => Some(Preset::Fuseki),
            Some(_) => return Err(SpecificationError::UnknownPreset),
        };
        if url.contains('@') {
            return Err(SpecificationError::PasswordInUrl);
        }
        let uri = url
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let Some(host) = uri.as_ref().and_then(Uri::host) else {
            return Err(SpecificationError::NoUrl);
        };
        let ip = host.trim_matches(['[', ']']).parse::<std::net::IpAddr>();
        Ok(Self {
            preset,
            is_loopback: host == "localhost" || ip.is_ok_and(|ip| ip.is_loopback()),
            url: url.trim_end_matches('/').into(),
        })
    }

    /// The URL with more path, before any parameters.
    pub fn below(&self, segment: &str) -> String {
        match self.url.split_once('?') {
            Some((path, parameters)) => format!("{path}/{segment}?{parameters}"),
            None => format!("{}/{segment}", self.url),
        }
    }
}
