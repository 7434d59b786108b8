//! TLS for downloads and for SPARQL stores.

use std::sync::Arc;

use ureq::tls::TlsConfig;

pub(crate) fn config() -> TlsConfig {
    #[expect(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is small and builds anywhere"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider)
        .build()
}
