use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::load::load;
use crate::owl::Resolution;

/// An ontology `http://e/NAME` whose one axiom is about `class`.
fn file(name: &str, class: &str, imports: &[&str]) -> String {
    let imports: String = imports
        .iter()
        .map(|iri| format!("Import(<{iri}>)"))
        .collect();
    format!(
        "Prefix(:=<http://e/#>) Ontology(<http://e/{name}> {imports} SubClassOf(:{class} :Top))"
    )
}

fn resolutions(ontology: &Ontology) -> Vec<Resolution> {
    ontology
        .imports
        .iter()
        .map(|import| import.resolution)
        .collect()
}

#[test]
fn the_catalog_comes_first_then_neighbours_then_the_mapping() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <group xml:base='lib/'><uri name='http://e/b' uri='my%20b.ofn'/></group></catalog>";
    let folder = folder(&[
        ("a.ofn", &file("a", "A", &["http://e/b"])),
        ("catalog-v001.xml", catalog),
        ("lib/my b.ofn", &file("b", "FromCatalog", &[])),
        ("other-name.owl", &file("b#", "FromBeside", &[])),
        ("far/b.ofn", &file("b", "FromMapping", &[])),
    ]);
    let path = |name| folder.path().join(name);
    let options = LoadOptions {
        import_map: [("http://e/b".into(), path("far/b.ofn"))].into(),
        ..Default::default()
    };
    for (resolution, class, source) in [
        (Resolution::Catalog, "FromCatalog", "lib/my b.ofn"),
        (Resolution::Beside, "FromBeside", "other-name.owl"),
        (Resolution::Mapping, "FromMapping", "far/b.ofn"),
    ] {
        let ontology = load(&[path("a.ofn")], &options).unwrap();
        assert_eq!(resolutions(&ontology), [resolution]);
        assert_reads(
            &ontology,
            &format!("SubClassOf(:A :Top) SubClassOf(:{class} :Top)"),
        );
        std::fs::remove_file(path(source)).unwrap();
    }
}

#[test]
fn cycles_and_files_named_twice_are_read_once() {
    let folder = folder(&[
        (
            "a.ofn",
            &file(
                "a",
                "A",
                &["http://e/a", "http://e/b", "http://www.w3.org/2002/07/owl"],
            ),
        ),
        ("b.ofn", &file("b", "B", &["http://e/a", "sub/c.ofn"])),
        ("sub/c.ofn", &file("c", "C", &["http://e/b"])),
    ]);
    let ontology =
        Ontology::load(&[folder.path().join("a.ofn"), folder.path().join("./a.ofn")]).unwrap();
    assert_eq!(ontology.files.len(), 3);
    assert_reads(
        &ontology,
        "SubClassOf(:A :Top) SubClassOf(:B :Top) SubClassOf(:C :Top)",
    );
}

#[test]
fn a_missing_import_is_unread_until_it_is_excluded() {
    let text = file("a", "A", &["http://e/b"]);
    let missing = parse(&text).unwrap();
    assert_eq!(missing.unread[0].what, "Import(<http://e/b>)");
    let options = LoadOptions {
        excluded_imports: vec!["http://e/b".into(), "http://e/unrelated".into()],
        ..Default::default()
    };
    let excluded = load_bytes(Path::new("a"), text.as_bytes(), &options).unwrap();
    assert!(excluded.unread.is_empty());
    assert_eq!(excluded.excluded_imports, ["http://e/b"]);
}

