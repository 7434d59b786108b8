//! The posts of the SPARQL 1.1 protocol.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use ureq::config::ConfigBuilder;
use ureq::http::{self, Uri};
use ureq::typestate::AgentScope;
use ureq::{Agent, Body, Proxy};

use super::credentials::{Credentials, Scheme};
use crate::engine::wire;
use crate::results::{EngineError, HttpReply, Refusal, StoreError};
use crate::{proxy, tls};

const REPLY_BYTES: u64 = 1 << 30;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

#[derive(Clone, Copy)]
pub(super) struct Post<'a> {
    pub url: &'a str,
    /// `query` or `update`.
    pub operation: &'static str,
    pub text: &'a str,
    pub parameters: &'a [(&'a str, &'a str)],
    /// Servers limit forms, and some read them as Latin-1. So this is only for those that take nothing else.
    pub is_form: bool,
}

pub(super) struct Response {
    pub body: String,
    /// The `Server` header.
    pub server: Option<String>,
}

pub(super) struct Client {
    agent: Agent,
    credentials: Credentials,
    /// By host and port, since updates may go to another server than queries.
    schemes: Mutex<BTreeMap<String, Scheme>>,
}

fn config() -> ConfigBuilder<AgentScope> {
    Agent::config_builder()
        .http_status_as_error(false)
        // The user agreed to this URL and to no other.
        .max_redirects(0)
        // Servers close idle connections after 5 s or more, and a request could cross that.
        .max_idle_age(Duration::from_secs(2))
        .tls_config(tls::config())
        .proxy(None)
}

impl Client {
    pub fn new(credentials: Credentials) -> Self {
        Self {
            agent: config().build().into(),
            credentials,
            schemes: Mutex::default(),
        }
    }

    pub fn post(&self, post: Post<'_>, deadline: Instant) -> Result<Response, EngineError> {
        let url = post.url;
        let broken = |cause: String| StoreError::NoReply {
            url: self.credentials.redact(url),
            cause: self.credentials.redact(&cause),
        };
        let mut response = self.authorised(post, deadline).map_err(broken)?;
        let body = response
            .body_mut()
            .with_config()
            .limit(REPLY_BYTES)
            .read_to_vec();
        let body = body.map_err(|error| broken(error.to_string()))?;
        let body = String::from_utf8_lossy(&body).into_owned();
        let header = |name| Some(response.headers().get(name)?.to_str().ok()?.to_owned());
        let status = response.status();
        match status.as_u16() {
            // Virtuoso's way to say that it ran out of time or rows.
            200..300
                if header("X-SQL-State")
                    .or(header("X-SPARQL-MaxRows"))
                    .is_some() =>
            {
                Err(Refusal::CutShort.into())
            }
            200..300 => Ok(Response {
                body,
                server: header("Server"),
            }),
            401 | 403 => Err(StoreError::Unauthorised {
                url: url.into(),
                status: status.to_string(),
            }
            .into()),
            code => {
                // Virtuoso goes on to repeat the request.
                let said = body.split("SPARQL query:").next().unwrap_or_default();
                let reply = HttpReply {
                    url: url.into(),
                    status: status.to_string(),
                    excerpt: wire::excerpt(&self.credentials.redact(said)),
                };
                Err(if matches!(code, 400 | 500) {
                    Refusal::Rejected(reply).into()
                } else {
                    StoreError::Unexpected(reply).into()
                })
            }
        }
    }

    /// Sends it, and once more if the server then says how it wants the credentials.
    fn authorised(
        &self,
        post: Post<'_>,
        deadline: Instant,
    ) -> Result<http::Response<Body>, String> {
        let mut target = post.url.to_owned();
        for (name, value) in post.parameters {
            let separator = if target.contains('?') { '&' } else { '?' };
            target += &format!("{separator}{name}={}", utf8_percent_encode(value, ESCAPED));
        }
        let target = target.parse::<Uri>().map_err(|error| error.to_string())?;
        let server = target
            .authority()
            .map(ToString::to_string)
            .unwrap_or_default();
        let schemes = || self.schemes.lock().unwrap_or_else(PoisonError::into_inner);
        let proxy = match is_loopback(&target) {
            true => None,
            false => proxy::choose(&target, |name| std::env::var(name).ok())?,
        };
        let attempt = || {
            let authorization = self
                .credentials
                .authorization(schemes().entry(server.clone()).or_default(), &target);
            self.send(post, &target, proxy.as_ref(), authorization, deadline)
        };
        // A server may close a kept connection just as a request sets out. Any of ours can be sent twice.
        let send = || {
            let response = attempt().or_else(|error| {
                if is_hang_up(&error) {
                    attempt()
                } else {
                    Err(error)
                }
            });
            response.map_err(|error| tls::explained(&error))
        };
        let response = send()?;
        let is_refused = response.status() == 401;
        match is_refused.then(|| self.credentials.after_refusal(response.headers(), &target)) {
            Some(Some(scheme)) => {
                schemes().insert(server.clone(), scheme);
                send()
            }
            _ => Ok(response),
        }
    }

    fn send(
        &self,
        post: Post<'_>,
        target: &Uri,
        proxy: Option<&Proxy>,
        authorization: Option<String>,
        deadline: Instant,
    ) -> Result<http::Response<Body>, ureq::Error> {
        let mut request = match proxy {
            Some(proxy) if target.scheme_str() == Some("http") => {
                proxy::forwarded(target, proxy, config().build(), |agent, url| {
                    agent.post(url)
                })
            }
            proxy => self
                .agent
                .post(target)
                .config()
                .proxy(proxy.cloned())
                .build(),
        };
        if let Some(value) = authorization {
            request = request.header("Authorization", value);
        }
        let (media_type, body) = match post.is_form {
            true => (
                "x-www-form-urlencoded".to_owned(),
                &*format!(
                    "{}={}",
                    post.operation,
                    utf8_percent_encode(post.text, ESCAPED)
                ),
            ),
            false => (format!("sparql-{}", post.operation), post.text),
        };
        let left = deadline.saturating_duration_since(Instant::now());
        request
            .header("Accept", "application/sparql-results+json")
            // A servlet reads Latin-1 unless it is told otherwise.
            .header(
                "Content-Type",
                format!("application/{media_type}; charset=UTF-8"),
            )
            .config()
            .timeout_global(Some(left))
            .build()
            .send(body)
    }
}

fn is_hang_up(error: &ureq::Error) -> bool {
    use std::io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    let kinds = [
        UnexpectedEof,
        ConnectionReset,
        ConnectionAborted,
        BrokenPipe,
    ];
    matches!(error, ureq::Error::Io(cause) if kinds.contains(&cause.kind()))
}

fn is_loopback(url: &Uri) -> bool {
    let host = url.host().unwrap_or_default();
    let ip = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || ip.is_ok_and(|ip| ip.is_loopback())
}
