//! Fetching an import, once, when the user asks for that.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::sha256;
use crate::folders::Folders;
use crate::load::limits::too_large;
use crate::load::syntax::{self, Document};
use crate::load::text;
use crate::owl::Resolution;
use crate::tls;

const ACCEPT: &str = "application/rdf+xml, text/turtle;q=0.9, application/owl+xml;q=0.8, \
    text/owl-functional;q=0.8, application/n-triples;q=0.7, application/ld+json;q=0.5, */*;q=0.1";

pub(super) struct Fetched {
    pub resolution: Resolution,
    /// In the cache.
    pub path: PathBuf,
    pub sha256: String,
    pub document: Document,
}

pub(super) fn fetch(iri: &str, cache_dir: Option<&Path>) -> Result<Fetched, String> {
    if !iri.starts_with("http://") && !iri.starts_with("https://") {
        return Err("it is not an http or https address".into());
    }
    let folder = cache_dir.map_or_else(|| Folders::default().cache.join("imports"), Path::to_owned);
    let path = folder.join(&sha256(iri.as_bytes())[..32]);
    if let Ok(bytes) = text::read_bytes(&path)
        && let Ok(document) = syntax::parse(&bytes, iri)
    {
        return Ok(Fetched {
            resolution: Resolution::Cache,
            path,
            sha256: sha256(&bytes),
            document,
        });
    }
    let bytes = get(iri)?;
    // Parsing comes first, so that an error page is never cached.
    let document =
        syntax::parse(&bytes, iri).map_err(|fault| fault.in_file(Path::new(iri)).to_string())?;
    store(&folder, &path, &bytes)
        .map_err(|error| format!("it could not be saved in {}: {error}", folder.display()))?;
    Ok(Fetched {
        resolution: Resolution::Download,
        path,
        sha256: sha256(&bytes),
        document,
    })
}

fn get(iri: &str) -> Result<Vec<u8>, String> {
    let agent = ureq::Agent::config_builder()
        .tls_config(tls::config())
        .user_agent(concat!("lacuna/", env!("CARGO_PKG_VERSION")))
        .timeout_connect(Some(Duration::from_secs(15)))
        .timeout_recv_response(Some(Duration::from_secs(60)))
        .timeout_global(Some(Duration::from_secs(600)))
        .build()
        .new_agent();
    let address = iri.split('#').next().unwrap_or(iri);
    let response = agent
        .get(address)
        .header("Accept", ACCEPT)
        .call()
        .map_err(|error| error.to_string())?;
    let bytes = text::read_limited(response.into_body().into_reader())
        .map_err(|error| error.to_string())?;
    bytes.ok_or_else(|| too_large("its size").cause)
}

fn store(folder: &Path, path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}
