//! The proxy for an address, by the variables that curl and its like read.
//!
//! ureq takes one proxy for all schemes, and asks it for a tunnel even for plain HTTP, which most
//! proxies allow only to port 443.

use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, DefaultConnector, NextTimeout, Transport,
};
use ureq::{Agent, Error, Proxy, RequestBuilder};

/// `variable` gives the value of an environment variable.
pub(crate) fn choose(
    address: &Uri,
    variable: impl Fn(&str) -> Option<String>,
) -> Result<Option<Proxy>, String> {
    let read = |name: &str| {
        let mut spellings = [name.to_owned(), name.to_uppercase()].into_iter();
        spellings.find_map(|name| Some((variable(&name).filter(|it| !it.trim().is_empty())?, name)))
    };
    let is_exempt = read("no_proxy").is_some_and(|(list, _)| {
        let mut entries = list.split([',', ' ']).filter(|it| !it.is_empty());
        entries.any(|entry| exempts(entry, address))
    });
    let own = read(&format!("{}_proxy", address.scheme_str().unwrap_or("http")));
    let Some((value, name)) = own.or_else(|| read("all_proxy")).filter(|_| !is_exempt) else {
        return Ok(None);
    };
    // The value may hold a password, so the message has only the name.
    let proxy = Proxy::new(value.trim()).ok();
    let is_http = |proxy: &Proxy| matches!(proxy.uri().scheme_str(), Some("http" | "https"));
    let refusal = || format!("{name} is not the address of an HTTP proxy");
    proxy.filter(is_http).map(Some).ok_or_else(refusal)
}

/// An entry of `no_proxy` covers a host and all under it, on one port or on any.
fn exempts(entry: &str, address: &Uri) -> bool {
    let host = address.host().unwrap_or_default().to_ascii_lowercase();
    let usual = if address.scheme_str() == Some("https") {
        443
    } else {
        80
    };
    let with_port = format!("{host}:{}", address.port_u16().unwrap_or(usual));
    let domain = entry.trim_start_matches(['*', '.']).to_ascii_lowercase();
    let is_within = |name: &str| name == domain || name.ends_with(&format!(".{domain}"));
    entry == "*"
        || [host.trim_matches(['[', ']']), &host, &with_port]
            .into_iter()
            .any(is_within)
}

/// A request for plain HTTP that the proxy is to make in our place. `start` gives it its method.
pub(crate) fn forwarded<B>(
    target: &Uri,
    proxy: &Proxy,
    config: Config,
    start: impl FnOnce(&Agent, String) -> RequestBuilder<B>,
) -> RequestBuilder<B> {
    let port = target.port().map(|port| format!(":{port}"));
    let host = format!(
        "{}{}",
        target.host().unwrap_or_default(),
        port.unwrap_or_default()
    );
    let connector = DefaultConnector::new().chain(AbsoluteForm(format!("http://{host}")));
    let agent = Agent::with_parts(config, connector, DefaultResolver::default());
    let scheme = proxy.uri().scheme_str().unwrap_or("http");
    let path = target.path_and_query().map_or("/", |it| it.as_str());
    let url = format!("{scheme}://{}:{}{path}", proxy.host(), proxy.port());
    let request = start(&agent, url).header("Host", host);
    let Some(user) = proxy.username() else {
        return request;
    };
    let credentials =
        http_auth::basic::encode_credentials(user, proxy.password().unwrap_or_default());
    request.header("Proxy-Authorization", credentials)
}

/// Puts the scheme and host before the path, as RFC 9112, section 3.2.2, asks of a request
/// to a proxy.
#[derive(Debug)]
struct AbsoluteForm(pub String);

impl<T: Transport> Connector<T> for AbsoluteForm {
    type Out = Forwarded<T>;

    fn connect(&self, _: &ConnectionDetails, inner: Option<T>) -> Result<Option<Self::Out>, Error> {
        Ok(inner.map(|inner| Forwarded {
            inner,
            origin: self.0.clone(),
        }))
    }
}

#[derive(Debug)]
struct Forwarded<T> {
    inner: T,
    /// Empty once it is sent.
    origin: String,
}

impl<T: Transport> Transport for Forwarded<T> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        let (origin, output) = (
            std::mem::take(&mut self.origin),
            self.inner.buffers().output(),
        );
        if !origin.is_empty() {
            let space = output[..amount].iter().position(|&byte| byte == b' ');
            let Some(space) = space.filter(|_| amount + origin.len() <= output.len()) else {
                return Err(Error::BadUri(origin));
            };
            output.copy_within(space + 1..amount, space + 1 + origin.len());
            output[space + 1..][..origin.len()].copy_from_slice(origin.as_bytes());
        }
        self.inner.transmit_output(amount + origin.len(), timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.inner.is_open()
    }

    fn is_tls(&self) -> bool {
        self.inner.is_tls()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scheme_and_the_exemptions_choose_the_proxy() {
        let both = "http_proxy=plain:1 HTTPS_PROXY=secure:1 all_proxy=any:1";
        for (address, variables, expected) in [
            ("http://a.example/o", both, Some("plain")),
            ("https://a.example/o", both, Some("secure")),
            ("http://a.example/o", "https_proxy=secure:1", None),
            (
                "http://a.example/o",
                "http_proxy= ALL_PROXY=any:1",
                Some("any"),
            ),
            (
                "http://a.example/o",
                "all_proxy=any:1 no_proxy=b,example",
                None,
            ),
            (
                "http://a.example/o",
                "all_proxy=any:1 NO_PROXY=.example:80",
                None,
            ),
            (
                "http://a.example/o",
                "all_proxy=any:1 no_proxy=ample,example:81",
                Some("any"),
            ),
            ("http://[::1]:8/o", "all_proxy=any:1 no_proxy=::1", None),
            ("http://a.example/o", "all_proxy=any:1 no_proxy=*", None),
        ] {
            let variable = |name: &str| {
                let mut pairs = variables.split(' ').filter_map(|it| it.split_once('='));
                pairs
                    .find(|(own, _)| *own == name)
                    .map(|(_, value)| value.to_owned())
            };
            let proxy = choose(&address.parse().unwrap(), variable).unwrap();
            assert_eq!(
                proxy.as_ref().map(Proxy::host),
                expected,
                "{address} {variables}"
            );
        }
    }

    #[test]
    fn a_proxy_that_cannot_be_used_is_named_without_its_password() {
        let variable =
            |name: &str| (name == "all_proxy").then(|| "socks5://u:secret@h:1".to_owned());
        let message = choose(&"http://a.example/".parse().unwrap(), variable).unwrap_err();
        assert!(message.contains("all_proxy") && !message.contains("secret"));
    }
}
