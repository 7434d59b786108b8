//! Credentials from the environment, which no error repeats.

use http_auth::{PasswordClient, PasswordParams};
use ureq::http::{HeaderMap, Uri};

pub(in crate::engine) const CREDENTIAL_VARIABLES: [&str; 3] = [
    "LACUNA_SPARQL_USER",
    "LACUNA_SPARQL_PASSWORD",
    "LACUNA_SPARQL_TOKEN",
];

pub(super) struct Credentials {
    user: Option<String>,
    password: String,
    token: Option<String>,
}

/// How one server wants them, as far as it has said.
#[derive(Default)]
pub(super) enum Scheme {
    #[default]
    Unknown,
    Password(PasswordClient),
    /// For GraphDB's own tokens. Those of OpenID go after `Bearer` there too.
    GraphDb,
}

impl Credentials {
    pub fn from_environment() -> Self {
        let [user, password, token] = CREDENTIAL_VARIABLES
            .map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
        Self {
            user,
            password: password.unwrap_or_default(),
            token,
        }
    }

    /// A password is sent only once the server has asked for one, and in the way that it asks.
    pub fn authorization(&self, scheme: &mut Scheme, url: &Uri) -> Option<String> {
        match (&self.token, scheme) {
            // GraphDB hands out its tokens with their scheme.
            (Some(token), _) if token.contains(' ') => Some(token.clone()),
            (Some(token), Scheme::GraphDb) => Some(format!("GDB {token}")),
            (Some(token), _) => Some(format!("Bearer {token}")),
            (None, Scheme::Password(client)) => {
                let parameters = PasswordParams {
                    username: self.user.as_ref()?,
                    password: &self.password,
                    uri: url.path_and_query()?.as_str(),
                    method: "POST",
                    body: None,
                };
                client.respond(&parameters).ok()
            }
            (None, _) => None,
        }
    }

    /// What to try after a 401 with these headers, if anything.
    pub fn after_refusal(&self, headers: &HeaderMap, url: &Uri) -> Option<Scheme> {
        if self.token.is_some() {
            return url
                .path()
                .contains("/repositories/")
                .then_some(Scheme::GraphDb);
        }
        self.user.as_ref()?;
        let challenges = headers.get_all("WWW-Authenticate").iter();
        let challenges = Vec::from_iter(challenges.filter_map(|it| it.to_str().ok()));
        let client = |challenges: &str| PasswordClient::try_from(challenges).ok();
        // GraphDB takes Basic without offering it. A Digest that cannot be met is no leave to send it.
        let wants_digest = challenges
            .iter()
            .any(|it| it.to_ascii_lowercase().contains("digest"));
        let unasked = || client("Basic realm=\"\"").filter(|_| !wants_digest);
        client(&challenges.join(", "))
            .or_else(unasked)
            .map(Scheme::Password)
    }

    pub fn redact(&self, text: &str) -> String {
        let basic = self.user.as_ref();
        let basic = basic.map(|user| http_auth::basic::encode_credentials(user, &self.password));
        let headers = [basic.as_ref(), self.token.as_ref()].into_iter().flatten();
        let secrets = headers.filter_map(|it| it.rsplit(' ').next());
        let secrets = secrets
            .chain([self.password.as_str()])
            .filter(|it| !it.is_empty());
        secrets.fold(text.into(), |text: String, secret| {
            text.replace(secret, "***")
        })
    }
}
