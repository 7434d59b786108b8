//! Fetching an import, once, when the user asks for that.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use oxiri::Iri;
use ureq::http::{Response, Uri};
use ureq::{Agent, Body};

use super::sha256;
use crate::folders::Folders;
use crate::load::limits::too_large;
use crate::load::syntax::{self, Document};
use crate::load::text;
use crate::owl::Resolution;
use crate::{proxy, tls};

const ACCEPT: &str = "application/rdf+xml, text/turtle;q=0.9, application/owl+xml;q=0.8, \
    text/owl-functional;q=0.8, application/n-triples;q=0.7, application/ld+json;q=0.5, */*;q=0.1";

const MAX_REDIRECTS: usize = 10;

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

/// Redirects are followed here, since each address may have another proxy.
fn get(iri: &str) -> Result<Vec<u8>, String> {
    let mut address = iri.to_owned();
    for _ in 0..=MAX_REDIRECTS {
        let response = request(address.split('#').next().unwrap_or_default())?;
        let location = response.headers().get("location");
        let Some(location) = location.filter(|_| response.status().is_redirection()) else {
            let bytes = text::read_limited(response.into_body().into_reader())
                .map_err(|error| error.to_string())?;
            return bytes.ok_or_else(|| too_large("its size").cause);
        };
        let location = String::from_utf8_lossy(location.as_bytes());
        address = Iri::parse_unchecked(address)
            .resolve_unchecked(&location)
            .into_inner();
    }
    Err(format!("it is redirected more than {MAX_REDIRECTS} times"))
}

fn request(address: &str) -> Result<Response<Body>, String> {
    let target = address.parse::<Uri>().ok();
    let target = target.filter(|it| matches!(it.scheme_str(), Some("http" | "https")));
    let target = target.ok_or_else(|| format!("{address} is not an http or https address"))?;
    let proxy = proxy::choose(&target, |name| std::env::var(name).ok())?;
    let config = Agent::config_builder()
        .tls_config(tls::config())
        .max_redirects(0)
        .user_agent(concat!("lacuna/", env!("CARGO_PKG_VERSION")))
        .timeout_connect(Some(Duration::from_secs(15)))
        .timeout_recv_response(Some(Duration::from_secs(60)))
        .timeout_global(Some(Duration::from_secs(600)));
    let route = proxy
        .as_ref()
        .map(|it| format!(", through the proxy {}:{}", it.host(), it.port()));
    let request = match proxy {
        Some(proxy) if target.scheme_str() == Some("http") => {
            proxy::forwarded(&target, &proxy, config.proxy(None).build(), |agent, url| {
                agent.get(url)
            })
        }
        proxy => config.proxy(proxy).build().new_agent().get(target),
    };
    request
        .header("Accept", ACCEPT)
        .call()
        .map_err(|error| format!("{}{}", tls::explained(&error), route.unwrap_or_default()))
}

fn store(folder: &Path, path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}
