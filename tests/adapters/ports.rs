//! Ports for servers that cannot be told to choose their own.

use std::fs::File;
use std::net::TcpListener;

/// A free port, and a lock that keeps other tests off it.
///
/// One that the system chose would be given out again in the seconds that the server takes to bind it,
/// to a test's listener or to any outgoing connection. These are below all that systems give out.
pub fn reserve() -> (u16, File) {
    let take = |port: u16| {
        let lock =
            File::create(std::env::temp_dir().join(format!("lacuna-test-port-{port}"))).ok()?;
        lock.try_lock().ok()?;
        TcpListener::bind(("127.0.0.1", port)).ok()?;
        Some((port, lock))
    };
    (23_400..23_600).find_map(take).expect("a port is free")
}