#[test]
fn a_neighbour_is_not_guessed_at() {
    let importer = file("a", "A", &["http://e/b"]);
    let mention = format!(
        "{TURTLE_PREFIXES}<http://e/b> a owl:Ontology . <http://e/c> a owl:Ontology; owl:imports <http://e/b> ."
    );
    for (files, why) in [
        (
            vec![
                ("v1.ofn", file("b", "Old", &[])),
                ("v2.ofn", file("b", "New", &[])),
            ],
            "Several files",
        ),
        (vec![("b.ofn", file("c", "C", &[]))], "another ontology IRI"),
        (vec![("b.ofn", "Ontology(<http://e/b>".into())], "cut short"),
        (vec![("c.ttl", mention)], "not found"),
    ] {
        let files: Vec<(&str, &str)> = files
            .iter()
            .map(|(name, text)| (*name, &**text))
            .chain([("a.ofn", &*importer)])
            .collect();
        let ontology = Ontology::load(&[folder(&files).path().join("a.ofn")]).unwrap();
        assert_eq!(resolutions(&ontology), [Resolution::Missing]);
        assert!(
            ontology.unread[0].why.to_string().contains(why),
            "{:?}",
            ontology.unread
        );
    }
}

#[test]
fn declarations_count_across_files_and_formats() {
    let rdf = format!(
        "{TURTLE_PREFIXES}[] owl:imports <http://e/b> . :d rdfs:domain :A . :note rdfs:domain :A ."
    );
    let folder = folder(&[
        ("a.ttl", &rdf),
        (
            "a.omn",
            "Prefix: : <http://e/#> Ontology: Import: <http://e/b> Class: A SubClassOf: d max 1 HasKey: d",
        ),
        (
            "b.ofn",
            "Prefix(:=<http://e/#>) Ontology(<http://e/b> Declaration(DataProperty(:d)) Declaration(AnnotationProperty(:note)))",
        ),
    ]);
    let ontology =
        Ontology::load(&[folder.path().join("a.ttl"), folder.path().join("a.omn")]).unwrap();
    assert_reads(
        &ontology,
        "DataPropertyDomain(:d :A) SubClassOf(:A DataMaxCardinality(1 :d)) HasKey(:A () (:d))
         AnnotationPropertyDomain(:note :A)",
    );
}

/// Serves pages on the loopback interface, and counts the requests.
fn serve(pages: Vec<(&'static str, &'static str, String)>) -> (String, Arc<AtomicUsize>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    let requests = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&requests);
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let request: Vec<String> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            counter.fetch_add(1, Ordering::SeqCst);
            let page = pages
                .iter()
                .find(|(path, ..)| request[0].split(' ').nth(1) == Some(path));
            let (status, body) = page.map_or(("404 Not Found", ""), |(_, status, body)| {
                (*status, &**body)
            });
            write!(
                &stream,
                "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            )
            .unwrap();
        }
    });
    (address, requests)
}

#[test]
fn downloads_happen_only_when_asked_for_and_only_once() {
    let (server, requests) = serve(vec![
        ("/b", "303 See Other\r\nLocation: /b.ofn", String::new()),
        ("/b.ofn", "200 OK", file("b", "B", &["c"])),
        ("/c", "200 OK", file("c", "C", &[])),
    ]);
    let cache = folder(&[]);
    let text = file("a", "A", &[&format!("{server}/b")]);
    let load = |download| {
        let options = LoadOptions {
            download,
            cache_dir: Some(cache.path().into()),
            ..Default::default()
        };
        let ontology = load_bytes(Path::new("a"), text.as_bytes(), &options).unwrap();
        (
            resolutions(&ontology),
            ontology.tbox.len(),
            requests.load(Ordering::SeqCst),
        )
    };
    assert_eq!(load(false), (vec![Resolution::Missing], 1, 0));
    assert_eq!(load(true), (vec![Resolution::Download; 2], 3, 3));
    assert_eq!(load(true), (vec![Resolution::Cache; 2], 3, 3));
}

#[test]
fn a_failed_download_is_named_and_not_cached() {
    let (server, _) = serve(vec![(
        "/page",
        "200 OK",
        "<!DOCTYPE html><html></html>".into(),
    )]);
    let cache = folder(&[]);
    let options = LoadOptions {
        download: true,
        cache_dir: Some(cache.path().into()),
        ..Default::default()
    };
    for (iri, why) in [
        (format!("{server}/page"), "HTML page"),
        (format!("{server}/gone"), "404"),
        ("urn:b".into(), "not an http"),
    ] {
        let ontology =
            load_bytes(Path::new("a"), file("a", "A", &[&iri]).as_bytes(), &options).unwrap();
        assert!(
            ontology.unread[0].why.to_string().contains(why),
            "{:?}",
            ontology.unread
        );
    }
    assert_eq!(std::fs::read_dir(cache.path()).unwrap().count(), 0);
}

