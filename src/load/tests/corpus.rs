use super::*;

#[test]
#[ignore = "needs ../shared/corpus"]
fn explore() {
    for dir in ["galen", "lubm", "ontologies", "rewriting"] {
        let mut paths: Vec<_> = std::fs::read_dir(project("../shared/corpus").join(dir))
            .unwrap()
            .map(|e| e.unwrap().path())
            .collect();
        paths.sort();
        for path in paths {
            if !path
                .extension()
                .is_some_and(|e| e == "owl" || e == "ttl" || e == "rdf")
            {
                continue;
            }
            let t = std::time::Instant::now();
            let ours = match Ontology::load(&[&path]) {
                Ok(o) => o,
                Err(e) => {
                    println!("ERR {e}");
                    continue;
                }
            };
            println!(
                "== {:?} {} tbox {} abox {} unread {} inferred {:?}",
                path.file_name().unwrap(),
                ours.tbox.len(),
                ours.assertions.len(),
                ours.unread.len(),
                ours.inferred.len(),
                t.elapsed()
            );
            for u in ours.unread.iter().take(12) {
                println!("  U {} :: {}", u.what, u.why);
            }
            for u in &ours.notes {
                println!("  N {}", u.text);
            }
            let r = path.with_extension("owlapi.ofn");
            if r.exists() {
                let theirs = match Ontology::load(&[&r]) {
                    Ok(o) => tbox(&o),
                    Err(e) => {
                        println!("ERR {e}");
                        continue;
                    }
                };
                let ours = tbox(&ours);
                println!(
                    "  missing {} extra {}",
                    theirs.difference(&ours).count(),
                    ours.difference(&theirs).count()
                );
                for a in theirs.difference(&ours).take(14) {
                    println!("  - {a}");
                }
                for a in ours.difference(&theirs).take(14) {
                    println!("  + {a}");
                }
            }
        }
    }
}
