//! Form posts with credentials from the environment, which no error repeats.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use md5::{Digest, Md5};
use ureq::Agent;
use ureq::http::Uri;

use crate::engine::wire;
use crate::results::{EngineError, HttpReply, Refusal, StoreError};
use crate::strings::hexadecimal;
use crate::tls;

pub(in crate::engine) const CREDENTIAL_VARIABLES: [&str; 3] = [
    "LACUNA_SPARQL_USER",
    "LACUNA_SPARQL_PASSWORD",
    "LACUNA_SPARQL_TOKEN",
];

const REPLY_BYTES: u64 = 1 << 30;

#[derive(Default)]
pub(super) struct Credentials {
    pub user: Option<String>,
    pub password: Option<String>,
    pub token: Option<String>,
}

impl Credentials {
    pub fn from_environment() -> Self {
        let [user, password, token] = CREDENTIAL_VARIABLES
            .map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
        Self {
            user,
            password,
            token,
        }
    }

    fn basic(&self) -> Option<String> {
        let password = self.password.as_deref().unwrap_or_default();
        Some(BASE64.encode(format!("{}:{password}", self.user.as_ref()?)))
    }

    /// A password is sent only once the server has asked for one, and in the way that it asks.
    fn authorization(&self, challenge: Option<&str>, url: &str) -> Option<String> {
        if let Some(token) = &self.token {
            return Some(format!("Bearer {token}"));
        }
        let Some(parameters) = challenge?.strip_prefix("Digest ") else {
            return Some(format!("Basic {}", self.basic()?));
        };
        // RFC 2617 with MD5, which is what Virtuoso asks for.
        let parameter = |name: &str| {
            parameters
                .split_once(&format!("{name}=\""))?
                .1
                .split('"')
                .next()
        };
        let md5 = |text: String| hexadecimal(&Md5::digest(text));
        let (user, realm, nonce) = (
            self.user.as_ref()?,
            parameter("realm")?,
            parameter("nonce")?,
        );
        let path = url.parse::<Uri>().ok()?.path_and_query()?.to_string();
        let secret = md5(format!(
            "{user}:{realm}:{}",
            self.password.as_deref().unwrap_or_default()
        ));
        let own_nonce = md5(format!("{:?}", SystemTime::now()));
        let action = md5(format!("POST:{path}"));
        let response = md5(format!(
            "{secret}:{nonce}:00000001:{own_nonce}:auth:{action}"
        ));
        let opaque = parameter("opaque").map(|opaque| format!(", opaque=\"{opaque}\""));
        Some(format!(
            "Digest username=\"{user}\", realm=\"{realm}\", nonce=\"{nonce}\", uri=\"{path}\", \
             algorithm=MD5, qop=auth, nc=00000001, cnonce=\"{own_nonce}\", response=\"{response}\"{}",
            opaque.unwrap_or_default()
        ))
    }

    fn redact(&self, text: &str) -> String {
        let secrets = [self.basic(), self.password.clone(), self.token.clone()];
        secrets
            .iter()
            .flatten()
            .fold(text.into(), |text: String, secret| {
                text.replace(secret, "***")
            })
    }
}

pub(super) struct Response {
    pub body: String,
    /// The `Server` header.
    pub server: Option<String>,
}

pub(super) struct Client {
    agent: Agent,
    credentials: Credentials,
    /// The last `WWW-Authenticate` header.
    challenge: Mutex<Option<String>>,
}

impl Client {
    pub fn new(credentials: Credentials, is_loopback: bool) -> Self {
        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            // The user agreed to this URL and to no other.
            .max_redirects(0)
            // Servers close idle connections after 5 s or more, and a request could cross that.
            .max_idle_age(Duration::from_secs(2))
            .tls_config(tls::config());
        if is_loopback {
            config = config.proxy(None);
        }
        Self {
            agent: config.build().into(),
            credentials,
            challenge: Mutex::default(),
        }
    }

    pub fn post(
        &self,
        url: &str,
        form: &[(&str, &str)],
        deadline: Instant,
    ) -> Result<Response, EngineError> {
        let broken = |error: ureq::Error| StoreError::NoReply {
            url: self.credentials.redact(url),
            cause: self.credentials.redact(&error.to_string()),
        };
        let challenge = || {
            self.challenge
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let mut may_retry = self.credentials.user.is_some();
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let mut request = self
                .agent
                .post(url)
                .header("Accept", "application/sparql-results+json");
            if let Some(value) = self.credentials.authorization(challenge().as_deref(), url) {
                request = request.header("Authorization", value);
            }
            let request = request.config().timeout_global(Some(left)).build();
            let mut response = request.send_form(form.iter().copied()).map_err(broken)?;
            let body = response
                .body_mut()
                .with_config()
                .limit(REPLY_BYTES)
                .read_to_vec()
                .map_err(broken)?;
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
                    return Err(Refusal::CutShort.into());
                }
                200..300 => {
                    return Ok(Response {
                        body,
                        server: header("Server"),
                    });
                }
                401 if may_retry => {
                    may_retry = false;
                    *challenge() = Some(header("WWW-Authenticate").unwrap_or_default());
                }
                401 | 403 => {
                    return Err(StoreError::Unauthorised {
                        url: url.into(),
                        status: status.to_string(),
                    }
                    .into());
                }
                code => {
                    // Virtuoso goes on to repeat the request.
                    let said = body.split("SPARQL query:").next().unwrap_or_default();
                    let reply = HttpReply {
                        url: url.into(),
                        status: status.to_string(),
                        excerpt: wire::excerpt(&self.credentials.redact(said)),
                    };
                    return Err(if matches!(code, 400 | 500) {
                        Refusal::Rejected(reply).into()
                    } else {
                        StoreError::Unexpected(reply).into()
                    });
                }
            }
        }
    }
}
