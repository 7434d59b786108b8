//! TLS for downloads and for SPARQL stores.

use std::sync::{Arc, LazyLock};

use ureq::tls::{Certificate, RootCerts, TlsConfig};

/// The system's roots, or in their place those of `SSL_CERT_FILE` and `SSL_CERT_DIR`. Mozilla's are
/// built in for a system that has none, and never stand in for those that the user names.
static ROOTS: LazyLock<RootCerts> = LazyLock::new(|| {
    let found = rustls_native_certs::load_native_certs().certs;
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if found.is_empty() && !is_set("SSL_CERT_FILE") && !is_set("SSL_CERT_DIR") {
        return RootCerts::WebPki;
    }
    let owned = found.iter().map(|it| Certificate::from_der(it).to_owned());
    RootCerts::new_with_certs(&owned.collect::<Vec<_>>())
});

pub(crate) fn config() -> TlsConfig {
    #[expect(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is small and builds anywhere"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider)
        .root_certs(ROOTS.clone())
        .build()
}

/// The error, with what to do if it is about an authority that is not trusted.
pub(crate) fn explained(error: &ureq::Error) -> String {
    match error.to_string() {
        text if text.contains("UnknownIssuer") => format!(
            "{text}; its certificate comes from no authority that this system trusts, and SSL_CERT_FILE can name one"
        ),
        text => text,
    }
}
