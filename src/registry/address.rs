//! What follows `sparql:`: a URL, with or without a preset before it and a URL for updates after it.

use ureq::http::Uri;

use crate::results::SpecificationError;

pub(crate) const UPDATE_SEPARATOR: &str = ",update=";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preset {
    Plain,
    Virtuoso {
        same_as: bool,
    },
    /// RDF4J Server, and GraphDB, which has the same REST interface.
    Rdf4j,
    Fuseki,
    /// Any store that reasons in its default graph.
    DefaultGraph,
}

#[derive(Clone, Debug)]
pub(crate) struct Address {
    /// `None` leaves it to the URL and to what the server says and does.
    pub preset: Option<Preset>,
    pub url: String,
    pub update_url: Option<String>,
}

impl Address {
    /// No error repeats the text, which may hold a password.
    pub fn parse(text: &str) -> Result<Self, SpecificationError> {
        let (preset, urls) = match text.split_once('+') {
            Some((name, urls)) if !name.contains(':') => (Some(name), urls),
            _ => (None, text),
        };
        let preset = match preset {
            None => None,
            Some("plain" | "oxigraph") => Some(Preset::Plain),
            Some("virtuoso") => Some(Preset::Virtuoso { same_as: false }),
            Some("virtuoso-same-as") => Some(Preset::Virtuoso { same_as: true }),
            Some("rdf4j" | "graphdb") => Some(Preset::Rdf4j),
            Some("fuseki") => Some(Preset::Fuseki),
            Some("default-graph") => Some(Preset::DefaultGraph),
            Some(_) => return Err(SpecificationError::UnknownPreset),
        };
        if urls.contains('@') {
            return Err(SpecificationError::PasswordInUrl);
        }
        let (url, update_url) = match urls.split_once(UPDATE_SEPARATOR) {
            Some((url, update_url)) => (url, Some(update_url)),
            None => (urls, None),
        };
        Ok(Self {
            preset,
            url: checked(url)?,
            update_url: update_url.map(checked).transpose()?,
        })
    }

    /// The URL with more path, before any parameters.
    pub fn below(&self, segment: &str) -> String {
        let (path, parameters) = self.parts();
        format!("{path}/{segment}{parameters}")
    }

    /// Where Fuseki and Oxigraph take updates, if the URL is where they take only queries.
    pub fn sibling_for_updates(&self) -> Option<String> {
        let (path, parameters) = self.parts();
        let parent = path
            .strip_suffix("/query")
            .or(path.strip_suffix("/sparql"))?;
        // In `http://query`, that is the host.
        (!parent.ends_with('/')).then(|| format!("{parent}/update{parameters}"))
    }

    /// Whether queries or updates sent to it could reach the other's data, as far as the URLs tell.
    pub fn may_be(&self, other: &Self) -> bool {
        let dataset = |url: &str| {
            let url = url.parse::<Uri>().ok()?;
            let host = url.host()?.to_ascii_lowercase();
            let is_local = ["localhost", "127.0.0.1", "[::1]"].contains(&&*host);
            let endings = [
                "/query",
                "/sparql",
                "/sparql-auth",
                "/update",
                "/statements",
            ];
            let path = url.path().trim_end_matches('/');
            let path = endings
                .iter()
                .find_map(|it| path.strip_suffix(it))
                .unwrap_or(path);
            Some((
                if is_local { String::new() } else { host },
                url.port_u16().filter(|it| ![80, 443].contains(it)),
                path.to_owned(),
            ))
        };
        [&self.url]
            .into_iter()
            .chain(&self.update_url)
            .any(|it| dataset(it) == dataset(&other.url))
    }

    fn parts(&self) -> (&str, &str) {
        self.url
            .split_at(self.url.find('?').unwrap_or(self.url.len()))
    }
}

fn checked(url: &str) -> Result<String, SpecificationError> {
    match url.parse::<Uri>() {
        Ok(uri) if matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some() => {
            Ok(url.trim_end_matches('/').into())
        }
        _ => Err(SpecificationError::NoUrl),
    }
}