#[test]
fn https_starts_a_handshake() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let iri = format!("https://{}/b", listener.local_addr().unwrap());
    let server = std::thread::spawn(move || {
        BufReader::new(listener.accept().unwrap().0)
            .fill_buf()
            .unwrap()[0]
    });
    let cache = folder(&[]);
    let options = LoadOptions {
        download: true,
        cache_dir: Some(cache.path().into()),
        ..Default::default()
    };
    let ontology =
        load_bytes(Path::new("a"), file("a", "A", &[&iri]).as_bytes(), &options).unwrap();
    assert!(
        ontology.unread[0]
            .why
            .to_string()
            .contains("Downloading it failed")
    );
    const TLS_HANDSHAKE: u8 = 22;
    assert_eq!(server.join().unwrap(), TLS_HANDSHAKE);
}

#[test]
fn a_downloaded_file_cannot_import_from_disk() {
    let local = folder(&[("c.ofn", &file("c", "C", &[]))]);
    let iri = crate::load::imports::file_iri::from_path(&local.path().join("c.ofn"));
    let (server, _) = serve(vec![("/b", "200 OK", file("b", "B", &[&iri]))]);
    let options = LoadOptions {
        download: true,
        cache_dir: Some(local.path().join("cache")),
        ..Default::default()
    };
    let ontology = load_bytes(
        Path::new("a"),
        file("a", "A", &[&format!("{server}/b")]).as_bytes(),
        &options,
    )
    .unwrap();
    assert_eq!(
        resolutions(&ontology),
        [Resolution::Download, Resolution::Missing]
    );
}

#[test]
fn catalogs_resolve_in_the_order_of_the_standard() {
    let catalog = |entries: &str| {
        format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
    };
    let to = |class: &str| catalog(&format!("<uri name='http://e/b' uri='../lib/{class}'/>"));
    let next = "<nextCatalog catalog='sub/one.xml'/>";
    let delegate = |start: &str, name: &str| {
        format!("<delegateURI uriStartString='{start}' catalog='sub/{name}.xml'/>")
    };
    for (entries, expected) in [
        (format!("{next}<nextCatalog catalog='sub/two.xml'/>"), Some("One")),
        (format!("<nextCatalog catalog='absent.xml'/><nextCatalog catalog='sub/round.xml'/>{next}"), Some("One")),
        (format!("{next}<uriSuffix uriSuffix='b' uri='lib/One'/><uriSuffix uriSuffix='/b' uri='lib/Two'/>"), Some("Two")),
        ("<uriSuffix uriSuffix='/b' uri='lib/Two'/><rewriteURI uriStartString='http://e/b' rewritePrefix='lib/One'/>".into(), Some("One")),
        (format!("{next}{}{}", delegate("http://", "one"), delegate("http://e/", "two")), Some("Two")),
        (format!("{}{}", delegate("http://", "one"), delegate("http://e/", "round")), Some("One")),
        (format!("{next}{}", delegate("http://e/", "round")), None),
        (format!("{next}{}", delegate("http://f/", "two")), Some("One")),
    ] {
        let folder = folder(&[
            ("a.ofn", &file("a", "A", &["http://e/b"])),
            ("catalog-v001.xml", &catalog(&entries)),
            ("sub/one.xml", &to("One")),
            ("sub/two.xml", &to("Two")),
            ("sub/round.xml", &catalog("<nextCatalog catalog='../catalog-v001.xml'/>")),
            ("lib/One", &file("b", "One", &[])),
            ("lib/Two", &file("b", "Two", &[])),
        ]);
        let ontology = Ontology::load(&[folder.path().join("a.ofn")]).unwrap();
        let found = ontology.files.get(1).and_then(|it| it.path.file_name()?.to_str());
        assert_eq!(found, expected, "{entries}");
    }
}
