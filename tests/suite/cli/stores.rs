//! How a store is reached: credentials, certificates and proxies, which all come from the environment.

use std::io::{BufRead, BufReader, Read, Write};

use super::Desk;
use super::downloads::{reply, secured, serve};

/// The head in lower case. The body is read too, so that closing does not reset the connection.
fn request(stream: impl Read) -> String {
    let mut stream = BufReader::new(stream);
    let lines = (&mut stream).lines().map_while(Result::ok);
    let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()))
        .join("\n")
        .to_lowercase();
    let length = head
        .lines()
        .find_map(|it| it.strip_prefix("content-length: ")?.parse().ok());
    _ = stream.read_exact(&mut vec![0; length.unwrap_or(0)]);
    head
}

/// A reply that ends the run, and shows in what it prints.
fn turn_away(stream: impl Write) {
    reply(stream, "503 Closed", "reached with s3cret");
}

fn check(desk: &Desk, url: &str, variables: &[(&str, &str)]) -> String {
    let mut command = desk.command(&format!(
        "check students.ofn -q 'Q(?x) <- Student(?x)' -r sparql:{url}"
    ));
    for name in [
        "http_proxy",
        "https_proxy",
        "all_proxy",
        "no_proxy",
        "ssl_cert_dir",
    ] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    let output = command.envs(variables.iter().copied()).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn credentials_go_as_the_server_wants_them() {
    let password = [
        ("LACUNA_SPARQL_USER", "ann"),
        ("LACUNA_SPARQL_PASSWORD", "s3cret"),
    ];
    let digest = "Basic realm=\"r\"\r\nWWW-Authenticate: Digest realm=\"r\", nonce=\"n\", qop=\"auth\", algorithm=SHA-256";
    for (variables, challenge, wanted) in [
        (
            &[("LACUNA_SPARQL_TOKEN", "s3cret")][..],
            "Bearer",
            "bearer s3cret",
        ),
        (
            &[("LACUNA_SPARQL_TOKEN", "s3cret")],
            "GDB realm=\"GraphDB\"",
            "gdb s3cret",
        ),
        (
            &[("LACUNA_SPARQL_TOKEN", "GDB s3cret")],
            "GDB",
            "gdb s3cret",
        ),
        (&password, "GDB realm=\"GraphDB\"", "basic yw5uonmzy3jlda=="),
        (&password, digest, "digest username=\"ann\""),
    ] {
        let (server, _) = serve(move |stream, _| {
            match request(&stream).contains(&format!("\nauthorization: {wanted}")) {
                true => turn_away(stream),
                false => reply(
                    stream,
                    &format!("401 No\r\nWWW-Authenticate: {challenge}"),
                    "",
                ),
            }
        });
        let said = check(
            &Desk::new(),
            &format!("http://{server}/repositories/r"),
            variables,
        );
        assert!(
            said.contains("reached") && !said.contains("s3cret"),
            "{wanted}: {said}"
        );
    }
}

#[test]
fn a_store_is_trusted_by_the_roots_in_ssl_cert_file() {
    let (root, secure) = secured();
    let (server, _) = serve(move |stream, _| {
        let mut stream = secure(stream);
        request(&mut stream);
        turn_away(stream);
    });
    for (roots, sign) in [(root, "reached"), (secured().0, "certificate")] {
        let desk = Desk::new();
        desk.write("roots.pem", roots);
        let said = check(
            &desk,
            &format!("https://{server}/sparql"),
            &[("SSL_CERT_FILE", "roots.pem")],
        );
        assert!(said.contains(sign), "{said}");
    }
}

#[test]
fn plain_http_goes_to_its_own_proxy_without_a_tunnel() {
    let (plain, forwarded) = serve(|stream, seen| {
        seen(request(&stream));
        turn_away(stream);
    });
    let (other, tunnelled) = serve(|stream, seen| seen(request(stream)));
    // Only the proxy would look the name up.
    let proxies = [("http_proxy", &*plain), ("https_proxy", &*other)];
    assert!(check(&Desk::new(), "http://store.invalid/sparql", &proxies).contains("reached"));
    let head = forwarded.try_recv().unwrap();
    assert!(
        head.starts_with("post http://store.invalid/sparql http/1.1"),
        "{head}"
    );
    assert!(tunnelled.try_recv().is_err());
}
