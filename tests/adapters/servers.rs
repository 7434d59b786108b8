//! Real servers from `.ci/install-engines`, on loopback, that live as long as the value.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

pub struct Server {
    process: Child,
    /// Without a path.
    pub url: String,
}

impl Server {
    /// In memory. `data` is Lacuna's data folder.
    pub fn oxigraph(data: &Path) -> Self {
        let (port, _reservation) = super::ports::reserve();
        let address = format!("127.0.0.1:{port}");
        let mut command = Command::new(data.join("engines/oxigraph/bin/oxigraph"));
        command
            .args(["serve", "-b", &address])
            .stderr(Stdio::null());
        let mut server = Self {
            process: command.spawn().expect("Oxigraph is installed"),
            url: format!("http://{address}"),
        };
        while TcpStream::connect(&address).is_err() {
            assert!(server.process.try_wait().unwrap().is_none(), "no Oxigraph");
            std::thread::sleep(Duration::from_millis(20));
        }
        server
    }

    /// `JenaStore.java`, at `/ds`, with its reasoner in that graph.
    pub fn jena(data: &Path, graph: &str) -> Self {
        let mut process = Command::new("java")
            .args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp"])
            .arg(data.join("engines/jena/twa/resources/JpsBaseLib/lib/*"))
            .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/adapters/JenaStore.java"))
            .arg(graph)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("java is on the PATH");
        let lines = BufReader::new(process.stdout.as_mut().unwrap()).lines();
        let port = lines
            .map_while(Result::ok)
            .find_map(|line| line.parse::<u16>().ok());
        let url = format!("http://127.0.0.1:{}", port.unwrap_or_default());
        let server = Self { process, url };
        assert!(port.is_some(), "no Jena");
        server
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
