//! Imports from servers and proxies on the loopback interface.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, mpsc};

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::Desk;

const IMPORTED: &str = "Ontology(SubClassOf(<urn:x:Fetched> <urn:x:Top>))";

fn head(stream: impl Read) -> String {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    Vec::from_iter(lines.take_while(|line| !line.is_empty())).join("\n")
}

pub(super) fn reply(mut stream: impl Write, status: &str, body: &str) {
    let length = body.len();
    // A client that refuses the certificate has gone by now.
    _ = write!(
        stream,
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}"
    );
    _ = stream.flush();
}

/// The server's address, and the head of each request as `answer` read it.
pub(super) fn serve(
    answer: impl Fn(TcpStream, &dyn Fn(String)) + Send + 'static,
) -> (String, mpsc::Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, (sender, heads)) = (listener.local_addr().unwrap(), mpsc::channel());
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            answer(stream, &|head| _ = sender.send(head));
        }
    });
    (address.to_string(), heads)
}

/// A certificate for the loopback address, in PEM, and what puts a connection under it.
pub(super) fn secured() -> (
    String,
    impl Fn(TcpStream) -> StreamOwned<ServerConnection, TcpStream> + Send,
) {
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::try_from(made.signing_key.serialize_der()).unwrap();
    #[expect(deprecated, reason = "the provider that the product has")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![made.cert.der().clone()], key);
    let config = Arc::new(config.unwrap());
    let secure = move |it| StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), it);
    (made.cert.pem(), secure)
}

/// Such a certificate, and what serves the import under it.
fn secure() -> (String, impl Fn(TcpStream) + Send + 'static) {
    let (root, secure) = secured();
    let answer = move |stream| {
        let mut stream = secure(stream);
        head(&mut stream);
        reply(stream, "200 OK", IMPORTED);
    };
    (root, answer)
}

/// What `inspect` prints of an ontology that imports the IRI, with only these variables set.
fn inspect(iri: &str, roots: &str, variables: &[(&str, &str)]) -> String {
    let desk = Desk::new();
    desk.write("o.ofn", format!("Ontology(Import(<{iri}>))"));
    desk.write("roots.pem", roots);
    let run = |format: &str| {
        let mut command = desk.command(&format!(
            "inspect o.ofn --download-imports --format {format}"
        ));
        for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy"] {
            command.env_remove(name).env_remove(name.to_uppercase());
        }
        command
            .env_remove("SSL_CERT_DIR")
            .env("SSL_CERT_FILE", "roots.pem");
        String::from_utf8(
            command
                .envs(variables.iter().copied())
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap()
    };
    match run("ofn") {
        read if read.contains("Fetched") => read,
        _ => run("json"),
    }
}

#[test]
fn only_the_roots_in_ssl_cert_file_are_trusted() {
    let (root, answer) = secure();
    let (server, _) = serve(move |stream, _| answer(stream));
    let iri = format!("https://{server}/o");
    assert!(inspect(&iri, &root, &[]).contains("Fetched"));
    for other in [secure().0, String::new()] {
        let refused = inspect(&iri, &other, &[]);
        assert!(
            refused.contains("certificate") && !refused.contains("Fetched"),
            "{refused}"
        );
    }
}

#[test]
fn each_scheme_goes_through_its_own_proxy_also_after_a_redirect() {
    let (origin, direct) = serve(|stream, seen| seen(head(stream)));
    let (root, answer) = secure();
    let (tunnel, tunnelled) = serve(move |mut stream, seen| {
        seen(head(&stream));
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
        answer(stream);
    });
    let moved = format!("302 Found\r\nLocation: https://{origin}/o.ofn");
    let (plain, forwarded) = serve(move |stream, seen| {
        seen(head(&stream));
        reply(stream, &moved, "");
    });
    let plain = format!("http://ann:pw@{plain}");
    let proxies = [("http_proxy", &*plain), ("HTTPS_PROXY", &*tunnel)];
    let read = inspect(&format!("http://{origin}/o?v=1#x"), &root, &proxies);
    assert!(read.contains("Fetched"), "{read}");
    let request = forwarded.try_recv().unwrap().to_lowercase();
    assert!(
        request.starts_with(&format!("get http://{origin}/o?v=1 http/1.1")),
        "{request}"
    );
    assert!(
        request.contains(&format!("host: {origin}"))
            && request.contains("proxy-authorization: basic")
    );
    assert!(
        tunnelled
            .try_recv()
            .unwrap()
            .starts_with(&format!("CONNECT {origin} "))
    );
    assert!(direct.try_recv().is_err());
}

#[test]
fn a_proxy_is_not_used_for_another_scheme_or_an_exempt_host() {
    let (proxy, asked) = serve(|stream, seen| seen(head(stream)));
    let (origin, _) = serve(|stream, _| {
        head(&stream);
        reply(stream, "200 OK", IMPORTED);
    });
    for variables in [
        &[("https_proxy", &*proxy)][..],
        &[("http_proxy", &*proxy), ("no_proxy", "localhost,127.0.0.1")],
    ] {
        assert!(inspect(&format!("http://{origin}/o"), "", variables).contains("Fetched"));
    }
    assert!(asked.try_recv().is_err());
}
