//! A real Virtuoso, on loopback, that lives as long as the value.

use std::fs::File;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub struct Virtuoso {
    server: Child,
    folder: TempDir,
    sql_port: u16,
    pub url: String,
}

impl Virtuoso {
    /// With the rights that docs/stores.md asks for.
    pub fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let reserved = [(); 2].map(|()| super::ports::reserve());
        let [sql_port, http_port] = reserved.each_ref().map(|it| it.0);
        let configuration = format!(
            "[Database]\nDatabaseFile=v.db\nErrorLogFile=v.log\nTransactionFile=v.trx\n\
             [TempDatabase]\nDatabaseFile=t.db\nTransactionFile=t.trx\n\
             [Parameters]\nServerPort=127.0.0.1:{sql_port}\nDisableUnixSocket=1\n\
             [HTTPServer]\nServerPort=127.0.0.1:{http_port}\nServerThreads=8\n"
        );
        std::fs::write(folder.path().join("virtuoso.ini"), configuration).unwrap();
        let server = Command::new("virtuoso-t")
            .args(["-f", "-c", "virtuoso.ini"])
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(File::create(folder.path().join("errors")).unwrap())
            .spawn()
            .expect("virtuoso-t is on the PATH");
        let mut virtuoso = Self {
            server,
            folder,
            sql_port,
            url: format!("http://127.0.0.1:{http_port}/sparql"),
        };
        // Making a database takes seconds of CPU, and on a starved machine minutes.
        let start = Instant::now();
        // An open port says nothing: that for SQL listens long before the server is ready.
        let errors = virtuoso.folder.path().join("errors");
        let log = || std::fs::read_to_string(&errors).unwrap();
        while !log().contains("Server online at") {
            assert!(
                virtuoso.server.try_wait().unwrap().is_none() && start.elapsed().as_secs() < 900,
                "no Virtuoso: {}",
                log()
            );
            std::thread::sleep(Duration::from_millis(100));
        }
        virtuoso.sql(
            "GRANT SPARQL_UPDATE TO \"SPARQL\"; GRANT EXECUTE ON DB.DBA.rdfs_rule_set TO SPARQL_UPDATE; \
             DB.DBA.RDF_DEFAULT_USER_PERMS_SET('nobody', 7);",
        );
        virtuoso
    }

    pub fn sql(&self, statements: &str) -> String {
        let address = format!("127.0.0.1:{}", self.sql_port);
        let arguments = [&address, "dba", "dba", &format!("exec={statements}")];
        let output = Command::new("isql-vt").args(arguments).output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(!text.contains("*** Error"), "{text}");
        text
    }
}

impl Drop for Virtuoso {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
